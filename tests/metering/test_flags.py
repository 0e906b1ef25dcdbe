from datetime import date

import pytest

from core.scope import unscoped
from metering.models import Flag
from stations.models import Placement
from tests.metering.reviewing import edit, flags, hour, varying
from tests.metering.storing import point, store

DAY = "2026-10-24"


@pytest.fixture(autouse=True)
def as_the_system(fleet):
    with unscoped():
        yield


def test_energy_may_be_off_by_what_rounding_explains_and_no_more():
    # 1000 × 11.5 may be off by 11.5 × 0.005 + 1000 × 0.00005 + 0.005 = 0.1125. With a weight of 0.5, volume and
    # energy were rounded twice: 11.5 × 0.0075 + 0.05 + 0.0075 = 0.14375.
    cases = [(1, "11500.11"), (1, "11499.89"), ("0.5", "11500.14"), (1, None), (-1, "-11500.11")]
    for day, (weight, energy) in enumerate(cases, 1):
        volume = -1000 if weight == -1 else 1000
        store(point("101", "1"), f"2026-10-0{day}", D90=[volume], GCV=["11.5"], KWH=[energy], WEIGHT=[weight])
    assert flags("energy") == []

    energies = ["11500.12", "11499.85", 11500]
    store(point("101", "1"), DAY, D90=[1000] * 3, GCV="11.5", KWH=energies, WEIGHT=[1, "0.5", 1])
    why = "Furthest off in hour 2 of gas day 2026-10-24: 11499.85 kWh, where 1000 m³(n) × 11.5 kWh/m³(n) gives 11500.00 kWh."  # noqa: E501
    assert flags("energy") == [("1", hour(DAY, 1), hour(DAY, 3), 2, why)]


def test_six_equal_hours_are_stuck_also_over_a_months_end_but_five_or_zeros_are_not():
    store(point("101", "1"), "2026-09-30", D90=[7] * 5 + [0] * 18 + [9])
    store(point("101", "1"), "2026-10-01", D90=[9] * 4 + [None, 9])
    assert flags("stuck") == []
    store(point("101", "1"), "2026-09-30", D90=[None] * 22 + [9])
    why = "9 m³(n) for 6 hours on end, from hour 23 of gas day 2026-09-30."
    assert flags("stuck") == [("1", hour("2026-09-30", 23), hour("2026-10-01", 5), 6, why)]


def test_hours_are_missing_between_a_lines_first_and_last_data_until_the_station_closes():
    line = point("101", "1")
    store(line, DAY, D90=[None, 1, None, 2])
    assert flags() == [("1", hour(DAY, 3), hour(DAY, 4), 1, "No value for hour 3 of gas day 2026-10-24.")]

    # What is left of the 25-hour day, and then October's 7 days and November's 30.
    store(line, DAY, D90=[None, None, 5])
    store(line, "2026-12-01", KWH=[1])
    why = "No values for 909 hours, from hour 5 of gas day 2026-10-24."
    assert flags() == [("1", hour(DAY, 5), hour("2026-12-01", 1), 21 + 37 * 24, why)]
    edit(line.station, closed_on=date(2026, 10, 25))
    assert [flag[1:4] for flag in flags()] == [(hour(DAY, 5), hour("2026-10-25", 1), 21)]


def test_flow_is_flagged_on_the_days_on_which_the_register_has_no_meter_on_the_line():
    store(point("101", "1"), "2026-10-23", "2026-10-25", D90=[*varying(24), 0, 5, -8, 0, *[0] * 21, 3])
    placement = Placement.objects.get(meter__serial="N-1")
    assert flags() == []
    edit(placement, removed_on=date(2026, 10, 24))
    why = "The register has no meter on this line. The highest flow is -8 m³(n), in hour 3 of gas day 2026-10-24."
    assert flags() == [("1", hour(DAY, 2), hour("2026-10-25", 2), 3, why)]
    edit(placement, removed_on=None)
    assert flags() == []


def test_the_lines_together_may_reach_the_capacity_but_not_pass_it():
    store(point("101", "1"), DAY, D90=[600, 601, 1_200])
    store(point("101", "2"), DAY, D90=[400, "400.5", -300])
    assert flags() == []
    edit(point("101").station, capacity=1_000)
    why = "The highest flow is 1001.5 m³(n), in hour 2 of gas day 2026-10-24. The capacity is 1000 m³(n)/h."
    assert flags() == [(None, hour(DAY, 2), hour(DAY, 3), 1, why)]


def test_a_fault_that_is_back_within_72_hours_is_one_flag_which_keeps_its_id():
    edit(point("101").station, capacity=1_000)
    store(point("101", "1"), "2026-01-01", "2026-02-28", D90=[2_000, *varying(23)] * 59)
    assert [flag[1:4] for flag in flags()] == [(hour("2026-01-01", 1), hour("2026-02-28", 2), 59)]
    first = Flag.objects.get().pk

    store(point("101", "1"), "2026-03-01", "2026-03-07", D90=[*varying(49), 2_000, *varying(73), 2_000])
    assert [flag[1:4] for flag in flags()] == [
        (hour("2026-01-01", 1), hour("2026-03-03", 3), 60),
        (hour("2026-03-06", 4), hour("2026-03-06", 5), 1),
    ]
    assert Flag.objects.earliest("start").pk == first
