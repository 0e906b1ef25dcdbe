"""The columns of a cost."""

from common.messages import say
from compliance.columns.common import DATE, IN_SERVICE, RECALIBRATION, REFERENCE, REVISION
from core.parties.columns import SIDE
from formats.tables.kinds import Choice, Date, Number, Option
from formats.tables.schema import Column, Table
from stations.columns import STATION

COST_KIND = Choice(
    (
        REVISION,
        RECALIBRATION,
        Option("replacement", say("Replacement"), "vervanging|vernieuwing|remplacement|renouvellement"),
        IN_SERVICE,
        Option(
            "series_preparation",
            say("Preparing a series check"),
            "voorbereiding serieschakeling|voorbereiding|préparation mise en série|préparation",
        ),
        Option(
            "series_measurement",
            say("Measuring a series check"),
            "meting serieschakeling|meting|mesure mise en série|mesure",
        ),
    )
)


COSTS = Table(
    "costs",
    say("Costs"),
    (
        STATION,
        DATE.but(kind=Date(any_time=True)),
        Column(
            "kind",
            say("Kind of cost"),
            COST_KIND,
            required=True,
            en="type",
            nl="Soort kost|soort",
            fr="Type de coût|nature",
        ),
        Column(
            "amount",
            say("Amount"),
            Number(2, -(10**9), 10**9),
            required=True,
            unit="EUR",
            help=say("Negative for a credit note."),
            nl="Bedrag",
            fr="Montant",
        ),
        Column(
            "paid_by", say("Paid by"), SIDE, required=True, en="payer", nl="Betaald door|betaler", fr="Payé par|payeur"
        ),
        REFERENCE,
    ),
    en="cost",
    nl="Kosten",
    fr="Coûts|frais",
)
