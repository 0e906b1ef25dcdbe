"""The cases of tests/cases/faults that are hourly tables, each with its relatives."""

from datetime import datetime
from decimal import Decimal
from itertools import permutations

import pytest

from formats.hourly import READER
from formats.readings.summary import summarise
from tests.formats.hourly.tables import EAN, HEAD, errors, local_times, read, refusal, source, values
from tests.formats.tables.files import WORKBOOKS
from tests.paths import CASES, PUBLIC

FAULTS = CASES / "faults"
REAL = PUBLIC / "fluvius-portal-gas-hourly-dutch.csv"
DUTCH = (FAULTS / "fluvius-gas-dutch.csv").read_text("utf-8-sig")
ENERGY = {
    "10-26 01:00+02": Decimal("1.15"),
    "10-26 02:00+02": Decimal("2.3"),
    "10-26 02:00+01": Decimal("3.45"),
    "03-29 01:00+01": Decimal("4.6"),
}
NIGHT = [f"N;25/10/2026 0{hour}:00;{value}" for value, hour in enumerate((1, 2, 2, 3), 1)]


def in_french(text):
    header = "Du (date);Du (heure);Au (date);Au (heure);Code EAN;Compteur;Type de compteur;Registre;Volume;Unité"
    text = f"{header};Statut de validation;Pouvoir calorifique supérieur;Description\n" + text.split("\n", 1)[1]
    words = {"Afname": "Prélèvement", "Uitgelezen": "Relevée", "Definitief": "Définitif", "Voorlopig": "Provisoire"}
    for dutch, french in words.items():
        text = text.replace(dutch, french)
    return text


def all_as_text(text):
    rows = (line.split(";") for line in text.splitlines())
    return "\n".join(";".join(cell if cell.startswith("=") else f'="{cell}"' for cell in row) for row in rows)


@pytest.mark.parametrize("written", [str, in_french, all_as_text])
def test_a_word_in_the_calorific_column_costs_no_energy(written):
    readings = read(written(DUTCH))
    assert errors(readings) == []
    assert values(readings, "KWH") == ENERGY
    assert summarise(readings).totals == {"KWH": Decimal("11.5"), "MTQ": 1}


def test_a_word_among_calorific_values_refuses_its_row():
    readings = read("Node;Start;Nm3;Calorific value", "N;5/1/2026 6:00;1;11,5", "N;5/1/2026 7:00;2;high")
    assert [row for row, _message in errors(readings)] == [3]
    assert values(readings, "GCV") == {"01-05 06:00+01": Decimal("11.5")}


@pytest.mark.skipif(not REAL.exists(), reason="The real Dutch export is not in ../shared/public.")
def test_the_real_dutch_export_keeps_its_energy():
    readings = read(REAL.read_bytes())
    assert (readings.records, errors(readings)) == (116, [])
    assert summarise(readings).totals == {"KWH": Decimal("182.085"), "MTQ": Decimal("16.045")}


def test_an_ean_after_a_bare_equals_sign_is_read():
    readings = read((FAULTS / "ean-after-equals.csv").read_bytes())
    assert (readings.records, errors(readings), summarise(readings).totals) == (6, [], {"KWH": 5})
    assert {point.ean for point in readings.blocks[0].points} == {"200000000400000017"}


def test_a_value_without_a_unit_is_refused_at_its_column():
    (fault,) = (each for each in read((FAULTS / "hourly-no-unit.csv").read_bytes()).faults if each.level == "error")
    assert (fault.place.column, "unit of this column" in str(fault.message)) == ("Verbruik", True)


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [
        ("Datum;Verbruik", "{};1", "the node or the EAN"),
        ("Datum;Verbruik kWh", "{};1", "the node or the EAN"),
        ("Datum;EAN;Gasafname", f"{{}};{EAN};1", "the value, the volume or the energy"),
        ("Datum;EAN;Verbruik (GJ)", f"{{}};{EAN};1", "Convert it"),
        ("Moment;EAN;Verbruik kWh", f"{{}};{EAN};1", "the day on which"),
        ("Date;Station;Line;Volume", "{};101;1;1", "unit of this column"),
    ],
)
def test_an_hourly_table_that_lacks_a_column_is_told_what_it_lacks(header, row, cause):
    assert cause in refusal(header, *(row.format(f"5/1/2026 {hour}:00") for hour in (6, 7, 8)))


@pytest.mark.parametrize("workbook", WORKBOOKS)
def test_so_is_a_workbook(workbook):
    rows = [["Datum", "EAN", "Verbruik"], *([datetime(2026, 1, 5, hour), EAN, 1] for hour in (6, 7))]
    assert "unit of this column" in refusal(workbook({"Blad1": rows}))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("station;date;kind;amount", "101;{};revision;5"),
        ("station;line;serial;date", "101;1;A;{}"),
        ("station;date;verdict", "101;{};pass"),
        ("serial;date;kind", "A;{};revision"),
    ],
)
def test_a_register_table_with_times_of_day_stays_the_registers(header, row):
    assert not READER.recognises(source(header, *(row.format(f"5/1/2026 {hour}:00") for hour in (9, 10))))


def test_in_a_file_that_runs_newest_first_the_lower_two_oclock_is_the_first():
    readings = read((FAULTS / "october-newest-first.csv").read_bytes())
    assert list(values(readings).items())[2:4] == [("10-25 02:00+02", 999), ("10-25 02:00+01", 202)]
    assert [(fault.level, fault.place.row) for fault in readings.faults] == [("warning", 4)]


def test_only_the_two_true_orders_tell_the_hours_apart():
    for order in permutations(range(4)):
        readings = read(HEAD, *(NIGHT[index] for index in order))
        is_in_order = {order[0], order[3]} == {0, 3}
        assert len(errors(readings)) == (0 if is_in_order else 2), order


@pytest.mark.parametrize("place", [0, 5, 40, 47])
def test_two_oclock_rows_that_were_moved_in_an_orderly_file_are_refused(place):
    rows = [f"N;{start:%d/%m/%Y %H:%M};{value}" for value, start in enumerate(local_times("2026-10-24 06:00", 49))]
    pair = [rows.pop(20), rows.pop(20)]
    readings = read(HEAD, *rows[:place], *pair, *rows[place:])
    assert [row for row, message in errors(readings) if "twice" in message] == [place + 2, place + 3]
    assert len(values(readings)) == 47


def test_two_rows_alone_have_no_order():
    assert "twice" in refusal(HEAD, *NIGHT[1:3])


def test_quarter_hours_that_were_sorted_newest_first_are_refused():
    times = local_times("2026-10-25", 24, 15)
    rows = [f"{EAN};{start:%d/%m/%Y %H:%M};{value}" for value, start in enumerate(times)]
    readings = read("EAN;Start;kWh", *sorted(rows, key=lambda row: row.split(";")[1], reverse=True))
    assert (len(errors(readings)), len(values(readings, "KWH"))) == (8, 16)
