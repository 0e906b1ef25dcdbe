from decimal import Decimal
from fractions import Fraction

import pytest

from compliance.planning.forecast.work import forecast
from compliance.rules import Measured, assess, projection, reasons
from compliance.rules.expiry import expiry_days
from tests.compliance.rules.builders import assessed, codes, day, due, placed, register, station

SOUND = placed("A", "2020-01-01")


def whole(year, volume):
    passed = day(f"{year}-12-31") if Decimal(volume) > 5_000_000 else None
    return {year: Measured(Decimal(volume), 8760, True, day(f"{year}-12-31"), passed)}


def part(last_day, volume, passed_on=None):
    return {day(last_day).year: Measured(Decimal(volume), 7000, False, day(last_day), day(passed_on))}


PASSED = part("2026-11-30", "5400000", "2026-11-10")


@pytest.mark.parametrize(
    ("entered", "measured", "on", "status", "found"),
    [
        ({}, whole(2025, "5000000"), "2026-01-01", "exempt", []),
        ({}, whole(2025, "5000000.01"), "2026-01-01", "ok", []),
        ({}, whole(2025, "1"), "2025-12-31", "ok", ["unknown_volume"]),
        ({2024: 9_000_000}, whole(2025, "1"), "2026-06-01", "exempt", []),
        ({2025: 9_000_000}, whole(2025, "1"), "2026-06-01", "ok", []),
        ({2025: 1}, whole(2025, "9000000"), "2026-06-01", "exempt", ["exempt_against_data"]),
        ({2025: 1}, whole(2024, "9000000"), "2026-06-01", "exempt", []),
        # A partial year never exempts,
        ({}, part("2025-12-31", "1"), "2026-06-01", "ok", ["unknown_volume"]),
        ({2024: 9_000_000}, part("2025-12-31", "1"), "2026-06-01", "ok", []),
        # and brings into scope from the day that it passes, until a later year tells.
        ({2025: 1}, PASSED, "2026-11-09", "exempt", []),
        ({2025: 1}, PASSED, "2026-11-10", "ok", []),
        ({}, PASSED, "2026-11-10", "ok", []),
        ({2025: 1}, PASSED | part("2027-12-31", "1"), "2028-06-01", "ok", []),
        ({2025: 1}, PASSED | whole(2027, "1"), "2028-01-01", "exempt", []),
        # A volume entered for that same year takes over once the year has ended.
        ({2025: 1, 2026: 1}, PASSED, "2026-12-31", "ok", []),
        ({2025: 1, 2026: 1}, PASSED, "2027-01-01", "exempt", ["exempt_against_data"]),
    ],
)
def test_which_volume_decides(entered, measured, on, status, found):
    result = assessed(station(volumes=entered, measured=measured), SOUND, on=on)
    assert (result.status, codes(result)) == (status, found)


def test_a_station_that_comes_into_scope_has_the_due_dates_of_its_meters_at_once():
    rows = station(volumes={2025: 1}, measured=PASSED), placed("A", "2010-01-01")
    result = assessed(*rows, on="2026-11-10")
    assert (result.status, due(result, "meter_control", "A")) == ("overdue", "2025-01-01")
    assert forecast(register(*rows), day("2026-06-01")).work[0].day == day("2026-11-10")


def test_an_assessment_expires_on_the_day_of_passing():
    facts, on = register(station(volumes={}, measured=PASSED), SOUND), day("2026-06-01")
    assert expiry_days(facts, on, assess(facts, on)) == {"S": day("2026-11-10")}


@pytest.mark.parametrize(
    ("entered", "measured", "ending"),
    [
        ({2025: 6_000_000}, {}, "6000000 m³(n) in 2025, more than 5000000 (annex 2, §1)."),
        ({2025: 6_000_000}, PASSED, "in 2025, more than 5000000 (annex 2, §1). That volume was entered."),
        ({2025: 6_000_000}, whole(2025, "12.5"), "was entered, and goes before the 12.5 m³(n) of the hourly data."),
        ({2025: 6_000_000}, part("2025-12-31", "7"), "The hourly data has 7 m³(n) for a part of that year."),
        ({}, whole(2025, "5000000.01"), "(annex 2, §1). That is the sum of a complete year of hourly data."),
        (
            {2025: 1},
            PASSED,
            "its hourly data for 2026 passed 5000000 m³(n), the threshold of annex 2, §1, on 2026-11-10. "
            "Counting a part of a year is our reading.",
        ),
    ],
)
def test_the_reason_says_which_volume_was_used(entered, measured, ending):
    assert str(reasons.scope("ok", None, entered, day("2026-12-25"), measured)).endswith(ending)


def test_the_projection_follows_growth_but_not_a_cold_january():
    def projected(so_far, months, earlier):
        covered = dict.fromkeys(months, Fraction(1))
        return projection.projected(Decimal(so_far), covered, Decimal(earlier), projection.HEATING_YEAR)

    assert projected(720_000, [1], 4_500_000) == 4_500_000
    # 30% more in January: 936,000 + 0.84 × (936,000 + 0.84 × 4,500,000). Scaled up, it would be 5,850,000.
    assert projected(936_000, [1], 4_500_000) == 4_897_440
    # 4,400,000 + 0.34 × (4,400,000 + 0.34 × 1,000,000)
    assert projected(4_400_000, range(1, 10), 1_000_000) == 6_011_600
    assert projected(675_000, [12], 4_500_000) == 4_500_000
