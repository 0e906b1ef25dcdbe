import pytest

from compliance.rules import Meter
from tests.compliance.rules.builders import assessed, codes, failed, pair, passed, placed, station

MILD = {2025: 4_000_000}
SOUND = placed("A", "2020-01-01")


@pytest.mark.parametrize(("volume", "status"), [(0, "exempt"), (5_000_000, "exempt"), (5_000_001, "ok")])
def test_scope_takes_more_than_five_million(volume, status):
    assert assessed(station(volumes={2025: volume}), SOUND).status == status


@pytest.mark.parametrize(("on", "status"), [("2025-12-31", "ok"), ("2026-01-01", "exempt"), ("2027-01-01", "ok")])
def test_a_years_volume_decides_from_the_next_new_year(on, status):
    volumes = {2024: 6_000_000, 2025: 4_000_000, 2026: 6_000_000}
    assert assessed(station(volumes=volumes), SOUND, on=on).status == status


def test_a_year_without_a_volume_is_skipped():
    assert assessed(station(volumes={2018: 9_000_000, 2020: 1}), SOUND).status == "exempt"


@pytest.mark.parametrize("volumes", [{}, {2026: 1}])
def test_no_known_volume_is_in_scope_with_a_finding(volumes):
    result = assessed(station(volumes=volumes), SOUND)
    assert (result.status, codes(result), len(result.obligations)) == ("ok", ["unknown_volume"], 1)


def test_a_station_is_closed_from_its_closing_day_on():
    rows = station(closed="2026-06-01"), placed("A", "1990-01-01")
    assert assessed(*rows, on="2026-05-31").status == "overdue"
    result = assessed(*rows, on="2026-06-01")
    assert (result.status, result.obligations, result.findings) == ("closed", (), ())


def test_an_exempt_station_gets_a_finding_for_each_obligation_that_would_be_overdue():
    result = assessed(*pair("1990-01-01", volumes=MILD))
    assert (result.status, result.obligations) == ("exempt", ())
    assert codes(result) == ["exempt_overdue"] * 4
    assert [str(each.message).split(". ")[1] for each in result.findings] == [
        "In scope, the control of meter A would have been due on 2020-01-01",
        "In scope, the control of meter B would have been due on 2020-01-01",
        "In scope, the series check would have been due on 1991-01-01",
        "In scope, the station’s 15-year control would have been due on 2005-01-01",
    ]


def test_an_exempt_station_gets_no_finding_for_what_would_only_be_due_soon():
    assert codes(assessed(*pair(volumes=MILD), passed("2025-12-25"))) == []


@pytest.mark.parametrize("failed_on", ["2026-12-20", "2026-01-10"], ids=["in time", "late"])
def test_an_exempt_station_gets_one_finding_for_each_meter_in_doubt(failed_on):
    result = assessed(*pair(volumes=MILD), failed(failed_on))
    assert [(each.code, each.serial) for each in result.findings] == [
        ("exempt_in_doubt", "A"),
        ("exempt_in_doubt", "B"),
    ]
    assert (result.obligations, result.in_doubt) == ((), False)


def test_an_exempt_station_still_says_which_facts_could_hide_a_due_date():
    result = assessed(station(series=True, volumes=MILD), placed("?S-1", None))
    assert (result.status, codes(result)) == ("exempt", ["unknown_serial", "unknown_start", "unknown_series_start"])


def test_an_exempt_station_is_not_asked_about_terms_that_it_does_not_have():
    assert codes(assessed(station(volumes=MILD), SOUND, Meter("A", 2000))) == []
