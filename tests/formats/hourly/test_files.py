import json
import random
from decimal import Decimal

import pytest

from compliance.register.tables import FLAT, TABLES
from contacts.columns import TABLES as CONTACT_TABLES
from formats.hourly import READER
from formats.tables.schema import template_name
from formats.tables.sources import InputFile
from tests.formats.hourly.tables import EAN, HEAD, errors, read, source, values
from tests.formats.tables.files import WORKBOOKS, delimited, xlsx, zipped
from tests.paths import CASES, PUBLIC

REAL = PUBLIC / "fluvius-portal-gas-hourly.csv"
DUTCH = "Van datum;Van tijdstip;Tot datum;Tot tijdstip;EAN-code;Meter;Metertype;Register;Volume;Eenheid;Validatiestatus"
ROWS = [
    ["Date", "From", "To", "EAN", "Register", "Value", "Unit", "Weight", "Status"],
    *(
        ["25/10/2026", f"0{start}:00", f"0{end}:00", EAN, "Offtake", "1,5", "kWh", "1", "Read"]
        for start, end in ((1, 2), (2, 2), (2, 3), (3, 4))
    ),
]


@pytest.mark.skipif(not REAL.exists(), reason="The real export is not part of the project.")
@pytest.mark.parametrize("dutch", [False, True])
def test_the_real_export_gives_the_expected_totals(dutch):
    cases = json.loads((CASES / "market/expected.json").read_text())
    expected = next(case for name, case in cases.items() if name.endswith(REAL.name))
    header, body = REAL.read_text().split("\n", 1)
    if dutch:
        header = f"{DUTCH};Calorische Bovenwaarde;Omschrijving"
        body = body.replace("Offtake", "Afname").replace("Read", "Uitgelezen").replace("/", "-")
    readings = read(header, body)
    assert (readings.type, readings.records) == ("table/hourly", expected["records"])
    assert ["check digit" in str(fault) for fault in readings.faults] == [True]
    assert errors(readings) == []
    assert readings.blocks[0].values.keys() == expected["totals"].keys()
    for unit, total in expected["totals"].items():
        hours = values(readings, unit)
        assert (sum(hours.values()), len(hours)) == (Decimal(total), expected["records"] // 2)
        assert (min(hours), max(hours)) == ("10-22 06:00+02", "12-31 23:00+01")


def test_no_register_file_or_contact_sheet_is_claimed():
    register = CASES / "rules/register"
    files = [InputFile.from_path(path) for path in (register, *register.iterdir(), *(CASES / "flat").iterdir())]
    for language in ("en", "nl", "fr"):
        sheets = {
            table.name: [[template_name(column, language) for column in table.columns]]
            for table in (FLAT, *TABLES, *CONTACT_TABLES)
        }
        files += [source(delimited(rows)) for rows in sheets.values()]
        files.append(source(xlsx(sheets)))
    files += [
        source("Station;Year;Volume (m³(n));Date"),
        source("Station;Date;Start time;End time;Line A;Volume A (m³);Line B;Volume B (m³);Unit"),
        source("Station;DSO;Series;Line;Serial;Start;Volume (m³(n))"),
        source(xlsx({"hours": ROWS, "stations": [["station", "name", "dso", "series"]]})),
    ]
    assert [file.data[:80] for file in files if READER.recognises(file)] == []


def test_every_container_is_told_by_its_head():
    rows = [["Export"], [], *ROWS, *[ROWS[-1]] * 70]
    books = [workbook({"About": [["Hello"]], "Data": rows}) for workbook in WORKBOOKS]
    texts = [delimited(rows, "\t", encoding="utf-16"), b"sep=;\r" + delimited(rows, ";", "\r", "cp1252")]
    for data in (*books, *texts, zipped({"in/book.xlsx": books[0]})):
        assert sum(values(read(data), "KWH").values()) == 6


def test_damage_gives_a_report_and_never_a_traceback():
    chance = random.Random(6)
    cells = [cell for row in ROWS for cell in row] + ["", "0", "25", "-1", "1e9", "0.5", "31/12/2199 24:00", "Gas day"]
    wholes = [xlsx({"A": ROWS}), zipped({"a.csv": delimited(ROWS)}), delimited([HEAD.split(";"), *ROWS])]
    for _ in range(300):
        rows = [[chance.choice(cells) if chance.random() < 0.06 else cell for cell in row] for row in ROWS]
        data = bytearray(delimited(rows) if chance.random() < 0.8 else chance.choice(wholes))
        if chance.random() < 0.4:
            data[chance.randrange(len(data))] = chance.randrange(256)
        READER.recognises(file := source(bytes(data)))
        readings = READER.read(file, None)
        assert bool(readings.blocks) != readings.refused
        assert errors(readings) or not readings.refused
