"""The reconciliation's tables, for files, forms and the API alike."""

import re
from dataclasses import dataclass
from decimal import Decimal

from common.messages import Message, say, verbatim
from formats.tables.identifiers import Gs1, Identifier
from formats.tables.kinds import Choice, Date, Number, Option, Text, Whole, YesNo
from formats.tables.months import Month
from formats.tables.schema import Column, Table
from formats.tables.sheet import Cell
from formats.tables.style import Style
from market.reconciliation.rules.codes import MEANINGS, Code


@dataclass(frozen=True)
class _EanOrName(Identifier):
    """An EAN or a name. The command line has no register to look in, so it accepts any name."""

    length: int = 40
    size: int = 13

    def parse(self, cell: Cell, style: Style) -> str:
        digits = re.sub(r"[ .,'’-]", "", self.digits(cell, style))
        if len(digits) == self.size and digits.isdigit():
            return Gs1(size=self.size).parse(digits, style)
        return super().parse(cell, style)


_CATEGORIES = ("G1A", "G2A", "G2C", "GGV", "GXX", "GKV", "GMN", "GIN", "GIS")
_ENERGY = Whole(1 - 10**12, 10**12 - 1)

NETWORK_POINT = Column(
    "network_point",
    say("Network point"),
    _EanOrName(size=18),
    required=True,
    en="grid area",
    nl="Netwerkpunt|netgebied",
    fr="Point de réseau|point du réseau|zone de réseau",
)
SHIPPER = Column(
    "shipper",
    say("Shipper"),
    _EanOrName(),
    required=True,
    nl="Shipper|programmaverantwoordelijke|bevrachter",
    fr="Affréteur|expéditeur",
)
SUPPLIER = Column("supplier", say("Supplier"), _EanOrName(), required=True, nl="Leverancier", fr="Fournisseur")
CATEGORY = Column(
    "category",
    say("User category"),
    Choice(tuple(Option(name, Message(name)) for name in _CATEGORIES)),
    required=True,
    en="user category",
    nl="Afnamecategorie|categorie|gebruikerscategorie",
    fr="Catégorie|catégorie d’utilisateur",
)
MONTH = Column("month", say("Month"), Month(), required=True, help=say("As 2026-10."), nl="Maand", fr="Mois")
OLD = Column(
    "old",
    say("Old energy"),
    _ENERGY,
    required=True,
    unit="MJ",
    en="old energy|reconciliation old",
    nl="Oud|reconciliatie oud|oude energie",
    fr="Ancien|ancienne énergie|ancienne valeur",
)
NEW = Column(
    "new",
    say("New energy"),
    _ENERGY,
    required=True,
    unit="MJ",
    en="new energy|reconciliation new",
    nl="Nieuw|reconciliatie nieuw|nieuwe energie",
    fr="Nouveau|nouvelle énergie|nouvelle valeur",
)
MMCF = Column("mmcf", say("MMCF"), Number(5, 0, Decimal("9.99999")))
PRICE = Column(
    "price",
    say("Gas price"),
    Number(9, 0, Decimal("9.999999999")),
    required=True,
    unit="EUR/MJ",
    en="gas price",
    nl="Prijs|gasprijs",
    fr="Prix|prix du gaz",
)
DELTA = Column(
    "delta",
    say("Difference"),
    Whole(-(10**18), 10**18),
    required=True,
    unit="MJ",
    en="difference",
    nl="Verschil",
    fr="Différence",
)
AMOUNT = Column(
    "amount", say("Amount"), Number(2, -(10**19), 10**19), required=True, unit="EUR", nl="Bedrag", fr="Montant"
)

SENDER = Column("from", say("Sender"), _EanOrName(), required=True, en="sender", nl="Van|afzender", fr="De|expéditeur")
RECEIVER = Column(
    "to", say("Receiver"), _EanOrName(), required=True, en="receiver", nl="Aan|ontvanger", fr="À|destinataire"
)
MESSAGE_ID = Column("message_id", say("Message id"), Text(), required=True, nl="Bericht-id", fr="Id du message")
RETURN_CODES = Choice(
    tuple(
        # A spreadsheet turns 000 into 0.
        Option(code.value, say("{code}: {meaning}", code=code.value, meaning=meaning), "0" * (code is Code.CORRECT))
        for code, meaning in MEANINGS.items()
    )
)
RETURN_CODE = Column(
    "return_code", say("Return code"), RETURN_CODES, required=True, nl="Retourcode", fr="Code de retour"
)

DSO = Column("dso", say("DSO"), Text(), required=True, en="ldc", nl="DNB|rnb|netbeheerder", fr="GRD")
REASON = Column("reason", say("Reason"), Text(200), required=True, nl="Reden", fr="Motif|raison")
WITHOUT_MISSING = Column(
    "without_missing",
    say("Go ahead without the missing messages"),
    YesNo(),
    help=say("Their differences can then be reported in the next month only."),
)

RNINFO = Table("rninfo", verbatim("RNINFO"), (NETWORK_POINT, SHIPPER, SUPPLIER, CATEGORY, MONTH, OLD, NEW, MMCF))
RSINFO = Table("rsinfo", verbatim("RSINFO"), (SHIPPER, MONTH, DELTA, PRICE, AMOUNT))
RSCONF = Table("rsconf", verbatim("RSCONF"), (SENDER, RECEIVER, MESSAGE_ID, RETURN_CODE))
PRICES = Table("prices", say("Gas prices"), (MONTH, PRICE), en="gas prices", nl="Prijzen|gasprijzen", fr="Prix")
POINTS = Table(
    "network_points",
    say("Network points"),
    (
        NETWORK_POINT.but(kind=Gs1(), help=say("Its EAN of 18 digits.")),
        Column("name", say("Name"), Text(), required=True, nl="Naam", fr="Nom"),
        DSO,
        Column("active_from", say("Active from"), Date(), nl="Actief vanaf", fr="Actif depuis"),
        Column(
            "active_until",
            say("Active up to and including"),
            Date(is_end=True),
            en="active up to and including",
            nl="Actief tot en met",
            fr="Actif jusqu’au",
        ),
    ),
    nl="Netwerkpunten|netgebieden",
    fr="Points de réseau",
)
CORRECTIONS = Table(
    "corrections",
    say("Measurement corrections"),
    (NETWORK_POINT, MONTH.but(help=say("The month whose measurement was corrected, such as 2026-06.")), REASON),
    en="measurement corrections",
    nl="Meetcorrecties|correcties",
    fr="Corrections de mesure",
)
ADMISSION = (DSO, MONTH.but(label=say("Reconciliation month")), REASON)
