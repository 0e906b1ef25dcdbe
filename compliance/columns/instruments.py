"""The columns of instruments, their placements and their tests."""

from decimal import Decimal

from common.messages import say
from compliance.columns.common import REMARK, ROUGH_DATE, VERDICT
from compliance.columns.controls import CONTROLS
from compliance.columns.gas import PRESSURE, TEMPERATURE
from compliance.columns.measurement import GAS_USED, LINE_CONDITIONS
from core.parties.columns import SIDE
from formats.tables.identifiers import Identifier
from formats.tables.kinds import Choice, Date, Number, Option, Text, Whole, YesNo
from formats.tables.number_rows import NumberRows
from formats.tables.schema import Column, Table
from stations.columns import EXTERNAL_ID, INSTALLED_ON, LINE, METERS, REMOVED_ON, SERIAL, SPARES, STATION

CONVERTER = "converter"
PRESSURE_TRANSMITTER = "pressure_transmitter"
TEMPERATURE_TRANSMITTER = "temperature_transmitter"
CHROMATOGRAPH = "chromatograph"
STANDARD = "reference_standard"
# A line has one of each of these. A chromatograph is the station's, and a reference standard is placed nowhere.
ON_A_LINE = (CONVERTER, PRESSURE_TRANSMITTER, TEMPERATURE_TRANSMITTER)

TESTED_KIND = Choice(
    (
        Option(
            CONVERTER,
            say("Volume converter"),
            "EVHI|EVC|EVCD|PTZ|flow computer|herleidingstoestel|volumeomzetter|omzetter|volumeherleider"
            "|volumeherleidingsinstrument|convertisseur|convertisseur de volume|correcteur|correcteur de volume",
        ),
        Option(
            PRESSURE_TRANSMITTER,
            say("Pressure transmitter"),
            "PT|pressure sensor|druktransmitter|drukopnemer|druksensor|transmetteur de pression|capteur de pression",
        ),
        Option(
            TEMPERATURE_TRANSMITTER,
            say("Temperature transmitter"),
            "TT|temperature sensor|temperatuurtransmitter|temperatuuropnemer|temperatuursensor"
            "|transmetteur de température|sonde de température",
        ),
        Option(
            CHROMATOGRAPH,
            say("Gas chromatograph"),
            "GC|chromatograaf|gaschromatograaf|chromatographe|chromatographe en phase gazeuse",
        ),
    )
)
INSTRUMENT_KIND = Choice(
    (
        *TESTED_KIND.options,
        Option(
            STANDARD, say("Reference standard"), "standard|referentiestandaard|standaard|étalon|étalon de référence"
        ),
    )
)

# Its name keeps it apart from a meter's serial number, in files and in the API.
INSTRUMENT = Column(
    "instrument",
    say("Serial number"),
    Identifier(),
    required=True,
    en="serial|serial number|serial no|serial nr",
    nl=f"{SERIAL.nl.partition('|')[0]}|serienr|toestel",
    fr="Numéro de série|n° de série|no de série|n° série|appareil",
)
KIND = Column("kind", say("Kind of instrument"), INSTRUMENT_KIND, required=True, en="type", nl="Soort", fr="Nature")
_OF_AN_ERROR, _OF_A_QUANTITY = ("%", "K", "°C"), ("bar(a)", "°C", "MJ/m³(n)")
TOLERANCE = Column(
    "tolerance",
    say("Tolerance"),
    Number(3, Decimal("0.001"), 20, percentage=True),
    help=say("In percent, or in kelvin for a temperature. Leave it empty for that of its kind."),
    takes=_OF_AN_ERROR,
    nl="Tolerantie",
    fr="Tolérance",
)
INTERVAL = Column(
    "interval",
    say("Interval in months"),
    Whole(1, 240),
    help=say("Between two tests. Leave it empty for that of its kind."),
    takes=("months",),
    en="interval months",
    nl="Interval|interval mnd|interval maanden",
    fr="Intervalle|intervalle mois|périodicité",
)
SEAL = Column("seal", say("Seal number"), Text(40), nl="Zegel|zegelnummer", fr="Scellé|numéro de scellé")
CERTIFICATE = CONTROLS["certificate"]
_IN_ITS_UNIT = say("In bar absolute, °C or MJ/m³(n).")
_QUANTITY = Number(6, -273, 999, rounds=True)
IDENTITY = (METERS["make"], METERS["model"], EXTERNAL_ID)
OF_A_TESTED_ONE = (
    Column(
        "range_min",
        say("Range from"),
        _QUANTITY,
        help=_IN_ITS_UNIT,
        takes=_OF_A_QUANTITY,
        nl="Bereik van",
        fr="Plage de",
    ),
    Column("range_max", say("Range up to"), _QUANTITY, takes=_OF_A_QUANTITY, nl="Bereik tot", fr="Plage jusqu’à"),
    SEAL,
    TOLERANCE,
    INTERVAL,
)
RANGE = OF_A_TESTED_ONE[:2]
OF_A_STANDARD = (
    CERTIFICATE,
    Column(
        "expires_on",
        say("Certificate valid until"),
        Date(any_time=True),
        en="valid until|expiry",
        nl="Geldig tot|vervaldatum",
        fr="Valable jusqu’au|expiration",
    ),
    Column(
        "wrong_from",
        say("Found wrong from"),
        Date(past=True),
        help=say("Tests that relied on it from this day on no longer count."),
        nl="Fout vanaf",
        fr="Erroné depuis",
    ),
    Column(
        "wrong_until",
        say("Found wrong until"),
        Date(past=True),
        help=say("The last such day, once it has been put right."),
        nl="Fout tot",
        fr="Erroné jusqu’au",
    ),
)
OWNER = Column("owner", say("Owner"), SIDE, nl="Eigenaar", fr="Propriétaire")
STOCK = SPARES["dso"]
DETAILS = (INSTRUMENT, KIND, *IDENTITY, OWNER, STOCK, *OF_A_TESTED_ONE, *OF_A_STANDARD)

_WHERE = (
    STATION,
    LINE.but(required=False, help=say("Empty for a chromatograph.")),
    INSTALLED_ON.but(kind=Date(past=True, any_time=True, rough=True), required=False),
)
SERVES_GOS = Column(
    "serves_gos",
    say("Serves the whole GOS"),
    YesNo(),
    help=say("The other stations of its GOS then use this chromatograph, unless they have their own."),
    nl="Voor het hele GOS",
    fr="Pour toute la SRA",
)
INSTRUMENT_PLACEMENTS = Table(
    "instrument_placements",
    say("Placements of instruments"),
    (INSTRUMENT, *_WHERE, REMOVED_ON.but(kind=Date(past=True, any_time=True, is_end=True)), SERVES_GOS, REMARK),
    nl="Plaatsingen toestellen",
    fr="Poses des appareils",
)

# A department's list has these beside each instrument. They stand for its placement and a passed test.
LAST_TEST = Column(
    "last_test",
    say("Last test"),
    Date(past=True, any_time=True, rough=True),
    help=say("The day of its last passed test."),
    en="last calibration",
    nl="Laatste test|laatste kalibratie|laatste ijking|laatste controle",
    fr="Dernier essai|dernier étalonnage|dernière vérification",
)
SHORTHAND = (*(column.but(required=False) for column in _WHERE), LAST_TEST)
INSTRUMENTS = Table(
    "instruments",
    say("Instruments"),
    (*DETAILS, *SHORTHAND),
    nl="Toestellen|meettoestellen|instrumenten",
    fr="Appareils|instrumentation",
)
INSTRUMENT_SETTINGS = Table(
    "instrument_settings",
    say("Tolerances and intervals"),
    (
        KIND.but(kind=TESTED_KIND),
        TOLERANCE.but(required=True, help=say("In percent, or in kelvin for a temperature.")),
        INTERVAL.but(required=True, help=None),
    ),
)

READINGS = NumberRows(
    Table(
        "readings",
        say("Test points"),
        (
            Column(
                "reference",
                say("Reference"),
                _QUANTITY,
                required=True,
                takes=_OF_A_QUANTITY,
                nl="Referentie",
                fr="Référence",
            ),
            Column(
                "reading",
                say("Reading"),
                _QUANTITY,
                required=True,
                takes=_OF_A_QUANTITY,
                nl="Aanwijzing",
                fr="Indication",
            ),
        ),
    )
)
FACTORS = NumberRows(
    Table(
        "factors",
        say("Test points"),
        (
            PRESSURE.but(kind=Number(6, 0, 999, rounds=True), en="p", nl="Druk", fr="Pression"),
            TEMPERATURE.but(en="T", nl="Temperatuur", fr="Température"),
            Column(
                "factor",
                say("Conversion factor"),
                Number(6, Decimal("0.1"), 999, rounds=True),
                required=True,
                en="C",
                nl="Factor|herleidingsfactor",
                fr="Facteur",
            ),
        ),
    )
)
_READINGS = say("A line per point: reference; reading. You can paste them from a spreadsheet.")
_FACTORS = say("A line per point: reference pressure (bar); reference temperature (°C); the converter’s factor.")
POINT_COLUMNS = tuple(CONTROLS[name].but(kind=READINGS, help=_READINGS) for name in ("as_found", "as_left"))
FACTOR_COLUMNS = (
    Column("factors_as_found", say("Factors as found"), FACTORS, help=_FACTORS, nl="Factoren vooraf"),
    Column("factors_as_left", say("Factors as left"), FACTORS, help=_FACTORS, nl="Factoren achteraf"),
)
AIR_PRESSURE = next(column for column in LINE_CONDITIONS if column.name == "air_pressure").but(
    help=say("Only if the points have gauge pressures. Otherwise they are absolute.")
)
OF_A_CONVERTER = (*FACTOR_COLUMNS, AIR_PRESSURE, *GAS_USED)
STANDARDS_USED = (
    Column("standard", say("Reference standard"), Identifier(), nl="Standaard", fr="Étalon"),
    Column(
        "second_standard", say("Second reference standard"), Identifier(), nl="Tweede standaard", fr="Second étalon"
    ),
)
INSTRUMENT_TESTS = Table(
    "instrument_tests",
    say("Tests of instruments"),
    (
        INSTRUMENT,
        ROUGH_DATE,
        Column(
            "verdict",
            say("Verdict"),
            VERDICT,
            help=say("Only for a test without points. Otherwise the points decide."),
            en="result|outcome",
            nl="Oordeel|resultaat",
            fr="Verdict|résultat",
        ),
        Column("tested_by", say("Tested by"), Text(), help=say("A team or a laboratory."), nl="Getest door"),
        *STANDARDS_USED,
        CERTIFICATE,
        SEAL.but(label=say("Seal after the test")),
        TOLERANCE.but(help=say("In percent, or in kelvin for a temperature. Leave it empty for the instrument’s.")),
        Column(
            "uncertainty",
            say("Uncertainty of the test"),
            Number(4, 0, 20, rounds=True, percentage=True),
            help=say("Expanded, with k = 2, in the unit of the tolerance."),
            takes=_OF_AN_ERROR,
            nl="Onzekerheid",
            fr="Incertitude",
        ),
        REMARK,
        *POINT_COLUMNS,
        *OF_A_CONVERTER,
    ),
    nl="Testen toestellen",
    fr="Essais des appareils",
)
