"""The tables in which master data comes, and the fields of its forms and routes."""

from common.messages import say, verbatim
from core.parties.columns import DSO_COLUMN
from formats.mia.messages.records import SYNTHETIC_PROFILES
from formats.tables.identifiers import Gs1
from formats.tables.kinds import Choice, Date, Number, Option, Text
from formats.tables.months import Month
from formats.tables.schema import Column, Table
from market.processes import Edition

PORTFOLIOS, OFFTAKE, PRODUCTION = "portfolios", "offtake", "production"
MIG6_SEGMENTS, MIA21_SEGMENTS = ("SMR3", "RMV", "EMV", "EAV"), SYNTHETIC_PROFILES
SEGMENTS_OF = {Edition.MIG6: MIG6_SEGMENTS, Edition.MIA21: MIA21_SEGMENTS}
LARGEST_VOLUME = 10**13

DIRECTIONS = Choice(
    (
        Option(OFFTAKE, say("Offtake"), "client|consumption|afname|verbruik|prélèvement|consommation|AMR"),
        Option(PRODUCTION, say("Local production"), "injection|productie|injectie|lokale productie|production locale"),
    )
)
FREQUENCIES = Choice(
    (Option("H", say("Hourly"), "GOL|uurlijks|horaire"), Option("D", say("Daily"), "non-GOL|dagelijks|journalier"))
)
SUBJECTS = Choice(
    (
        Option(PORTFOLIOS, say("Portfolios")),
        Option(OFFTAKE, say("Offtake points")),
        Option(PRODUCTION, say("Local productions")),
    )
)
SEGMENTS = Choice(tuple(Option(each, verbatim(each)) for own in SEGMENTS_OF.values() for each in own))

FIRST_DAY = Column(
    "first_day",
    say("First gas day"),
    Date(),
    required=True,
    en="from|start|start date|first gas day",
    nl="Eerste gasdag|van|begindatum|startdatum",
    fr="Première journée gazière|du|début|date de début",
)
LAST_DAY = Column(
    "last_day",
    say("Last gas day"),
    Date(),
    required=True,
    en="to|until|end|end date|last gas day",
    nl="Laatste gasdag|tot en met|einddatum",
    fr="Dernière journée gazière|au|fin|date de fin",
)
OPEN_END = LAST_DAY.but(required=False, help=say("Leave it empty while no end is known."))
GOS = Column(
    "gos",
    say("EAN of the GOS"),
    Gs1(),
    required=True,
    en="ARS|ARS EAN|GOS EAN|EAN of the GOS",
    nl="GOS|EAN van het GOS",
    fr="SRA|EAN de la SRA",
)
SHIPPER = Column(
    "shipper",
    say("GLN of the shipper"),
    Gs1(size=13),
    required=True,
    en="shipper GLN|shipper EAN|GLN of the shipper",
    nl="Bevrachter|GLN van de bevrachter",
    fr="Affréteur|GLN de l’affréteur",
)
SENDER = DSO_COLUMN.but(required=False, help=say("Its code, name or GLN. A DSO may leave it empty."))
SEGMENT = Column(
    "segment", say("Segment"), SEGMENTS, required=True, en="settlement method|profile", nl="Segment", fr="Segment"
)
YEARLY_VOLUME = Column(
    "yearly_volume",
    say("Standard yearly volume"),
    Number(2, 0, LARGEST_VOLUME),
    required=True,
    unit="kWh",
    en="standard yearly volume|SYC",
    nl="Standaardjaarverbruik|SJV|jaarvolume",
    fr="Volume annuel standard|volume annuel",
)
EAN = Column("ean", say("EAN"), Gs1(), required=True, en="access point", nl="EAN|toegangspunt", fr="EAN|point d’accès")
NAME = Column("name", say("Name"), Text(), nl="Naam", fr="Nom")
DIRECTION = Column("direction", say("Direction"), DIRECTIONS, required=True, nl="Richting", fr="Sens|direction")
FREQUENCY = Column(
    "frequency",
    say("Frequency"),
    FREQUENCIES,
    help=say("Hourly if left empty."),
    en="type",
    nl="Frequentie",
    fr="Fréquence",
)

PORTFOLIO_TABLE = Table(
    "portfolios",
    say("Portfolios"),
    (GOS, SHIPPER, SEGMENT, YEARLY_VOLUME, FIRST_DAY, LAST_DAY, SENDER),
    nl="Portfolio’s",
    fr="Portefeuilles",
)
SWITCH_TABLE = Table(
    "switches",
    say("Switches"),
    (EAN, NAME, DIRECTION, FREQUENCY, GOS, SHIPPER, FIRST_DAY, LAST_DAY, SENDER),
    nl="Switches",
    fr="Switches",
)

ANY_GOS = GOS.but(required=False, help=say("Leave it empty for all GOS."))
VALIDITY = (SHIPPER, ANY_GOS, FIRST_DAY, OPEN_END)
ACTIVITY = (DSO_COLUMN, GOS, FIRST_DAY, OPEN_END)
CLOSED_FROM = Column(
    "closed_from",
    say("Closed from"),
    Date(),
    help=say("The first gas day on which it no longer counts. Leave it empty for a point that is open."),
)
CONNECTION = (DIRECTION, CLOSED_FROM)
MONTH = Column("month", say("Month"), Month(), required=True, help=say("As 2026-10."))
ENDING = (DSO_COLUMN, Column("subject", say("What ends"), SUBJECTS, required=True), MONTH.but(label=say("From month")))
