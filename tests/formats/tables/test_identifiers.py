from datetime import date

import pytest

from formats.tables.identifiers import Code, Gs1, Identifier
from tests.formats.tables.sample import cause, value, warnings

# Weights 3, 1, 3, ... over 54144900000012346 add up to 83, so the check digit is 7.
EAN = "541449000000123467"


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ("00731", "00731"),
        ("'00731", "00731"),
        ('="00731"', "00731"),
        (21105.0, "21105"),
        ("21105.0", "21105"),
        (123456789012345.0, "123456789012345"),
        ("8812345678901234567", "8812345678901234567"),
        ("12E45", "12E45"),
    ],
)
def test_a_serial_is_text(cell, text):
    assert value(Identifier(), cell) == text


@pytest.mark.parametrize("kind", [Identifier(), Gs1()])
@pytest.mark.parametrize(
    "cell", ["5.41449E+17", "5,41449E+17", 5.41449e17, 541449000000123467, "541449000000124000", "541449000000123456.0"]
)
def test_a_number_that_a_spreadsheet_rounded_is_refused_with_that_cause(kind, cell):
    assert "A spreadsheet has rounded this" in cause(kind, cell)


def test_a_serial_that_became_a_date_is_refused():
    assert "turned this into the date" in cause(Identifier(), date(2019, 3, 1))


def test_a_station_number_with_thousands_marks_is_refused():
    assert "written as an amount" in cause(Code(), "21.105")


def test_an_ean_may_be_written_in_groups():
    assert value(Gs1(), "54 1449 0000 0012 3467") == EAN
    assert warnings(Gs1(), EAN) == ""


def test_an_ean_has_18_digits():
    assert "18 digits" in cause(Gs1(), EAN[1:])


def test_a_wrong_check_digit_is_a_warning():
    assert "check digit" in warnings(Gs1(), EAN[:-1] + "3")


def test_an_ean_that_looks_rounded_gets_a_warning_even_if_its_check_digit_fits():
    # 54144900000012600 adds up to 70 by those weights, so its check digit is 0.
    assert "may have been rounded" in warnings(Gs1(), "541449000000126000")
