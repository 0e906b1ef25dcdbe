from decimal import Decimal

import pytest

from formats.tables.kinds import Number, Whole, Year, YesNo
from tests.formats.tables.files import zipped
from tests.formats.tables.sample import DECIMAL, cause, column, refusal, value, warnings

WHOLE = Whole(0, 10**11)


@pytest.mark.parametrize(
    "cell",
    [
        *("1234567.5", "1234567,5", "1234567,500", "1.2345675E6", "1,2345675e+06", "+1234567.5", 1234567.5),
        *("1.234.567,5", "1,234,567.5", "1 234 567,5", "1\xa0234\u202f567.5", "1'234'567.5", "€ 1.234.567,50"),
    ],
)
def test_each_spelling_of_a_number_gives_the_same_value(cell):
    assert str(value(DECIMAL, cell)) == "1234567.5"


@pytest.mark.parametrize("cell", ["-12,5", "−12.5", "(12,50)", "12,50-", "-€ 12,50"])
def test_a_credit_may_be_written_as_accountants_do(cell):
    assert value(DECIMAL, cell) == Decimal("-12.5")


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("5.000.001", 5_000_001),
        ("1.000", 1000),
        ("1,000", 1000),
        ("5E6", 5_000_000),
        ("12,00", 12),
        (12.0, 12),
        ("0", 0),
    ],
)
def test_in_a_whole_number_column_marks_are_thousands(cell, number):
    assert value(WHOLE, cell) == number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        pytest.param("code;amount;price\n1;812.345;1,5\n2;7.5;\n", "812.345", id="column before file"),
        pytest.param("code;amount\n1;812.345\n2;7,5\n", "812345", id="column has a comma"),
        pytest.param("code;amount;price\n1;812.345;1,5\n", "812345", id="file has a comma"),
        pytest.param("code;amount;count\n1;812.345;5.000.001\n", "812345", id="file has thousands"),
        pytest.param('code,amount,price\n1,812.345,"1,5"\n', "812345", id="file before separator"),
        pytest.param("code,amount\n1,812.345\n", "812.345", id="comma as separator"),
        pytest.param('code,amount\n1,"812,345"\n2,"1\xa0234,5"\n', "812.345", id="proof with a no-break space"),
        pytest.param("code;amount\n1;0.345\n", "0.345", id="no thousands after a zero"),
        pytest.param("code;amount\n1;8123.456\n", "8123.456", id="no thousands after four digits"),
    ],
)
def test_column_then_file_then_separator_settle_three_decimals(text, number):
    assert column(text, "amount")[0] == Decimal(number)


@pytest.mark.parametrize("others", ["", "2;1,5\n3;1.5\n"])
def test_what_stays_ambiguous_is_refused_until_the_mark_is_given(others):
    text = f"code;amount\n1;812.345\n{others}"
    assert refusal(text).startswith("file, row 2, column “amount”: “812.345” can be read in two ways")
    assert "--decimal" in refusal(text)
    assert column(text, "amount", decimal="point")[0] == Decimal("812.345")
    assert column(text, "amount", decimal="comma")[0] == 812_345


def test_a_given_mark_does_not_overrule_a_file_that_proves_its_own():
    data = zipped({"a.csv": "code;amount\n1;812,345\n", "b.csv": "code;amount\n2;812.345\n3;7.5\n"})
    assert column(data, "amount", decimal="comma") == [Decimal("812.345"), Decimal("812.345"), Decimal("7.5")]


def test_a_given_mark_overrules_the_guess_from_the_separator():
    assert column('code,amount\n1,"812,345"\n', "amount", decimal="comma") == [Decimal("812.345")]


def test_a_typed_value_never_has_its_mark_taken_for_thousands():
    assert "two ways" in cause(DECIMAL, "812.345", typed=True, decimal_mark=",")


@pytest.mark.parametrize(
    ("kind", "cell", "small", "large"),
    [
        (DECIMAL, "7.500", "7.5", "7500"),
        (DECIMAL, "1,234", "1,2340", "1234"),
        (DECIMAL, "-20,000", "-20", "-20000"),
        (WHOLE, "5.000", "5", "5000"),
    ],
)
def test_a_typed_number_with_two_readings_is_asked_back_with_a_way_to_type_each(kind, cell, small, large):
    assert f"Type {small} if its mark is a decimal mark, or {large} if" in cause(kind, cell, typed=True)
    assert value(kind, small, typed=True) * 1000 == value(kind, large, typed=True) == int(large)


@pytest.mark.parametrize(
    ("kind", "cell", "number"),
    [(Number(7, -90, 90), "50.850", "50.85"), (Number(3, 0, 250), "1,013", "1.013"), (WHOLE, "7.500", "7500")],
)
def test_a_typed_number_is_not_asked_back_if_its_field_takes_only_one_reading(kind, cell, number):
    assert value(kind, cell, typed=True) == Decimal(number)


@pytest.mark.parametrize("cell", ["1.23.4", "12 34", "about 5", "NaN", "²", "1_000", float("inf"), Decimal("NaN")])
@pytest.mark.parametrize("kind", [DECIMAL, WHOLE])
def test_what_is_no_number_is_refused(kind, cell):
    assert "not a number" in cause(kind, cell)


def test_binary_noise_in_a_workbook_number_is_dropped():
    assert value(DECIMAL, 0.1 + 0.2) == Decimal("0.3")


@pytest.mark.parametrize(
    ("kind", "cell", "why"),
    [
        (Number(2, 0, 100), "1.2345", "more than 2 decimals"),
        (Number(2, 0, 100), "100.5", "outside the range"),
        (Number(2, 0, 100), "5%", "percentage"),
        (Whole(1, 100), "101", "outside the range"),
        (Whole(1, 100), 0.0, "outside the range"),
        (WHOLE, "48,5", "not a whole number"),
        (Year(), "2027", "not a year from 1920 to 2026"),
    ],
)
def test_a_number_that_does_not_fit_its_column_is_refused(kind, cell, why):
    assert why in cause(kind, cell)


def test_a_fraction_above_a_threshold_stays_above_it():
    kind = Whole(0, 10**11, round_up_from=10_000)
    assert value(kind, "5000000,2") == 5_000_001
    assert "rounded up" in warnings(kind, "5000000,2")


@pytest.mark.parametrize("cell", ["yes?", "-1", ".1", "<1", "maybe", "yes" + "." * 300 + "but"])
def test_a_doubtful_answer_is_not_yes(cell):
    assert "is not one of: yes, no" in cause(YesNo(), cell)
