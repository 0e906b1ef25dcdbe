from fractions import Fraction

import pytest

from compliance.rules import Agreement, assess, compliance_rate
from tests.compliance.rules.builders import assessed, day, failed, obligation, pair, passed, placed, register, station


@pytest.mark.parametrize(
    ("kind", "serial", "on", "status"),
    [
        # Due on 1 June 2027; 60 days earlier is 2 April.
        ("series_check", None, "2027-04-01", "ok"),
        ("series_check", None, "2027-04-02", "due_soon"),
        ("series_check", None, "2027-06-01", "due_soon"),
        ("series_check", None, "2027-06-02", "overdue"),
        # Due on 1 March 2028; over the leap day, 365 days earlier is 2 March.
        ("station_control", None, "2027-03-01", "ok"),
        ("station_control", None, "2027-03-02", "due_soon"),
        ("station_control", None, "2028-03-01", "due_soon"),
        ("station_control", None, "2028-03-02", "overdue"),
        # Due on 1 March 2043.
        ("meter_control", "A", "2042-02-28", "ok"),
        ("meter_control", "A", "2042-03-01", "due_soon"),
        ("meter_control", "A", "2043-03-01", "due_soon"),
        ("meter_control", "A", "2043-03-02", "overdue"),
        # Due on 30 August 2026.
        ("corrective", "A", "2026-06-01", "due_soon"),
        ("corrective", "A", "2026-08-30", "due_soon"),
        ("corrective", "A", "2026-08-31", "overdue"),
    ],
)
def test_an_obligation_is_due_soon_within_its_warning_and_overdue_after_its_due_date(kind, serial, on, status):
    result = assessed(*pair("2013-03-01"), failed("2026-06-01"), on=on)
    assert obligation(result, kind, serial).status == status


def test_a_corrective_obligation_is_due_soon_however_long_its_period():
    result = assessed(*pair(), failed("2026-12-25"), agreements={"NORTH": Agreement(corrective_days=1000)})
    assert obligation(result, "corrective", "A").status == "due_soon"


def test_a_station_is_closed_exempt_overdue_incomplete_due_soon_or_ok_in_that_order():
    late, unknown = placed("L", "2000-01-01", line="4"), placed("U", None, line="3")
    soon, sound = placed("D", "2012-06-01", line="2"), placed("A", "2020-01-01")
    assert assessed(station(closed="2026-01-01", volumes={2025: 1}), late, unknown, soon, sound).status == "closed"
    assert assessed(station(volumes={2025: 1}), late, unknown, soon, sound).status == "exempt"
    assert assessed(station(), late, unknown, soon, sound).status == "overdue"
    assert assessed(station(), unknown, soon, sound).status == "incomplete"
    assert assessed(station(), soon, sound).status == "due_soon"
    assert assessed(station(), sound).status == "ok"


def test_a_series_station_with_no_meter_standing_is_incomplete_and_has_no_obligations():
    result = assessed(station(series=True), placed("A", "1990-01-01", "2026-01-01"))
    assert (result.status, result.obligations) == ("incomplete", ())


def test_a_left_out_series_check_alone_makes_a_station_incomplete():
    rows = placed("X", None, "2026-01-01", line="3"), placed("C", "2026-01-01", line="3"), passed("2026-06-01")
    assert assessed(*pair(), *rows).status == "incomplete"


def test_the_compliance_rate_is_the_share_of_in_scope_stations_that_are_ok_or_due_soon():
    counts = {"ok": 1, "due_soon": 2, "overdue": 4, "incomplete": 16, "exempt": 32, "closed": 64}
    assert compliance_rate(counts) == Fraction(3, 23)
    assert compliance_rate({"overdue": 1}) == 0


@pytest.mark.parametrize("counts", [{}, {"exempt": 3, "closed": 1}])
def test_there_is_no_compliance_rate_without_a_station_in_scope(counts):
    assert compliance_rate(counts) is None


def test_only_the_stations_asked_for_are_assessed_in_order_of_code():
    facts = register(station("C"), station("A"), station("B"))
    assert [each.station for each in assess(facts, day("2026-12-25"), only=["C", "A"])] == ["A", "C"]
    assert assess(facts, day("2026-12-25"), only=[]) == []
