import pytest

from formats.tables.units import means
from tests.formats.tables.sample import column, refusal, remarks, rows_of

OTHERS = [
    *(
        "MCM",
        "mcm",
        "Mm³",
        "MNm3",
        "mio m³",
        "miljoen m³",
        "millions de m³",
        "x1000",
        "x 1.000 m³",
        "x10^6 m³",
        "10⁶ m³",
    ),
    *("1000 Nm³", "'000 m3", "km³", "dam³", "Sm³", "kWh", "GWh", "GJ", "m³/h", "MMscf", "%", "in thousands"),
]


@pytest.mark.parametrize("unit", OTHERS)
def test_any_unit_in_brackets_but_the_columns_own_is_refused(unit):
    message = refusal(f"code;count ({unit})\nA1;9\n")
    assert message.endswith(f"This column is read in m³(n), not in “{unit}”. Convert it.")


@pytest.mark.parametrize(
    "text",
    ["code;count {}\nA1;9\n", "code;count\n;{}\nA1;9\n", ";{}\ncode;count\nA1;9\n", "code;count;unit\nA1;9;{}\n"],
)
@pytest.mark.parametrize(
    "unit", ["MCM", "mio m³", "in miljoen m³", "millions de m³", "x1000", "x10^6 m³", "kWh", "m³/h"]
)
def test_another_unit_is_refused_wherever_it_is_stated(text, unit):
    assert f"read in m³(n), not in “{unit}”" in refusal(text.format(unit))


@pytest.mark.parametrize("title", ["Volumes in 1000 m³", "Volumes annuels (en millions de m³)", "Overzicht (x1000)"])
def test_a_title_states_the_unit_of_a_column_that_has_none(title):
    assert refusal(f"{title}\n\ncode;count\nA1;9\n").startswith("file, row 1: This column is read in m³(n)")
    assert column(f"{title}\n\ncode;count (m³)\nA1;9\n", "count") == [9]


@pytest.mark.parametrize("title", ["Stations above 5 miljoen m³", "Costs in kEUR", "Volumes in m³", "Made in 2025"])
def test_a_title_about_something_else_changes_nothing(title):
    assert column(f"{title}\n\ncode;count\nA1;9\n", "count") == [9]


@pytest.mark.parametrize(
    "header",
    [
        "count (Nm³/jaar)",
        "count [m3(n) per year]",
        "count (2025)",
        "count (vorig jaar)",
        "count in m³(n)",
        "count_m3",
        "count (normaal m³)",
    ],
)
def test_the_columns_own_unit_has_many_spellings(header):
    assert (column(f"code;{header}\nA1;9\n", "count"), remarks(f"code;{header}\nA1;9\n")) == ([9], [])


def test_the_same_quantity_in_another_unit_may_stand_beside_the_column():
    text = "code;count (kWh);count (m³)\nA1;99;9\n"
    assert rows_of(text) == [{"code": "A1", "count": 9}]
    assert "column “count (kWh)”: This column is not known" in remarks(text)[0]


@pytest.mark.parametrize("cell", ["9 bar", "9 m³/h", "€ 9", "9 MM", "9 MCM", "9 Mm³"])
def test_another_unit_in_a_cell_is_refused(cell):
    assert "row 2, column “count”" in refusal(f"code;count\nA1;{cell}\n")
    assert column("code;count\nA1;9 Nm³\n", "count") == [9]


@pytest.mark.parametrize("text", ["k", "M", "bushels"])
def test_what_may_be_a_unit_is_refused_too(text):
    assert f"“{text}” may be another unit" in refusal(f"code;count ({text})\nA1;9\n")


def test_a_column_of_plain_numbers_takes_no_factor():
    assert "plain numbers" in refusal("code;amount (x1000)\nA1;9\n")


@pytest.mark.parametrize(
    ("unit", "same", "others"),
    [
        ("EUR", "€|euro|EUR excl. 21% btw|€ HTVA", "kEUR|k€|M€|cent|USD|$"),
        ("bar", "barg|bar(g)|MOP", "mbar|kPa|psi|bara|bar abs"),
        ("bar(a)", "bar|bara|bar abs", "barg|mbar"),
        ("m³(n)/h", "Nm³/u|m3/h|m³ par heure", "m³/dag|m³/s|kW|1000 m³/h"),
        ("m³", "m3|kubieke meter", "Nm³|l|dm³"),
        ("mm", "DN|millimeter", "cm|inch|m|″"),
        ("°C", "ºC|graden Celsius", "K|°F"),
        ("%", "± %|procent|%, k=2", "‰|ppm"),
    ],
)
def test_each_unit_has_its_spellings(unit, same, others):
    assert [each for each in f"{same}|{others}".split("|") if means(each, unit)] == same.split("|")
