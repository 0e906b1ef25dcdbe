"""Finding a changed share in daily sums. Each change is put in by the test, so its day and size are known."""

import numpy as np
import pytest

from metering.review.share.episodes import Ending, episodes
from metering.review.share.sums import daily_sums

DAYS = np.arange(1100)


def between(first, end=DAYS.size):
    return (first <= DAYS) & (end > DAYS)


def found(errors, *, seen=None, noise=0.2, cuts=(), seed=0):
    """The flow is five times as high in winter, which alone moves the ratio by about 2%."""
    draw = np.random.default_rng(seed)
    flow = np.exp(0.8 * np.cos(DAYS / 58.1 + seed) + draw.normal(0, 0.15, DAYS.size))
    ratio = 1.2 * (1 + (5 * flow**-0.25 + draw.normal(0, noise, DAYS.size)) / 100)
    volumes = 1e5 * flow * np.array([ratio * (1 + errors / 100), np.ones(DAYS.size)]) / (1 + ratio)
    return list(episodes(DAYS[:seen], volumes[:, :seen], np.full(DAYS.size, 24)[:seen], cuts))


@pytest.mark.parametrize("seed", range(5))
def test_the_seasons_flow_raises_no_flag(seed):
    assert found(0 * DAYS, seed=seed) == []


@pytest.mark.parametrize(("day", "size"), [(100, 1), (250, -1), (500, 1), (700, -1.3), (900, 20)])
def test_a_step_is_found_within_30_days_with_its_day_and_size(day, size):
    (episode,) = found(size * between(day), seen=day + 30, seed=day)
    assert abs(episode.first - day) <= 1
    assert episode.size == pytest.approx(size, abs=0.2, rel=0.02)
    assert (episode.is_drift, episode.ending, episode.last) == (False, Ending.NONE, day + 29)


@pytest.mark.parametrize("end", [101, 130])
def test_at_a_constant_flow_the_step_is_not_taken_for_an_effect_of_the_flow(end):
    volumes = 24 * np.array([30_000 * (1 - 0.013 * between(91, end)), np.full(DAYS.size, 28_000)])
    (episode,) = episodes(DAYS[:130], volumes[:, :130], np.full(130, 24))
    assert (episode.first, episode.last, round(episode.size, 2)) == (91, end - 1, -1.3)


def test_an_alarm_stays_as_days_arrive():
    looks = [found(1.0 * between(400), seen=seen) for seen in range(420, 1100, 40)]
    assert len({episode.found for (episode,) in looks}) == 1


def test_a_slow_drift_is_one_episode_with_the_size_that_it_has_reached():
    (episode,) = found(-np.maximum(DAYS - 500, 0) / 300)
    assert episode.is_drift
    assert abs(episode.first - 500) <= 30
    assert episode.size == pytest.approx(-2, abs=0.2)


@pytest.mark.parametrize("left", [0, 0.3, -0.3])
def test_a_repair_ends_the_episode_and_raises_no_other(left):
    (episode,) = found(1.5 * between(400, 600) + left * between(600))
    assert (episode.first, episode.last, episode.ending) == (400, 599, Ending.RETURN)
    assert episode.size == pytest.approx(1.5, abs=0.1)


def test_a_later_fault_is_an_episode_of_its_own():
    errors = 2 * between(400, 500) + 2 * between(700, 800) - 2 * between(800)
    assert [(each.first, each.last, round(each.size)) for each in found(errors)] == [
        (400, 499, 2),
        (700, 799, 2),
        (800, 1099, -2),
    ]


def test_a_fault_that_grows_stays_one_episode():
    (episode,) = found(1.5 * between(400) + 1.5 * between(600))
    assert (episode.first, round(episode.size)) == (400, 3)


def test_a_few_odd_days_raise_no_flag_and_hide_no_step():
    odd = 30 * (between(200, 205) | between(404, 406) | (DAYS % 50 == 10))
    assert found(odd) == []
    (episode,) = found(odd - 1.0 * between(400), seen=430)
    assert (episode.first, round(episode.size)) == (400, -1)


def test_a_cut_starts_a_new_baseline_and_ends_an_episode():
    assert found(3 * between(500), cuts=[500]) == []
    (episode,) = found(2 * between(400, 500) - 3 * between(500), cuts=[500])
    assert (episode.first, episode.last, episode.ending) == (400, 499, Ending.NEW_BASELINE)


def test_lines_whose_ratio_is_not_steady_are_not_judged():
    assert found(25 * between(500), noise=5) == []


def test_only_hours_in_which_both_lines_ran_throughout_are_added_up():
    # Line B opens in hour 2 and shuts in hour 8. On the second day it only leaks, and on the third it runs too briefly.
    a = [100] * 30
    b = [0, 0, 30, 80, 80, 80, 80, 80, 40, 0] + [2] * 10 + [0, 0, 80, 80, 80, 80, 80, 0, 0, 0]
    sums, hours = daily_sums(np.array([a, b]), np.array([0, 10, 20]))
    assert hours.tolist() == [5, 0, 0]
    assert sums[:, 0].tolist() == [500, 400]
