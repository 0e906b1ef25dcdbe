"""The columns of lines, meters and placements."""

from datetime import date
from decimal import Decimal

from common.messages import say
from core.parties.columns import DSO_COLUMN
from formats.tables.identifiers import Gs1, Identifier
from formats.tables.kinds import Choice, Date, Number, Option, Text, Whole, Year
from formats.tables.schema import Column, Table
from stations.columns.stations import EXTERNAL_ID, STATION

LINE = Column(
    "line",
    say("Line"),
    Identifier(20),
    required=True,
    en="meter line|metering line",
    nl="Meetlijn|lijn",
    fr="Ligne|ligne de comptage|ligne de mesure",
)
SERIAL = Column(
    "serial",
    say("Serial number"),
    Identifier(),
    required=True,
    en="serial number|serial no|serial nr|meter|meter serial",
    nl="Serienummer|serienr|meternummer",
    fr="Numéro de série|n° de série|no de série|n° série|numéro série|compteur",
)
NEW_OR_SPARE = SERIAL.but(help=say("A new serial number, or that of a meter in stock."))
LINE_EAN = Column("line_ean", say("EAN of the line"), Gs1(), nl="EAN meetlijn|EAN lijn", fr="EAN ligne")

PLACEMENT_REMARK = Column(
    "placement_remark",
    say("Remark on the placement"),
    Text(1_000),
    en="remark on the placement",
    nl="Opmerking plaatsing|opmerking bij de plaatsing",
    fr="Remarque pose|remarque sur la pose",
)
INSTALLED_ON = Column(
    "installed_on",
    say("Placed on"),
    Date(any_time=True, rough=True, remark_in=PLACEMENT_REMARK.name),
    required=True,
    may_be_empty=True,
    help=say("Leave it empty if it is not known."),
    en="installed|installation date|placed on|placement date",
    nl="Plaatsingsdatum|geplaatst op|geplaatst|datum plaatsing|installatiedatum",
    fr="Date de pose|posé le|date d’installation|installé le",
)
REMOVED_ON = Column(
    "removed_on",
    say("Removed on"),
    Date(any_time=True, is_end=True, rough=True, remark_in=PLACEMENT_REMARK.name),
    en="removed|removal date",
    nl="Verwijderingsdatum|verwijderd op|verwijderd|wegnamedatum|weggenomen op|datum verwijdering|demontagedatum",
    fr="Date de dépose|déposé le|date de retrait|retiré le|date d’enlèvement",
)
YEAR_BUILT = Column(
    "year_built",
    say("Year of construction"),
    Year(),
    en="year of construction|built",
    nl="Bouwjaar",
    fr="Année de construction|année de fabrication",
)
# The meter's column where it stands beside the station's, as in a flat list.
METER_EXTERNAL_ID = EXTERNAL_ID.but(
    name="meter_external_id",
    label=say("External id of the meter"),
    en="meter external id|meter asset number",
    nl="Externe id meter|assetnummer meter",
    fr="Identifiant externe compteur|numéro d’actif compteur",
)
_IDENTITY = (
    Column("make", say("Make"), Text(), en="manufacturer|brand", nl="Merk|fabrikant", fr="Marque|fabricant"),
    Column("model", say("Model"), Text(), nl="Model", fr="Modèle"),
    Column("technology", say("Technology"), Text(), nl="Technologie|meetprincipe", fr="Technologie"),
    Column("size", say("Size"), Text(), nl="Kaliber|grootte|maat", fr="Calibre|taille"),
    YEAR_BUILT,
    EXTERNAL_ID.but(
        en=f"{EXTERNAL_ID.en}|{METER_EXTERNAL_ID.en}",
        nl=f"{EXTERNAL_ID.nl}|{METER_EXTERNAL_ID.nl}",
        fr=f"{EXTERNAL_ID.fr}|{METER_EXTERNAL_ID.fr}",
    ),
)
# What decides whether a spare fits a line.
METER_FIT = (
    Column("qmin", say("Minimum flow"), Number(3, Decimal("0.001"), 10**6), unit="m³/h", nl="Qmin", fr="Qmin"),
    Column(
        "meter_diameter",
        say("Diameter of the meter"),
        Whole(10, 2_000),
        unit="mm",
        nl="Diameter meter|diameter teller",
        fr="Diamètre compteur",
    ),
    Column(
        "pressure_class",
        say("Pressure class"),
        Text(20),
        help=say("Such as PN16 or ANSI 600."),
        nl="Drukklasse",
        fr="Classe de pression",
    ),
    Column(
        "pulse_value",
        say("Pulse value"),
        Number(6, Decimal("0.000001"), 10**6),
        unit="imp/m³",
        nl="Pulswaarde|impulswaarde",
        fr="Poids d’impulsion",
    ),
)
METER_DETAILS = (*_IDENTITY, *METER_FIT)

INDEX = Number(3, 0, 10**12)
REMOVAL_REASON = Choice(
    (
        Option("control", say("For its control"), "controle|voor zijn controle|contrôle|pour son contrôle"),
        Option("fault", say("Faulty or in doubt"), "defect|defect of twijfelachtig|défaut|défectueux ou douteux"),
        Option(
            "capacity",
            say("Another size is needed"),
            "capaciteit|andere grootte nodig|capacité|autre taille nécessaire",
        ),
        Option("age", say("End of its life"), "ouderdom|einde levensduur|fin de vie"),
        Option("other", say("Another reason"), "andere|andere reden|autre|autre motif"),
    )
)
AT_PLACING = (
    Column("opening_index", say("Opening index"), INDEX, unit="m³", nl="Beginindex", fr="Index de pose"),
    Column("opening_seal", say("Seal fitted"), Text(40), nl="Zegel bij plaatsing", fr="Scellé posé"),
)
AT_REMOVAL = (
    Column("closing_index", say("Closing index"), INDEX, unit="m³", nl="Eindindex", fr="Index de dépose"),
    Column("closing_seal", say("Seal found"), Text(40), nl="Zegel bij wegname", fr="Scellé trouvé"),
    Column("removal_reason", say("Why it was taken out"), REMOVAL_REASON, nl="Reden wegname", fr="Motif de dépose"),
)
HANDOVER = (*AT_PLACING, *AT_REMOVAL)
METERS = Table(
    "meters",
    say("Meters"),
    (
        STATION,
        LINE,
        SERIAL.but(may_be_empty=True),
        INSTALLED_ON,
        REMOVED_ON,
        LINE_EAN,
        *_IDENTITY,
        PLACEMENT_REMARK,
        *METER_FIT,
        *HANDOVER,
    ),
    en="meter|placements",
    nl="Meters|gasmeters|tellers|plaatsingen",
    fr="Compteurs|compteur",
)

# `meters` has a row per placement, so lines without a meter and meters in stock need tables of their own.
LINES = Table("lines", say("Lines"), (STATION, LINE, LINE_EAN), nl="Meetlijnen|lijnen", fr="Lignes")
SPARES = Table(
    "spares",
    say("Spare meters"),
    (SERIAL, DSO_COLUMN.but(required=False, help=say("Whose stock it is in. Empty for the TSO’s.")), *METER_DETAILS),
    en="stock",
    nl="Reservemeters|voorraad",
    fr="Compteurs de réserve|réserve",
)


def stand_in_serial(station: str, line: str, installed_on: date | None) -> str:
    """Return the placeholder serial of a meter whose serial number is not known."""
    return f"?{station}-{line}-{installed_on.isoformat() if installed_on else ''}"


def is_stand_in(serial: str) -> bool:
    return serial.startswith("?")
