from datetime import datetime
from decimal import Decimal

import pytest

from formats.readings import PointName, Status
from formats.tables.numbers import AMBIGUOUS
from formats.tables.writers import Output, to_csv, to_xlsx
from tests.formats.hourly.tables import EAN, HEAD, errors, local_times, read, refusal, values
from tests.formats.tables.files import xlsx, zipped

SIX, SEVEN = "01-05 06:00+01", "01-05 07:00+01"


def hours(header, *cells, **options):
    rows = (f"N;5/1/2026 {hour}:00;{cell}" for hour, cell in enumerate(cells, 6))
    return read(f"Node;Start;{header}", *rows, **options)


@pytest.mark.parametrize(
    ("spelling", "unit", "value"),
    [
        *((spelling, "D90", "1.5") for spelling in ("Nm³", "m3(n)", "M3 (N)", "m³n")),
        ("m³", "MTQ", "1.5"),
        ("KWH", "KWH", "1.5"),
        ("MWh", "KWH", "1500"),
        ("Wh", "KWH", "0.0015"),
    ],
)
def test_a_unit_stands_in_a_column_or_in_the_header(spelling, unit, value):
    tables = [hours("Waarde;Eenheid", f"1,5;{spelling}")]
    tables += [hours(form.format(spelling), "1,5") for form in ("Value {}", "Volume ({})", "Valeur [{}]", "{}")]
    tables.append(read("Node;Start;Value", f";;[{spelling}]", "N;5/1/2026 06:00;1,5"))
    assert [values(table, unit) for table in tables] == [{SIX: Decimal(value)}] * 6


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("Volume", "1", "unit of this column is not known"),
        ("Volume;Energy;Unit", "1;2;kWh", "unit of this column is not known"),
        ("Volume (1000 m³)", "1", "Convert it"),
        ("Energy GJ", "1", "Convert it"),
        ("kWh;GCV (MJ/m³)", "1;41", "Convert it"),
        ("Volume m³;Unit", "1;kWh", "not the one that the header gives"),
        ("Energy kWh;Energy MWh", "1;2", "same unit"),
        ("Unit", "kWh", "A column is missing: the value"),
        ("Value;Unit", "1;litre", "not a known unit"),
        ("kWh;Weight", "5;0", "not multiplied"),
        ("kWh;Weight", "5;-1", "not multiplied"),
        ("kWh", "1;5", "more cells than the header"),
    ],
)
def test_a_doubt_about_a_column_refuses_the_file(header, cell, cause):
    assert cause in refusal(f"Node;Start;{header}", f"N;5/1/2026 06:00;{cell}")


def test_values_are_already_weighted():
    readings = hours("Nm3;Gewicht", "50;0,5", "-20;-1", "0;0")
    assert list(values(readings).values()) == [50, -20, 0]
    assert list(values(readings, "WEIGHT").values()) == [Decimal("0.5"), -1, 0]


def test_a_bad_cell_refuses_only_its_row():
    cells = ["1;kWh;", "x;kWh;", "1;;", "1000000;MWh;", "1 m³;kWh;", "1;kWh;2", "1e99;kWh;", "999999999,999999;kWh;"]
    readings = hours("Value;Unit;Weight", *cells)
    assert [row for row, _ in errors(readings)] == [3, 4, 5, 6, 7, 8]
    assert list(values(readings, "KWH").values()) == [1, Decimal("999999999.999999")]
    assert readings.records == 8


def test_an_empty_value_is_missing_and_not_zero():
    readings = hours("Nm3;Status", "0;", ";Geen verbruik", "n/a;Validated", "0;No data", "7;No data")
    assert values(readings) == {SIX: 0}
    assert readings.blocks[0].status[0, :5].tolist() == [Status.RAW, 0, 0, 0, 0]
    assert [row for row, _ in errors(readings)] == [6]


def test_a_status_keeps_the_files_word():
    words = ["Uitgelezen", "Estimé", "niet gevalideerd", "Vérifié", "VALIDATED", "Raw", "Partly validated", "Rejected"]
    readings = hours("Nm3;Statut", *(f"1;{word}" for word in words))
    assert readings.blocks[0].status[0, :8].tolist() == [1, 1, 1, 2, 3, 1, 1, 0]
    assert readings.blocks[0].quality[0, :8].tolist() == [b"T1", b"T2", b"T3", b"T4", b"T5", b"", b"I2", b""]
    assert [row for row, _ in errors(readings)] == [9]


def test_an_hour_has_the_status_of_its_least_certain_value():
    rows = ["6:00;m3;Validated", "6:00;kWh;Read", "7:00;m3;Read", "7:00;m3;Validated"]
    readings = read("Node;Value;Start;Unit;Status", *(f"N;1;5/1/2026 {row}" for row in rows))
    assert readings.blocks[0].status[0, :2].tolist() == [Status.RAW, Status.VALIDATED]


def test_a_repeat_counts_once_and_a_contradiction_not_at_all():
    readings = read(HEAD, *(f"N;5/1/2026 {row}" for row in ("6:00;1", "7:00;2", "6:00;1,0", "7:00;3", "6:00;")))
    assert values(readings) == {SIX: 1}
    assert [row for row, message in errors(readings) if "different value" in message] == [3, 5]


def test_an_ambiguous_number_refuses_the_file_until_it_is_settled():
    readings = hours("Nm3", "1.234", "5")
    assert readings.refused
    assert [fault.code for fault in readings.faults] == [AMBIGUOUS]
    assert values(hours("Nm3", "1.234", "5", decimal="comma"))[SIX] == 1234
    assert values(hours("Nm3", "1.234", "5", decimal="point"))[SIX] == Decimal("1.234")
    assert values(hours("Nm3", "1.234", "5,5"))[SIX] == 1234
    assert values(hours("Nm3", "-1,234", "0,500"))[SIX] == Decimal("-1.234")


def test_float_noise_goes_silently_and_true_decimals_with_a_warning():
    rows = [["N", datetime(2026, 1, 5, hour), value] for hour, value in ((6, 0.1 + 0.2), (7, 1.234))]
    readings = read(xlsx({"A": [HEAD.split(";"), *rows]}))
    assert (values(readings), readings.faults) == ({SIX: Decimal("0.3"), SEVEN: Decimal("1.234")}, [])
    readings = hours("Nm3", "0,6666666667", "-0,6666666667")
    assert values(readings) == {SIX: Decimal("0.666667"), SEVEN: Decimal("-0.666667")}
    assert [str(fault.message) for fault in readings.faults] == ["Values in this column are rounded to 6 decimals."]
    assert values(hours("MWh", "0,123456789"), "KWH") == {SIX: Decimal("123.456789")}


def test_a_row_must_name_its_point():
    points = ["007;1", f"007;{EAN}", "008;", ";1", "007;", "007;5,41449E+17"]
    readings = read("Station;Line;Gas day;Hour;Nm3", *(f"{point};5/1/2026;1;1" for point in points))
    named = {PointName(station="007", line="1"), PointName(EAN, "007"), PointName(station="008")}
    assert set(readings.blocks[0].points) == named
    assert [row for row, _ in errors(readings)] == [5, 6, 7]
    assert "to which the lines belong" in refusal("Line;Start;Nm3", "1;5/1/2026 6:00;1")
    assert "the node or the EAN" in refusal("Start;Nm3", "5/1/2026 6:00;1")


def test_offtake_and_injection_are_kept_apart():
    rows = (f"N;5/1/2026 6:00;{row}" for row in ("1;Prélèvement", "2;Injection", "3;Other"))
    readings = read(f"{HEAD};Sens", *rows)
    assert (values(readings), values(readings, register="injection")) == ({SIX: 1}, {SIX: 2})
    assert errors(readings) == [(4, "“Other” is neither offtake nor injection.")]


def test_the_tables_of_an_archive_are_read_as_one():
    files = {"a.csv": f"{HEAD}\nN;5/1/2026 6:00;1\n", "b.csv": "Start,Nm3,Node\n2026-01-05 07:00,2,N\n", "c.txt": "Hi"}
    assert values(read(zipped(files))) == {SIX: 1, SEVEN: 2}
    assert "cut short" in refusal(zipped(files | {"a.csv": files["a.csv"] + "N;5/1"}))


def test_a_file_that_may_be_cut_says_so():
    text = f"{HEAD}\nN;5/1/2026 6:00;1\nN;5/1/2026 7:00;12".encode()
    assert "cut short" in refusal(text[:-5])
    assert "Check that it is complete" in str(read(text).faults[0])
    assert "no rows" in refusal(HEAD)


@pytest.mark.parametrize(
    "header",
    [
        "Station;Line;Start;Gas day;Hour;Volume m³(n);Calorific value kWh/m³(n);Energy kWh;Weight;Status",
        "Station;Meetlijn;Begin;Gasdag;Uur;Volume m³(n);Calorische waarde kWh/m³(n);Energie kWh;Gewicht;Status",
        "Station;Ligne;Début;Journée gazière;Heure;Volume m³(n);Pouvoir calorifique kWh/m³(n);Énergie kWh;Poids;Statut",
    ],
)
def test_the_portals_own_export_loads_again(header):
    figures = [Decimal("1.125"), Decimal("11.500"), Decimal("12.938"), Decimal("0.5")]
    starts = local_times("2026-10-24 06:00", 25)
    rows = [
        ["007", "1", each.isoformat(), starts[0].date(), hour, *figures, "Verified"]
        for hour, each in enumerate(starts, 1)
    ]
    table = Output("values", header.split(";"), rows)
    for data in (to_csv(table), to_xlsx([table])):
        readings = read(data)
        assert (readings.faults, readings.blocks[0].status.tolist()) == ([], [[Status.VERIFIED] * 25])
        for unit, figure in zip(("D90", "GCV", "KWH", "WEIGHT"), figures, strict=True):
            assert list(values(readings, unit, "007 · 1").values()) == [figure] * 25
