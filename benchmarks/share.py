"""`python -m benchmarks.share` measures how well the `share` flag finds changes, on seeded simulated stations.

The hours go through the review's own sums and detection. No database is used.
"""

# ruff: noqa: E402
import argparse
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from citygate.commands.startup import set_up

set_up()

from metering.review.share.episodes import Ending, Episode, episodes
from metering.review.share.sums import daily_sums

YEAR = 365
_SOUND_YEARS = 5
_STEPS = 0.3, 0.4, 0.5, 0.6, 0.75, 1.0, 1.5, 3.0
_DRIFTS = 0.1, 0.25, 0.5, 1.0, 2.0, 4.0


@dataclass(frozen=True)
class Case:
    name: str
    noise: float  # of a day's ratio, in percent
    persistence: float  # the correlation of that noise from one day to the next
    wander: float = 0  # the amplitude of a yearly wave in the ratio that the flow does not explain


CASES = (
    Case("usual", 0.2, 0),
    Case("noisy", 0.4, 0.5),
    Case("noisy, with a yearly wave", 0.4, 0.8, 0.2),
)


@dataclass(frozen=True)
class Station:
    days: NDArray[Any]
    volumes: NDArray[Any]
    hours: NDArray[Any]

    def seen_after(self, count: int) -> list[Episode]:
        """Return what is flagged when only the first `count` days with data have arrived."""
        return list(episodes(self.days[:count], self.volumes[:, :count], self.hours[:count]))

    def position(self, day: int) -> int:
        return int(np.searchsorted(self.days, day))


def _persistent(draw: np.random.Generator, count: int, persistence: float) -> NDArray[Any]:
    memory = persistence ** np.arange(60)
    return np.convolve(draw.normal(size=count + 59), memory / np.linalg.norm(memory), "valid")


def simulate(draw: np.random.Generator, case: Case, errors: NDArray[Any]) -> Station:
    """Simulate two lines by the hour. `errors` gives, for each day, the first meter's error in percent."""
    count = len(errors)
    season = 2 * np.pi * (np.arange(count) / YEAR + draw.random())
    level = np.exp(draw.uniform(0.5, 1.1) * np.cos(season) + 0.2 * _persistent(draw, count, 0.8))
    level *= np.where(np.arange(count) % 7 < 5, 1, 0.85)
    load = level[:, None] * (1 + 0.3 * np.sin(np.arange(24) * np.pi / 6)) * draw.lognormal(0, 0.05, (count, 24))

    # Not the polynomial that the detection fits: friction that fades with flow, and a meter's drag at low flow.
    curve = draw.uniform(-6, 6) * load**-0.25 + draw.uniform(-0.4, 0.4) / load
    daily = case.noise * _persistent(draw, count, case.persistence) + case.wander * np.sin(season + draw.uniform(0, 7))
    daily += (draw.random(count) < 0.01) * draw.normal(0, 5, count)
    ratio = draw.uniform(0.6, 1.6) * np.exp((curve + daily[:, None] + draw.normal(0, 0.3, load.shape)) / 100)
    part = (ratio / (1 + ratio)).ravel()

    for start in draw.integers(0, len(part), draw.poisson(6 * count / YEAR)):
        part[start : start + int(draw.exponential(5 * 24)) + 1] = draw.integers(2)
        part[start] = draw.random()
    if draw.random() < 0.25:  # the second line opens only above some flow
        part[load.ravel() < np.quantile(load, 0.25)] = 1
    total = draw.uniform(2_000, 30_000) * load.ravel()
    volumes = np.round([total * part * np.repeat(1 + errors / 100, 24), total * (1 - part)])
    volumes[draw.random(volumes.shape) < 0.005] = 0
    sums, hours = daily_sums(volumes, np.arange(count) * 24)
    days = np.flatnonzero(hours)
    return Station(days, sums[:, days], hours[days])


def _draws(seed: int, count: int, *key: float) -> Iterator[np.random.Generator]:
    return (np.random.default_rng([seed, index, *(round(100 * each) for each in key)]) for index in range(count))


def _false_alarms(case: Case, seed: int, count: int) -> str:
    """Look at every sound station after each 30 days, and count every flag that ever shows."""
    alarms = 0
    for draw in _draws(seed, count, 1):
        station = simulate(draw, case, np.zeros(_SOUND_YEARS * YEAR))
        looks = [station.seen_after(station.position(day)) for day in range(30, _SOUND_YEARS * YEAR + 30, 30)]
        alarms += len({each.found for look in looks for each in look})
    years = count * _SOUND_YEARS
    return f"| {case.name} | {years:,} | {alarms} | {100 * alarms / years:.2f} |"


def _steps(case: Case, seed: int, count: int, size: float, between: tuple[int, int]) -> str:
    """A step that is repaired after 200 days. It is looked at after 30 days of data, and a year after it began."""
    soon = dated = ever = ended = 0
    delays, misses = [], []
    for draw in _draws(seed, count, 2, size, between[0]):
        day, error = int(draw.integers(*between)), size * draw.choice([-1, 1])
        days = np.arange(day + YEAR)
        station = simulate(draw, case, error * ((days >= day) & (days < day + 200)))
        start = station.position(day)
        early, late = (
            [each for each in station.seen_after(seen) if each.found >= day and each.size * error > 0]
            for seen in (start + 30, len(station.days))
        )
        if early:
            soon += 1
            # A step while a line is shut cannot show before both run again.
            dated += min(abs(early[0].first - each) for each in (day, station.days[start])) <= 7
            delays.append(station.position(early[0].found) - start + 1)
            misses.append(abs(early[0].size - error))
        ever += bool(late)
        ended += [each.ending for each in station.seen_after(len(station.days))] == [Ending.RETURN]
    shares = " | ".join(f"{each / count:.1%}" for each in (soon, dated, ever, ended))
    usual = f"{np.median(delays):.0f} | {np.median(misses):.2f}" if delays else "– | –"
    return f"| {case.name} | {size}% | {shares} | {usual} |"


def _drifts(case: Case, seed: int, count: int, rate: float) -> str:
    reached, misses, named = [], [], 0
    for draw in _draws(seed, count, 3, rate):
        day = int(draw.integers(YEAR, 2 * YEAR))
        errors = rate * draw.choice([-1, 1]) * np.maximum(np.arange(day + 3 * YEAR) - day, 0) / YEAR
        station = simulate(draw, case, errors)
        if found := [each for each in station.seen_after(len(station.days)) if each.size * errors[each.found] > 0]:
            reached.append(abs(errors[found[0].found]))
            misses.append(abs(found[0].first - day))
            named += found[0].is_drift
    usual = f"{np.median(reached):.2f}% | {np.median(misses):.0f}" if reached else "– | –"
    return f"| {case.name} | {rate}% | {len(reached) / count:.0%} | {named / count:.0%} | {usual} |"


def _seconds_for_a_fleet(seed: int) -> float:
    stations = [simulate(draw, CASES[0], np.zeros(6 * YEAR)) for draw in _draws(seed, 50, 4)]
    started = time.process_time()
    for station in stations * 20:
        station.seen_after(len(station.days))
    return time.process_time() - started


def _header(*names: str) -> str:
    return f"| {' | '.join(names)} |\n" + "| --- " * len(names) + "|"


def report(seed: int = 1, count: int = 200) -> Iterator[str]:
    yield "Sound stations, looked at every 30 days. Target: under 1 false alarm in 100 station-years.\n"
    yield _header("case", "station-years", "false alarms", "per 100")
    yield from (_false_alarms(case, seed, count) for case in CASES)
    columns = "found in 30 days of data", "and dated within a week", "found at all", "one flag, ended by the repair"
    for when, between, sizes in (
        ("after 6 to 36 months", (YEAR // 2, 3 * YEAR), _STEPS),
        ("after 2 to 6 months", (60, YEAR // 2), (1.0, 3.0)),
    ):
        yield f"\nSteps {when}, {count} of each size. Target: those of 1% or more are found and dated.\n"
        yield _header("case", "step", *columns, "median days", "median error of the size")
        yield from (_steps(case, seed, count, size, between) for case in CASES for size in sizes)
    yield f"\nDrifts that begin in the second year, {count // 2} at each rate.\n"
    columns = "found in 3 years", "called a drift", "median error when found", "median days that the start is off"
    yield _header("case", "a year", *columns)
    yield from (_drifts(case, seed, count // 2, rate) for case in CASES for rate in _DRIFTS)
    yield f"\nSearching six years of 1,000 pairs takes {_seconds_for_a_fleet(seed):.1f} s of processor time."


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.share")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--stations", type=int, default=200, help="for each row")
    options = parser.parse_args()
    for line in report(options.seed, options.stations):
        print(line, flush=True)


if __name__ == "__main__":
    main()
