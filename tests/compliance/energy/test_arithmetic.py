"""The spec's figures, and the sum against one in fractions."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import floor
from random import Random

import numpy as np
import pytest

from common.gas_time import GAS, HOUR
from compliance.energy.arithmetic import Hours, Sum, Terms
from formats.readings import MISSING

START = GAS.start(date(2026, 11, 1))


def summed(energies, error, shape="step", start=START, flows=None, **terms):
    def millionths(values):
        return np.array([MISSING if each is None else int(Decimal(each) * 10**6) for each in values])

    hours = Hours(millionths(energies), millionths(energies), millionths(flows or [None] * len(energies)))
    return Sum(Terms(start, start + len(energies) * HOUR, shape, Decimal(error), **terms), hours)


@pytest.mark.parametrize(("shape", "total"), [("step", 94_833), ("ramp", 47_210)])
def test_240_hours_of_30000_kwh_at_minus_1_3_percent(shape, total):
    assert summed([30_000] * 240, "-1.3", shape).total == total


@pytest.mark.parametrize(("energies", "total"), [([1, 1, 1], -1), ([-1, -1, -1], 1), ([1, 1, "0.999999"], 0)])
def test_an_exact_half_rounds_away_from_zero_though_no_hour_is_a_finite_decimal(energies, total):
    assert summed(energies, "20").total == total  # each kWh gives −1/6


def test_each_gas_month_is_rounded_by_itself_and_ends_at_six_in_the_morning():
    found = summed([3, 3], "25", start=START - HOUR)  # −0.6 in each
    assert ([(each["month"], each["correction_kwh"]) for each in found.months], found.total) == (
        [("2026-10", -1), ("2026-11", -1)],
        -2,
    )


def test_a_month_without_data_has_no_figure_and_its_hours_still_move_the_ramp():
    found = summed([None, 1_375], "50", "ramp", start=START - HOUR)  # e is 37.5% in the second hour
    assert [(each["hours_without_data"], each["correction_kwh"]) for each in found.months] == [(1, None), (0, -375)]


def test_a_curve_is_read_at_each_known_flow_and_never_extended():
    flows = [50, 300, 900, None]  # 4%, 3%, 2%, and the mean
    found = summed([1_040, 1_030, 1_020, 1_025], "2.5", flows=flows, curve="100; 4\n500; 2")
    assert found.total == -(40 + 30 + 20 + 25)


@pytest.mark.parametrize(
    ("energies", "total", "typed"),
    [([None] * 3, -200, True), ([400, None, None], -200, True), ([100] * 3, -60, False), ([1_500, None], -300, False)],
)
def test_typed_energy_fills_only_what_the_hourly_data_lacks(energies, total, typed):
    found = summed(energies, "25", typed_months="2026; 11; 1000")
    assert (found.total, found.months[0]["typed"]) == (total, typed)
    assert found.layer()[0].tolist() == [-200_000 * (each or 0) for each in energies]


def test_a_month_is_split_where_the_station_changes_gos():
    goses = ((7, date(2026, 11, 1), date(2026, 11, 1)), (9, date(2026, 11, 3), date(2026, 11, 4)))
    (month,) = summed([125] * 96, "25", goses=goses).months
    assert [tuple(part.values()) for part in month["goses"]] == [(7, -600), (None, -600), (9, -1_200)]


@pytest.mark.parametrize("seed", range(20))
def test_any_month_equals_the_sum_in_fractions(seed):
    rng = Random(seed)
    error, shape = Decimal(rng.randint(-500_000, 500_000)) / 10_000, rng.choice(["step", "ramp"])
    energies = [rng.choice([None, Decimal(rng.randint(-(10**9), 10**12)) / 10**6]) for _ in range(rng.randint(9, 90))]
    exact = Fraction()
    for hour, energy in enumerate(energies):
        e = Fraction(error) / 100 * (Fraction(2 * hour + 1, 2 * len(energies)) if shape == "ramp" else 1)
        exact += Fraction(energy or 0) * (1 / (1 + e) - 1)
    assert summed(energies, error, shape).total == floor(abs(exact) + Fraction(1, 2)) * (1 if exact > 0 else -1)
