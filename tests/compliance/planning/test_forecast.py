"""The forecast as a pure function. Today is 25 December 2026, so it runs to the end of 2056."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given

from compliance.planning.forecast.costs import Totals, peak_years, per_year_and_dso
from compliance.planning.forecast.work import forecast
from compliance.rules import Agreement, Control, SeriesCheck, Status, assess
from tests.compliance.rules import registers
from tests.compliance.rules.builders import (
    TODAY,
    change,
    day,
    failed,
    pair,
    passed,
    placed,
    recalibration,
    register,
    revision,
    station,
)

PRICES = {"revision": Decimal(1000), "series_preparation": Decimal(20), "series_measurement": Decimal(3)}


def ahead(*rows, **options):
    return forecast(register(*rows, **options), day(TODAY))


def revisions(*rows):
    return [(str(each.day), each.serial, each.kind) for each in ahead(*rows).work if each.serial]


def checks(*rows, **options):
    return [str(each.day) for each in ahead(*rows, **options).work if not each.serial]


def costs(*rows):
    return per_year_and_dso(ahead(*rows).work, {"NORTH": PRICES, "SOUTH": PRICES | {"revision": Decimal(2000)}})


def test_a_lone_meter_is_revised_every_15_years_from_the_end_of_its_term():
    found = revisions(station(), placed("A", "2010-01-01"), recalibration("A", "2024-05-01"))
    assert found == [("2029-05-01", "A", "meter_control"), ("2044-05-01", "A", "meter_control")]


def test_what_is_overdue_is_done_today_and_its_term_runs_from_then():
    work = ahead(station(), placed("A", "2000-06-01")).work
    assert [str(each.day) for each in work] == ["2026-12-25", "2041-12-25", "2056-12-25"]
    assert work[0].due == date(2015, 6, 1)


def test_a_series_station_alternates_its_meters_and_one_revision_meets_two_obligations():
    assert revisions(*pair("2015-03-01")) == [
        ("2030-03-01", "A", "station_control"),
        ("2045-03-01", "B", "meter_control"),
    ]


def test_the_station_control_takes_the_meter_whose_own_term_ends_first():
    rows = station(series=True), placed("A", "2018-01-01"), placed("B", "2012-01-01", line="2")
    assert revisions(*rows) == [("2033-01-01", "B", "station_control"), ("2048-01-01", "A", "meter_control")]


def test_an_overdue_meter_of_an_overdue_series_station_is_one_revision():
    rows = station(series=True), placed("A", "2005-01-01"), placed("B", "1990-01-01", line="2")
    assert revisions(*rows)[:2] == [("2026-12-25", "B", "meter_control"), ("2035-01-01", "A", "meter_control")]


def test_both_meters_in_doubt_are_revised_by_the_deadline():
    assert revisions(*pair(), failed("2026-12-01")) == [
        ("2027-03-01", "A", "corrective"),
        ("2027-03-01", "B", "corrective"),
        ("2042-03-01", "A", "station_control"),
    ]


def test_series_checks_follow_the_interval_of_the_dso_of_their_day():
    rows = *pair(changes=[change("2029-01-01", dso="SOUTH")]), passed("2026-02-01")
    found = checks(*rows, agreements={"SOUTH": Agreement("calendar_year")})
    assert found == ["2027-02-01", "2028-02-01", *(f"{year}-12-31" for year in range(2029, 2057))]


def test_a_station_has_no_work_from_the_day_that_it_closes():
    rows = *pair(closed="2030-02-01"), passed("2026-02-01")
    assert (checks(*rows), revisions(*rows)) == (["2027-02-01", "2028-02-01", "2029-02-01"], [])


def test_losing_the_series_set_up_ends_the_checks_and_halves_the_terms_that_day():
    rows = *pair("2010-01-01", changes=[change("2028-01-01", series=False)]), revision("A", "2020-01-01")
    assert checks(*rows, passed("2026-02-01")) == ["2027-02-01"]
    assert [each[:2] for each in revisions(*rows)] == [
        *(("2028-01-01", "B"), ("2035-01-01", "A")),
        *(("2043-01-01", "B"), ("2050-01-01", "A")),
    ]


def test_gaining_a_series_set_up_starts_the_checks_a_year_later():
    rows = station(changes=[change("2028-06-01", series=True)]), *pair()[1:]
    assert checks(*rows)[:2] == ["2029-06-01", "2030-06-01"]


def test_a_meter_takes_its_revision_along_to_the_station_where_it_will_stand():
    rows = station("T"), station("S"), placed("A", "2013-01-01", "2030-01-01", at="T"), placed("A", "2030-01-01")
    assert [(str(each.day), each.station) for each in ahead(*rows).work] == [("2028-01-01", "T"), ("2043-01-01", "S")]


def test_this_years_volume_brings_an_exempt_station_into_scope_next_year():
    rows = station(volumes={2025: 5_000_000, 2026: 5_000_001}), placed("A", "2000-01-01")
    assert revisions(*rows)[0][0] == "2027-01-01"


def test_it_says_which_stations_it_leaves_out():
    exempt = station("E", volumes={2025: 5_000_000}), placed("A", "2000-01-01", at="E")
    result = ahead(*exempt, station("N"), station("U"), placed("B", None, at="U"), station("C", closed="2020-01-01"))
    assert result.work == []
    assert {each.station: each.why for each in result.left_out} == {"E": "exempt", "N": "no_meter", "U": "unknown_date"}


def test_an_unknown_term_is_no_gap_any_more_once_the_meter_is_revised():
    moves = [change("2030-01-01", dso="SOUTH")]
    rows = station(changes=moves), placed("A", None), Control("A", day("2026-12-01"), "in_service_check", "fail")
    assert {(each.dso, each.why) for each in ahead(*rows).left_out} == {("NORTH", "unknown_date")}


def test_each_cost_goes_to_the_bearer_and_at_the_price_of_its_day():
    moves = [change("2030-01-01", operator="dso"), change("2040-01-01", dso="SOUTH", metering_owner="tso")]
    found = costs(*pair(changes=moves), passed("2026-02-01"))
    assert found[2029, "NORTH"] == Totals(0, 1, 23, 0, 0)
    assert found[2030, "NORTH"] == Totals(1, 1, 3, 1020, 0)
    assert found[2045, "SOUTH"] == Totals(1, 1, 2003, 20, 0)
    assert (2045, "NORTH") not in found


def test_without_a_known_owner_or_operator_only_the_measuring_is_allocated():
    found = costs(*pair(operator="", metering_owner=""), passed("2026-02-01"))
    assert found[2030, "NORTH"] == Totals(1, 1, 3, 0, 1020)


def test_peaks_are_the_three_dearest_years_above_the_average():
    def peaks(*amounts):
        return peak_years({year: Totals(unallocated=Decimal(each)) for year, each in enumerate(amounts, 2030)})

    assert peaks(0, 7, 9, 0, 8, 6, 0) == [2032, 2034, 2031]
    assert peaks(1, 9, 1) == [2031]
    assert peaks(5, 5, 5) == []


def with_work(facts, work):
    return replace(
        facts,
        controls=[*facts.controls, *(Control(each.serial, each.day, "revision") for each in work if each.serial)],
        series_checks=[*facts.series_checks, *(SeriesCheck(w.station, w.day) for w in work if not w.serial)],
    )


def recorded_by(facts, as_of):
    """Work and a year of build cannot lie ahead, but closings, changes and placements can."""
    controls, checks = ([each for each in own if each.date <= as_of] for own in (facts.controls, facts.series_checks))
    meters = [each for each in facts.meters if (each.year_built or 0) <= as_of.year]
    return replace(facts, meters=meters, controls=controls, series_checks=checks)


@registers.seeded(60)
@given(registers.registers, registers.days)
def test_doing_the_forecast_work_keeps_every_station_from_being_overdue(facts, as_of):
    facts = recorded_by(facts, as_of)
    result = forecast(facts, as_of)
    done, end = with_work(facts, result.work), date(result.years[-1], 12, 31)
    # Whatever is missed stays overdue until later work or a change ends that, so look on the eve of each.
    events = {*(each.day for each in result.work), *registers.DAYS, date(2025, 1, 1), date(2026, 1, 1)}
    for on in {as_of, end, *(each - timedelta(back) for each in events for back in (0, 1))}:
        if as_of <= on <= end:
            assert [each for each in assess(done, on) if each.status == Status.OVERDUE] == [], on


@registers.seeded(30)
@given(registers.registers, registers.days)
def test_no_revision_is_proposed_that_the_rules_do_not_ask_for_on_its_day(facts, as_of):
    # A check of that same day would count as made after the other meter's revision, and so clear this one.
    facts = recorded_by(facts, as_of - timedelta(1))
    work = forecast(facts, as_of).work
    for each in (each for each in work if each.serial):
        (without,) = assess(with_work(facts, [other for other in work if other != each]), each.day, [each.station])
        assert (each.kind, each.due) in {(own.kind, own.due) for own in without.obligations}
        assert each.due <= each.day
