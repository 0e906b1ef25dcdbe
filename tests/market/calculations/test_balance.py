import random
from datetime import date

import pytest

from common.gas_time import GAS
from market.calculations.balance import estimates, hourly_balance, hourly_grf
from market.calculations.coverage import Coverage, coverage
from market.calculations.exact import ONE, added, as_decimal, divide, share
from market.calculations.factors import Round, bottom_up, grf_round, kcf, rlp0, top_down
from market.calculations.monthly import Month, allocate_month, rlp1
from tests.market.calculations.oracle import shared

DAYS = {23: date(2026, 3, 28), 24: date(2026, 6, 1), 25: date(2026, 10, 24)}


def series(chance, count, low, high):
    return [chance.randint(low, high) for _ in range(count)]


def test_rounding_is_half_up_and_exact_at_any_size():
    assert [divide(each, 10) for each in (4, 5, 15, 25, -4, -5, -25)] == [0, 1, 2, 3, 0, -1, -3]
    assert divide(5, -10) == -1
    assert str(as_decimal(10**40 + 1)) == "1" + "0" * 38 + ".01"


def test_the_last_hundredths_go_by_largest_remainder_and_then_by_order():
    assert share([100, -100, 2, 0], [1, 1, 1]).tolist() == [[34, 33, 33], [-34, -33, -33], [1, 1, 0], [0, 0, 0]]
    assert share([10], [0, 3, 4]).tolist() == [[0, 4, 6]]  # 4.29 and 5.71
    assert share([7, 7], [[0, 0], [1, 0]]).tolist() == [[0, 0], [7, 0]]


@pytest.mark.parametrize("total_bits", [3, 30, 49, 50, 53, 56, 63, 64, 100])
def test_shares_are_those_of_exact_fractions_on_both_sides_of_every_overflow(total_bits):
    chance = random.Random(total_bits)
    for weight_bits in (1, 20, 40, 53, 54, 55, 56, 57, 60, 63, 64, 100):
        for lowest in (0, 2**weight_bits - 2, -(2**weight_bits)):
            totals = series(chance, 6, -(2**total_bits), 2**total_bits)
            rows = [series(chance, 5, lowest, 2**weight_bits) for _ in totals]
            assert share(totals, rows).tolist() == [shared(*each) for each in zip(totals, rows, strict=True)]
            assert share(totals, rows[0]).tolist() == [shared(total, rows[0]) for total in totals]


@pytest.mark.parametrize("hours", DAYS)
@pytest.mark.parametrize("most", [100, 10**10, 2**62])
def test_each_hour_sums_to_infeed_plus_production(hours, most):
    chance, count = random.Random(hours), GAS.length(DAYS[hours])
    infeed, production = series(chance, count, 0, most), series(chance, count, 0, most)
    metered, volumes = [series(chance, 7, 0, most // 4) for _ in infeed], series(chance, 7, 0, 10**12)
    allocated = hourly_balance(infeed, production, metered, volumes).allocated.tolist()
    assert len(allocated) == hours
    for fed, made, used, found in zip(infeed, production, metered, allocated, strict=True):
        assert sum(found) == fed + made
        assert found == added([used, shared(fed + made - sum(used), volumes)], 7)
    assert coverage(sum(map(sum, allocated)), sum(infeed), sum(production), signed=True) == Coverage(ONE, 0)


def test_without_volumes_rlp0_is_a_residue():
    balance = hourly_balance([1000, 100], [50, 0], [[200], [300]], [0])
    assert (balance.allocated.tolist(), balance.residues.tolist()) == ([[200], [300]], [850, -200])


def test_mia_2_1_shares_by_volume_times_profile_times_kcf():
    """In the first hour 100 × 0.2 × 1.5 + 50 × 0.1 × 2 = 40 kWh and 100 × 0.1 × 2 = 20 kWh, for 90 kWh."""
    weights = estimates(
        [([[10_000, 0]] * 2, [2, 0], [ONE * 3 // 2, ONE]), ([[5_000, 10_000]] * 2, [1, 0], [2 * ONE, ONE])]
    )
    balance = hourly_balance([9_500, 700], [500, 0], [[0, 1_000], [0, 0]], weights)
    assert balance.allocated.tolist() == [[6_000, 4_000], [0, 0]]
    assert balance.residues.tolist() == [0, 700]
    assert hourly_grf(balance.rlp0, weights, scale=10) == [150_000_000, None]


def test_kcf_is_real_over_standard_and_a_tenth_without_demand():
    assert [kcf(real, 3) for real in (2, 3, 0, -5)] == [66_666_667, ONE, 10_000_000, 10_000_000]
    with pytest.raises(ValueError, match="above zero"):
        kcf(1, 0)


def test_a_later_round_multiplies_the_last_grf_and_an_hour_without_profiles_keeps_its_residue():
    first = grf_round([1_000, 500, 900], [100, 0, 0], [300, 200, 0], [600, 0, 900])
    assert first == Round([133_333_333, None, ONE], [0, 300, 0])
    assert top_down({"a": [200, 0, 900], "b": [400, 0, 0]}, first.grf) == {"a": [267, 0, 900], "b": [533, 0, 0]}
    assert grf_round([1_000, 500, 900], [100, 0, 0], [300, 200, 0], [800, 0, 900], first.grf) == first
    changed = grf_round([1_200, 500, 900], [100, 0, 0], [300, 200, 0], [800, 100, 900], first.grf)
    assert changed == Round([166_666_666, 3 * ONE, ONE], [0, 0, 0])


@pytest.mark.parametrize("hours", DAYS)
def test_one_grf_round_covers_the_infeed(hours):
    chance = random.Random(hours)
    infeed, production, metered = (series(chance, hours, each, 2 * each) for each in (10**7, 10**4, 10**6))
    standard, kcfs = series(chance, hours, 50, 200), series(chance, hours, ONE // 2, 2 * ONE)
    dsos = [{each: bottom_up(chance.randint(10**9, 10**10), standard, kcfs, 10**6) for each in "abc"} for _ in "12"]
    grf = grf_round(infeed, production, metered, added([each for dso in dsos for each in dso.values()], hours)).grf
    allocated = added([metered, *(each for dso in dsos for each in top_down(dso, grf).values())], hours)
    assert all(abs(each) <= 1 for each in rlp0(infeed, production, allocated))
    found = coverage(sum(allocated), sum(infeed), sum(production), signed=False)
    assert abs(found.icf - ONE) <= 1 and found.dai_kwh == 0


def test_dai_is_signed_in_mig_6_only_and_no_infeed_divides_by_nothing():
    assert coverage(98_950, 90_000, 10_000, signed=False) == Coverage(98_950_000, 1_050)
    assert coverage(98_950, 90_000, 10_000, signed=True) == Coverage(98_950_000, -1_050)
    assert Coverage(0, -1_050).dai_kwh == -11
    assert coverage(0, 0, 0, signed=True) == Coverage(ONE, 0)
    assert coverage(500, 0, 0, signed=True) == Coverage(None, 500)


def test_rlp1_shapes_the_monthly_volumes_and_only_estimated_ones_take_the_residue():
    curve = rlp1(rlp0([1_000, 2_000], [0, 100], [700, 1_200]), [100, 300])
    assert curve == [200, 600]
    month = allocate_month(curve, {"RMV": 200}, {"EMV": 100, "EAV": 200})
    assert month == Month({"RMV": [50, 150], "EMV": [50, 150], "EAV": [100, 300]}, [0, 0])
    assert allocate_month(curve, {"RMV": 200}, {}) == Month({"RMV": [50, 150]}, [150, 450])
    assert allocate_month([0, 0], {"RMV": 3}, {"EAV": 1}).series == {"RMV": [2, 1], "EAV": [-2, -1]}


@pytest.mark.parametrize("hours", [743, 745])
def test_a_monthly_allocation_keeps_measured_volumes_and_covers_every_hour(hours):
    chance = random.Random(hours)
    curve = series(chance, hours, -(10**6), 10**9)
    measured, estimated = (dict(zip(keys, series(chance, 3, 0, 10**11), strict=True)) for keys in ("abc", "def"))
    found = allocate_month(curve, measured, estimated).series
    assert added(list(found.values()), hours) == curve
    assert {key: sum(found[key]) for key in measured} == measured
