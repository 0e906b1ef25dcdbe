from datetime import date

from citygate.portal.report.figures.trend import Trend

MONTHS = [date(2026, month, 1) for month in (1, 2, 3)]
STATES = {"C": "compliant", "O": "overdue", "?": "no_records"}


def trend(*stations):
    """Each station is a letter per month, with a dash where it is not in scope."""
    months = [{m: ("A", STATES[x]) for m, x in zip(MONTHS, each, strict=True) if x != "-"} for each in stations]
    return [str(Trend(months, {"A"}).percent(month)) for month in MONTHS]


def test_only_what_happened_at_a_station_moves_the_trend():
    assert trend("CCC", "??O") == ["50.0", "50.0", "50.0"]
    assert trend("CCC", "?OC") == ["50.0", "50.0", "100.0"]
    assert trend("CCC", "OO-") == ["50.0", "50.0", "100.0"]


def test_a_station_without_records_in_the_last_month_counts_in_none():
    assert trend("OOO", "CC?") == ["0.0", "0.0", "0.0"]
    assert trend("???") == ["None"] * 3
