from datetime import UTC, datetime

from tests import world
from tests.compliance.records.actions import check, control, page, rows, swap
from tests.pages import text_of


def case(*names):
    (row,) = rows("cases", "NOORD")
    return tuple(row[name] for name in names or ("status", "doubt_a", "doubt_b", "closed_on"))


def test_a_failed_check_opens_a_case_with_both_meters_the_deadline_and_the_remedy(noord):
    check(date="2026-11-01", volume_b="8080")
    assert rows("cases") == []
    shown = text_of(page(noord, "series-check", check(volume_b="8081")))
    assert case("status", "deadline") == ("open", "2027-03-01")
    for words in ("deadline 1 Mar 2027", "N-1 In doubt", "N-2 In doubt", "What would close it Swap one of the two"):
        assert words in shown
    assert rows("cases", "ZUID") == []


def test_a_swap_and_a_pass_against_the_new_meter_close_it_and_a_repeat_does_not(fleet):
    check(volume_b="8200")
    check(date="2026-12-02")
    assert case() == ("open", True, True, None)
    swap("2", "N-9", "2026-12-03")
    assert case() == ("open", True, False, None)
    assert case("remedy")[0].startswith("Pass a series check of N-1 against meter N-9: by our reading")
    proof = check(date="2026-12-04")
    assert case("status", "closed_on", "deadline", "remedy") == ("settled", "2026-12-04", None, None)
    world.api("TSO").delete(f"/api/v1/series-checks/{proof}/")
    assert case() == ("open", True, False, None)


def test_bench_work_closes_it_only_where_it_counts(fleet):
    check(volume_b="8200")
    control(serial="N-1", date="2026-12-05")
    control(serial="N-2", date="2026-12-06", accredited=False)
    control(serial="N-2", date="2026-12-07", kind="in_service_check", technique="spin test")
    assert case() == ("open", False, True, None)
    control(serial="N-2", date="2026-12-08", kind="recalibration")
    assert case() == ("settled", False, False, "2026-12-08")


def test_a_case_is_overdue_from_the_day_after_its_deadline(clock, fleet):
    check(volume_b="8200")
    check(date="2026-12-02")
    for day, status in ((1, "open"), (2, "overdue")):
        clock.move_to(datetime(2027, 3, day, 11, tzinfo=UTC))
        assert case("status") == (status,)


def test_at_an_exempt_station_a_case_has_no_deadline(fleet):
    world.load({"volumes": "station,year,volume\n101,2025,5000000"})
    check(volume_b="8200")
    assert case("status", "deadline") == ("open", None)


def test_voiding_the_failed_check_takes_its_case_away(fleet):
    world.api("TSO").delete(f"/api/v1/series-checks/{check(volume_b='8200')}/")
    assert rows("cases") == []
