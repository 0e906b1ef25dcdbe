"""The columns of test benches, and of where a meter is while it is out."""

from common.messages import say
from compliance.columns.common import REMARK
from compliance.columns.controls import CONTROLS
from formats.tables.kinds import Choice, Date, Option, Text
from formats.tables.schema import Column, Table
from stations.columns import CHANGES, SERIAL

BENCH = CONTROLS["bench"]
BENCHES = Table(
    "benches",
    say("Test benches"),
    (
        BENCH.but(required=True, help=say("As the controls name it.")),
        CONTROLS["accreditation"],
        Column(
            "accredited_from",
            say("Accredited from"),
            Date(any_time=True),
            help=say("Leave it empty if all earlier work of this bench counts."),
            nl="Geaccrediteerd vanaf",
            fr="Accrédité depuis",
        ),
        Column(
            "accredited_until",
            say("Accredited until"),
            Date(any_time=True, is_end=True),
            help=say("The last day. Leave it empty if there is none."),
            nl="Geaccrediteerd tot",
            fr="Accrédité jusqu’au",
        ),
    ),
    nl="IJkbanken",
    fr="Bancs d’étalonnage",
)

AWAITING_SHIPMENT, AT_BENCH, READY, SCRAPPED = "awaiting_shipment", "at_bench", "ready", "scrapped"
# For a meter that was taken out, and of which nothing is known since.
NOT_RECORDED = "not_recorded"
STOCK_STATE = Choice(
    (
        Option(AWAITING_SHIPMENT, say("Awaiting shipment"), "wacht op verzending|en attente d’expédition"),
        Option(AT_BENCH, say("At a bench"), "op de ijkbank|bij de ijkbank|au banc"),
        Option(READY, say("Ready for use"), "klaar|klaar voor gebruik|prêt|prêt à l’emploi"),
        Option(SCRAPPED, say("Scrapped"), "verschroot|afgevoerd|mis au rebut|rebut"),
    )
)
WHEREABOUTS = Table(
    "whereabouts",
    say("Whereabouts"),
    (
        SERIAL,
        CHANGES["from"].but(kind=Date(any_time=True), help=None),
        Column("state", say("Whereabouts"), STOCK_STATE, required=True, nl="Toestand", fr="État"),
        BENCH,
        Column("location", say("Location"), Text(), help=say("Such as a store and a shelf."), nl="Locatie", fr="Lieu"),
        Column("order_number", say("Order number"), Text(40), nl="Bestelnummer", fr="Numéro de commande"),
        Column(
            "expected_on",
            say("Expected back on"),
            Date(any_time=True),
            help=say("A late return is reminded."),
            nl="Terug verwacht op",
            fr="Retour prévu le",
        ),
        REMARK,
    ),
    nl="Verblijfplaatsen",
    fr="Localisations",
)
