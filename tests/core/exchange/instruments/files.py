"""Instruments, benches and whereabouts for the stations of `world.FLEET`, and ways to look at the result."""

from django.core.files.uploadedfile import SimpleUploadedFile

from compliance.exporting import exported_tables
from compliance.importers import REGISTER_IMPORTER
from core.exchange.services import examine
from core.scope import acting_as
from formats.tables.sources import InputFile
from tests import world
from tests.compliance.register.random_files import packed

PLACEMENTS = "instrument,station,line,installed_on,removed_on\n"
TESTS = "instrument,date,standard,as_found\n"
# PT-MOVED went from ZUID to NOORD. With the gas of station 101, the factor at 15 bar and 8 °C is 14.8611.
CHAIN = {
    "meters": """station,line,serial,installed_on,removed_on,qmin,meter_diameter,pressure_class,pulse_value,\
opening_index,opening_seal,closing_index,closing_seal,removal_reason
        102,2,N-OUT,2010-01-01,2026-10-01,12.5,150,PN16,0.1,0,Z1,1234567.125,Z2,control""",
    "controls": "serial,date,kind,bench,test_pressure\nN-OUT,2026-11-02,recalibration,Flow lab,16.5",
    "gas_qualities": """station,from,method,gas
        101,2020-01-01,sgerg88,Hs 40.66; relative density 0.581; CO2 0.6; H2 0""",
    "benches": """bench,accreditation,accredited_from,accredited_until
        Flow lab,001-CAL,,2015-12-31
        Flow lab,002-CAL,2016-01-01,""",
    "whereabouts": """serial,from,state,bench,location,order_number,expected_on
        N-OUT,2026-10-05,at_bench,Flow lab,,PO-1,2026-11-15
        N-OUT,2026-10-05,awaiting_shipment,,Store,,
        ZUID-SPARE,2026-01-01,ready,,Zuid store,,""",
    "instrument_settings": "kind,tolerance,interval\ntemperature_transmitter,0.25,24",
    "instruments": """instrument,kind,make,owner,dso,range_min,range_max,interval,expires_on
        EV-1,converter,Voltex,dso,NOORD,,,,
        PT-1,pressure_transmitter,,,,0.9,20,,
        PT-MOVED,pressure_transmitter,,,,,,6,
        TT-1,temperature_transmitter,,tso,,-10,40,,
        GC-1,chromatograph,,,,,,,
        PT-SPARE,pressure_transmitter,,,NOORD,,,,
        ZUID-PT,pressure_transmitter,,,,,,,
        REF-1,reference_standard,,,,,,,2027-06-30
        REF-OLD,reference_standard,,,,,,,2025-12-31
        ZUID-REF,reference_standard,,,ZUID,,,,2027-06-30""",
    "instrument_placements": f"""{PLACEMENTS}EV-1,101,1,2020-01-01,
        PT-1,101,1,2020,
        PT-MOVED,90201,1,2020-01-01,2026-04-01
        PT-MOVED,101,2,2026-05-01,
        TT-1,101,1,2020,2020-06-01
        TT-1,101,1,2020-09-01,
        GC-1,101,,2026-02-01,
        ZUID-PT,90201,1,2026-04-01,""",
    "instrument_tests": """instrument,date,verdict,standard,as_found,factors_as_found
        EV-1,2026-03-01,,REF-1,,15; 8; 14.87
        PT-1,2026-03-02,,REF-1,"10; 10.01
        15; 15.02",
        PT-MOVED,2026-03-03,,REF-1,10; 10.01,
        TT-1,2025-06,pass,,,
        ZUID-PT,2026-06-01,,ZUID-REF,10; 10.5,""",
}


def export(party="TSO"):
    """Each table's header and rows, to edit."""
    with acting_as(world.user(party).viewer()):
        return {
            table.name: (list(table.header), [dict(zip(table.header, row, strict=True)) for row in table.rows])
            for table in exported_tables()
        }


def row(tables, table, /, **cells):
    (found,) = (each for each in tables[table][1] if all(str(each[name]) == text for name, text in cells.items()))
    return found


def without_ids(tables):
    return {
        name: ([column for column in header if column != "row_id"], [each | {"row_id": None} for each in rows])
        for name, (header, rows) in tables.items()
    }


def as_bytes(tables):
    return world.zipped(tables) if isinstance(next(iter(tables.values())), str) else packed(tables)


def send(tables, party="TSO", role="engineer", **options):
    """Load tables, as text or from `export`, through the API."""
    upload = {"file": SimpleUploadedFile("register.zip", as_bytes(tables)), **options}
    return world.api(party, role).post("/api/v1/files/", upload, format="multipart").json()


def load(tables, *who, **options):
    file = send(tables, *who, **options)
    assert file["status"] == "loaded", file["report"]
    return file["id"]


def preview(tables, party="TSO"):
    with acting_as(world.user(party).viewer()):
        return examine(REGISTER_IMPORTER, InputFile("register.zip", as_bytes(tables)))


def faults(tables, party="TSO", level="error"):
    """Each fault's table, row, column and message."""
    found = ((each.place, each.message) for each in preview(tables, party).faults if each.level == level)
    return [(at.file.split("/")[-1].removesuffix(".csv"), at.row, at.column, str(text)) for at, text in found]


def changes_nothing(tables, party="TSO"):
    assert faults(tables, party) == []
    return preview(tables, party).batch.edits == []


def states(party="TSO"):
    """Each instrument's station, line, status and due date."""
    rows = world.rows(world.api(party), "instruments")
    return {each["instrument"]: tuple(each[name] for name in ("station", "line", "status", "due")) for each in rows}


def stored_test(serial):
    (test,) = world.rows(world.api("TSO"), "instrument-tests", instrument=serial)
    return test
