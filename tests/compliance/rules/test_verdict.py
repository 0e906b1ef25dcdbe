from decimal import Decimal, localcontext

import pytest
from hypothesis import given
from hypothesis import strategies as st

from compliance.rules import deviation_percent, passes
from tests.compliance.rules.registers import seeded

MILLIONTHS = st.integers(1, 10**40)


def volume(millionths):
    return Decimal(f"{millionths}E-6")


@pytest.mark.parametrize(
    ("a", "b", "verdict", "shown"),
    [
        ("1000", "1000", True, "0.00"),
        ("8000", "8010", True, "0.13"),
        ("1000", "1009.96", True, "1.00"),
        ("1000", "1010", True, "1.00"),
        ("1234.5", "1246.8450", True, "1.00"),
        ("0.3", "0.303", True, "1.00"),
        ("1000", "1010.04", False, "1.004"),
        ("1000", "1010.05", False, "1.01"),
        ("1000", "1010.000001", False, "1.0000001"),
        ("1000", "990", False, "1.01"),
        ("5000", "5100", False, "2.00"),
        ("1", "3", False, "200.00"),
    ],
)
def test_up_to_one_percent_of_the_smaller_volume_passes_and_no_failure_shows_as_one_percent(a, b, verdict, shown):
    assert passes(Decimal(a), Decimal(b)) is verdict
    assert str(deviation_percent(Decimal(a), Decimal(b))) == shown


@pytest.mark.parametrize("function", [passes, deviation_percent])
@pytest.mark.parametrize(("a", "b"), [(0, 1), (1, 0), (0, 0), (-1, 1), (-100, -100)])
def test_a_volume_of_zero_or_less_is_an_input_error(function, a, b):
    with pytest.raises(ValueError, match="above zero"):
        function(Decimal(a), Decimal(b))


def test_the_callers_decimal_precision_does_not_change_the_verdict():
    with localcontext(prec=3):
        assert not passes(Decimal(1000), Decimal("1010.04"))
        assert str(deviation_percent(Decimal(1000), Decimal("1010.04"))) == "1.004"


@seeded(100)
@given(MILLIONTHS, st.integers(0, 2000))
def test_the_verdict_is_symmetric(smaller, excess):
    a, b = volume(smaller * 100_000), volume(smaller * (100_000 + excess))
    assert passes(a, b) == passes(b, a) == (excess <= 1000)
    assert deviation_percent(a, b) == deviation_percent(b, a)


@seeded(100)
@given(MILLIONTHS)
def test_the_verdict_is_exact_at_any_size(hundredth):
    smaller, limit, above = volume(100 * hundredth), volume(101 * hundredth), volume(101 * hundredth + 1)
    assert passes(smaller, limit)
    assert str(deviation_percent(smaller, limit)) == "1.00"
    assert not passes(smaller, above)
    assert deviation_percent(smaller, above) > 1
