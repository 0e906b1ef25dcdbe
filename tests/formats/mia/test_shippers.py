import io
from dataclasses import replace
from datetime import date, timedelta
from random import Random

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from common.faults import Refused
from common.gas_time import last_of_month
from formats.mia.shippers import COMBINATIONS, VALID_SHIPPERS, ShipperPeriod, type_of
from formats.mia.shippers.reading import read_shippers
from formats.mia.shippers.writing import write_shippers
from formats.tables.sources import InputFile, read_sheets
from tests.formats.mia.examples import GOS, OTHER_GOS, OTHER_SHIPPER, SHIPPER
from tests.formats.mia.test_damage import damaged

FIRST, LAST = date(2010, 2, 1), date(2010, 2, 28)
RECORDS = [
    ShipperPeriod(SHIPPER, "SHIPPER1", FIRST, LAST, GOS, "AMAY (GOS)"),
    ShipperPeriod(OTHER_SHIPPER, "SHIPPER2", FIRST, date(2010, 2, 10), GOS, "AMAY (GOS)"),
]
CSV = f"""ARS Shipper Combinations
Period: 01/02/2010 - 28/02/2010
Ars Ean;Ars Name;Shipper Ean;Shipper Name;Start Date;End Date
{GOS};AMAY (GOS);{SHIPPER};SHIPPER1;01/02/2010;28/02/2010
{GOS};AMAY (GOS);{OTHER_SHIPPER};SHIPPER2;01/02/2010;10/02/2010
"""


def read(data):
    return read_shippers(InputFile("list", data.encode() if isinstance(data, str) else data))


def workbook(rows):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"default_date_format": "d/m/yy"}) as book:
        book.add_worksheet("Notes").write(0, 0, "Sent by mail")
        sheet = book.add_worksheet()
        for number, row in enumerate(rows, 2):
            sheet.write_row(number, 2, row)
    return data.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        CSV,
        CSV.replace(";", ",").upper(),
        CSV.replace("Combinations", "Combinatie;;;;;").replace(": 01/02/2010 - ", ";2010-02-01;"),
        CSV.split("\n", 2)[2],
    ],
)
def test_the_contracts_example_is_read(text):
    found = read(text)
    assert (found.type, found.month, found.faults, found.records) == (COMBINATIONS.name, FIRST, [], RECORDS)


def test_valid_shippers_is_read_from_anywhere_on_a_sheet_with_cells_of_any_type():
    rows = [["Valid Shippers"], ["Period:", FIRST, LAST], [], ["Shipper EAN", "Shipper name", "Start date", "End date"]]
    found = read(workbook([*rows, [int(SHIPPER), "SHIPPER1", FIRST, "28/02/2010"]]))
    assert (found.type, found.month, found.faults) == (VALID_SHIPPERS.name, FIRST, [])
    assert found.records == [ShipperPeriod(SHIPPER, "SHIPPER1", FIRST, LAST)]


@pytest.mark.parametrize(
    ("old", "new", "row", "cause"),
    [
        (GOS, "2E+17", 4, "rounded"),
        ("10/02/2010", "01/03/2010", 5, "outside the list’s month"),
        ("01/02/2010;10", "11/02/2010;10", 5, "ends before it starts"),
        ("- 28/02", "- 27/02", 2, "not one whole gas month"),
        ("01/02/2010 - 28/02/2010", "February", 2, "not written as"),
        (";End Date", ";", 3, "is missing"),
        (CSV.split("\n", 3)[3], "", None, "no records"),
    ],
)
def test_an_error_refuses_the_list_with_its_row_and_cause(old, new, row, cause):
    found = read(CSV.replace(old, new, 1))
    assert (found.refused, found.records, found.faults[-1].place.row) == (True, [], row)
    assert cause in str(found.faults[-1])


def test_another_table_that_names_shippers_is_not_taken_for_one():
    assert type_of(InputFile("a.csv", b"shipper EAN,start date,end date,segment\n")) is None


def test_the_workbook_is_laid_out_as_the_contract_has_it():
    [sheet], _ = read_sheets(InputFile("a.xlsx", write_shippers(COMBINATIONS, FIRST, RECORDS)), lambda text: False)
    assert [";".join(filter(None, row)) for row in sheet.rows[:3]] == CSV.splitlines()[:3]
    assert sheet.rows[3][:4] == [GOS, "AMAY (GOS)", SHIPPER, "SHIPPER1"]


@pytest.mark.parametrize("table", [COMBINATIONS, VALID_SHIPPERS], ids=lambda table: table.name)
@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.dates(date(2000, 1, 1), date(2060, 1, 1)), st.sampled_from(["=1+1", "Énergie; & Co", "007", "<r>x</r>", ""]))
def test_what_is_written_is_read_back(table, day, name):
    month, gos = day.replace(day=1), (OTHER_GOS, name) if table is COMBINATIONS else ()
    records = [
        ShipperPeriod(SHIPPER, name, month, day, *gos),
        ShipperPeriod(OTHER_SHIPPER, name, day, last_of_month(day), *gos),
    ]
    found = read(write_shippers(table, month, records))
    assert (found.type, found.month, found.faults, found.records) == (table.name, month, [], records)


@pytest.mark.parametrize("changes", [{}, {"gos": ""}, {"shipper": "12"}, {"last_day": LAST + timedelta(1)}])
def test_the_writer_refuses_what_the_reader_would_report(changes):
    with pytest.raises(Refused, match="row 2"):
        write_shippers(COMBINATIONS, FIRST, [RECORDS[0], replace(RECORDS[0], **changes)])


def test_damage_gives_a_report_and_a_workbook_that_was_cut_short_is_refused():
    random, data = Random(3), write_shippers(COMBINATIONS, FIRST, RECORDS)
    assert all(read(data[:size]).refused for size in range(0, len(data), 499))
    for whole in (data, CSV.encode()) * 60:
        found = read(damaged(whole, random))
        assert found.refused != bool(found.records)
        assert not found.refused or found.faults
