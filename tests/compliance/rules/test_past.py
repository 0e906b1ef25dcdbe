from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from common.rough_dates import RoughDate, earliest, latest
from compliance.rules import Accreditation, Agreement, Control, Measured, SeriesCheck, assess
from compliance.rules.consistency import conflicts
from compliance.rules.past import pasts
from tests.compliance.rules import registers
from tests.compliance.rules.builders import (
    TODAY,
    change,
    day,
    failed,
    pair,
    passed,
    placed,
    register,
    revision,
    station,
)

LATER = date(2026, 6, 1)


def past(*rows, entered=None, **options):
    (found,) = pasts(register(*rows, **options), day(TODAY), ["S"], entered and {"S": day(entered)})
    return found


def lapses(found):
    return [(x.kind, x.serial, str(x.due), x.done_on and str(x.done_on), x.ended_by) for x in found.lapses]


def years(found, first):
    """From that year to 2026."""
    return " ".join((found.years + ["no_records"] * 50)[2026 - first :: -1])


def test_checks_in_2022_and_2026_leave_one_lapse_and_no_records_before_them():
    found = past(*pair(), passed("2022-03-01"), passed("2026-02-01"))
    assert lapses(found) == [("series_check", None, "2023-03-01", "2026-02-01", "work")]
    assert years(found, 2020) == "no_records no_records on_time missed missed missed late"
    assert found.records_from == day("2022-03-01")


def test_a_list_of_only_the_last_work_shows_no_lapse_and_no_year_on_time_before_it():
    found = past(*pair("1990-01-01"), revision("A", "2019-05-01"), revision("B", "2018-05-01"), passed("2026-02-01"))
    assert found.lapses == []
    assert years(found, 1989) == "no_records " * 37 + "on_time"


def test_first_work_is_late_up_to_half_a_term_and_beyond_that_records_are_missing():
    assert lapses(past(*pair("2025-01-01"), passed("2026-07-02"))) == [
        ("series_check", None, "2026-01-01", "2026-07-02", "work")
    ]
    assert lapses(past(*pair("2025-01-01"), passed("2026-07-03"))) == []


@pytest.mark.parametrize("third_placed", ["2012-06-01", "2015-03-01", "2018-06-01"])
def test_a_line_that_the_first_check_left_out_hides_no_gap_after_that_check(third_placed):
    rows = *pair(), placed("C", third_placed, line="3"), passed("2026-02-01", "2:B", "3:C"), passed("2026-03-01")
    found = past(*rows, passed("2022-03-01"))
    assert lapses(found) == [("series_check", None, "2023-03-01", "2026-03-01", "work")]
    assert years(found, 2021) == "no_records no_records missed missed missed late"
    assert past(*rows).lapses == []


def test_a_station_that_entered_incomplete_was_so_from_the_first_sign_of_it():
    def states(found):
        return [(str(x.first), x.state) for x in found.periods[1:]]

    assert states(past(station(volumes={2024: 9_000_000}))) == [("2024-01-01", "incomplete")]
    assert states(past(station(volumes={}))) == [(TODAY, "incomplete")]
    assert [x.state for x in past(station(), placed("A", None)).periods] == ["incomplete"]

    revised = station(), placed("A", None), revision("A", "2026-10-01")
    assert [x.state for x in past(*revised).periods] == ["no_records", "compliant"]
    found = past(*revised, entered="2026-06-01")
    assert [x.state for x in found.periods] == ["incomplete", "compliant"]
    assert found.records_from == day("2026-10-01")


def test_doing_the_work_does_not_wipe_out_a_lapse_that_the_register_has_seen():
    rows = station(), placed("A", "2000-06-01")
    assert lapses(past(*rows)) == [("meter_control", "A", "2015-06-01", None, None)]
    assert lapses(past(*rows, revision("A", "2026-10-01"))) == []
    assert lapses(past(*rows, revision("A", "2026-10-01"), entered="2026-10-01")) == [
        ("meter_control", "A", "2015-06-01", "2026-10-01", "work")
    ]


@pytest.mark.parametrize(
    ("fields", "rows", "ending", "results"),
    [
        ({}, [placed("A", "2008-06-01"), revision("A", "2024-03-01")], "work", "missed late on_time"),
        ({}, [placed("A", "2008-06-01", "2024-03-01"), placed("B", "2024-03-01")], "swap", "missed late on_time"),
        ({"closed": "2024-03-01"}, [placed("A", "2008-06-01")], "closing", "missed missed not_in_scope"),
    ],
)
def test_a_late_control_says_how_it_ended(fields, rows, ending, results):
    found = past(station(**fields), *rows)
    assert lapses(found) == [("meter_control", "A", "2023-06-01", "2024-03-01", ending)]
    assert years(found, 2022).startswith(f"on_time {results}")


def test_work_on_the_due_date_is_in_time_and_on_the_next_day_a_day_late():
    assert past(*pair("2025-03-01"), passed("2026-03-01")).lapses == []
    found = past(*pair("2025-03-01"), passed("2026-03-02"))
    assert lapses(found) == [("series_check", None, "2026-03-01", "2026-03-02", "work")]
    assert found.years[0] == "late"
    assert past(station(), placed("A", "2010-03-01", "2025-03-02"), placed("B", "2025-03-02")).lapses == []


def test_corrective_work_lapses_after_90_days_and_a_failure_marks_its_year():
    rows = *pair("2024-06-01"), failed("2025-05-01"), revision("A", "2025-06-01"), passed("2026-04-01")
    found = past(*rows, revision("B", "2025-09-01"))
    assert lapses(found) == [("corrective", "B", "2025-07-30", "2025-09-01", "work")]
    assert years(past(*rows, revision("B", "2025-07-30")), 2024) == "on_time failed on_time"


def test_exempt_years_cut_a_lapse_in_two():
    volumes = {1950: 9_000_000, 2021: 1_000_000, 2023: 9_000_000}
    found = past(station(volumes=volumes), placed("A", "2005-06-01"), revision("A", "2024-03-01"))
    assert lapses(found) == [
        ("meter_control", "A", "2020-06-01", "2022-01-01", "exemption"),
        ("meter_control", "A", "2020-06-01", "2024-03-01", "work"),
    ]
    assert found.lapses[1].overdue_from == day("2024-01-01")
    assert years(found, 2020) == "missed missed not_in_scope not_in_scope late on_time on_time"


def test_a_change_of_set_up_or_of_dso_can_end_a_lapse():
    found = past(*pair(changes=[change("2024-01-01", series=False)]), passed("2022-03-01"))
    assert lapses(found) == [("series_check", None, "2023-03-01", "2024-01-01", "set_up")]
    rows = *pair(changes=[change("2026-06-01", dso="SOUTH")]), passed("2025-03-01")
    found = past(*rows, agreements={"SOUTH": Agreement("calendar_year")})
    assert lapses(found) == [("series_check", None, "2026-03-01", "2026-06-01", "agreement")]
    assert [(str(x.first), x.state, x.dso) for x in found.periods[-2:]] == [
        ("2026-03-02", "overdue", "NORTH"),
        ("2026-06-01", "compliant", "SOUTH"),
    ]


def test_a_rough_date_counts_from_its_earliest_day_and_marks_the_lapse():
    checks = (SeriesCheck("S", RoughDate.whole_year(year)) for year in (2022, 2023, 2025, 2026))
    found = past(*pair(), *checks)
    assert lapses(found) == [("series_check", None, "2024-01-01", "2025-01-01", "work")]
    assert found.lapses[0].rough


def untidy(random):
    """A generated register with rough dates, declared checks, accepted causes, a bench's periods and hourly data."""
    facts, share = registers.random_register(random), random.choice([0, 0.3])

    def blur(moment):
        is_rough = moment and random.random() < share
        return RoughDate.around(moment, random.choice(["month", "quarter", "year"])) if is_rough else moment

    def check(each):
        accepted = random.choice([None, *registers.RECENT_DAYS[3:]])
        return replace(each, date=blur(each.date), declared=random.random() < 0.1, cause_accepted_on=accepted)

    hours = Measured(Decimal(6_000_000), 5_000, False, date(2024, 9, 1), date(2024, 8, 20))
    blurred = replace(
        facts,
        stations=[replace(x, measured=random.choice([{}, {2024: hours}])) for x in facts.stations],
        placements=[
            replace(x, installed_on=blur(x.installed_on), removed_on=blur(x.removed_on)) for x in facts.placements
        ],
        controls=[replace(x, date=blur(x.date), bench=random.choice(["", "Lab"])) for x in facts.controls],
        series_checks=list(map(check, facts.series_checks)),
        accreditations=[Accreditation("lab", date(2010, 1, 1), date(2024, 4, 1))],
    )
    return facts if any(conflicts(blurred)) else blurred


def assert_agrees(facts, found, on):
    for own, assessed in zip(found, assess(facts, on), strict=True):
        running = [x for x in own.lapses + own.unrecorded if x.overdue_from <= on < (x.done_on or date.max)]
        overdue = [x for x in assessed.obligations if x.status == "overdue"]
        # The true end of an unrecorded wait is a lapse with a due date of its own.
        waits = [x.kind for x in own.unrecorded if x in running and x.kind == "series_check"]
        running = [x for x in running if x in own.unrecorded or x.kind not in waits]
        assert {(x.kind, x.serial, x.due) for x in running} == {(x.kind, x.serial, x.due) for x in overdue}, on
        assert len(running) == len(overdue)
        (period,) = (x for x in own.periods if x.first <= on < x.until)
        states = {"ok": "compliant", "due_soon": "compliant", "exempt": "not_in_scope", "closed": "not_in_scope"}
        if period.state == "no_records":
            assert on < LATER
            assert assessed.status not in ("exempt", "closed")
        else:
            assert period.state == states.get(assessed.status, assessed.status), on


def days_of_note(facts, found):
    """The days around every date in the facts and in the result, and one in each year."""
    dates = [x.date for x in (*facts.controls, *facts.series_checks)]
    dates += [end for x in facts.placements for end in (x.installed_on, x.removed_on) if end]
    dates += [end for own in found for x in own.lapses + own.unrecorded for end in (x.overdue_from, x.done_on) if end]
    near = {*registers.DAYS, *map(earliest, dates), *map(latest, dates), LATER}
    days = {each + timedelta(shift) for each in near for shift in (-1, 0)}
    return sorted(x for x in days | {date(year, 1, 1) for year in range(1984, 2027)} if x <= LATER)


def test_the_past_agrees_with_the_assessment_wherever_something_changes():
    seen = set()
    for seed in range(40):
        facts = untidy(Random(seed))
        found = list(pasts(facts, LATER))
        seen |= {each for own in found for x in own.lapses for each in (x.kind, x.ended_by)}
        for on in days_of_note(facts, found):
            assert_agrees(facts, found, on)
    assert seen >= {"corrective", "meter_control", "series_check", "station_control"}
    assert seen >= {"work", "swap", "closing", "exemption", "set_up", None}


@pytest.mark.parametrize("seed", range(100, 104))
def test_the_past_agrees_with_the_assessment_on_every_day(seed):
    facts, first = untidy(Random(seed)), date(2023, 1, 1)
    found = list(pasts(facts, LATER))
    for days in range((LATER - first).days + 1):
        assert_agrees(facts, found, first + timedelta(days))


def test_doubt_follows_a_meter_from_another_station():
    elsewhere = (
        station("T"),
        placed("A", "2020-01-01", "2025-02-01", at="T"),
        Control("A", day("2025-01-01"), "revision", "fail"),
    )
    found = past(station(), placed("A", "2025-06-01"), *elsewhere)
    assert lapses(found) == [("corrective", "A", "2025-04-01", None, None)]
    assert found.lapses[0].overdue_from == day("2025-06-01")
