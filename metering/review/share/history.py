"""Joining the months of each pair of lines, and cutting them where a meter was placed or removed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.gas_time import GAS
from common.rough_dates import latest, with_precision
from metering.models import Flag
from metering.models.review import ReviewedMonth
from metering.review.share.alarms import FEWEST_DAYS
from metering.review.share.days import PAIR_MONTH
from metering.review.share.episodes import Episode, episodes
from stations.models import Placement

# The calendar years that are searched, counted back from a pair's last day with data.
YEARS = 6
# By line: the first and the last ordinal of each period in which its meter may have changed.
Swaps = Mapping[int, Sequence[tuple[int, int]]]


@dataclass(frozen=True, slots=True)
class Pair:
    station: int
    line: int
    other_line: int
    days: NDArray[Any]
    volumes: NDArray[np.float64]
    hours: NDArray[Any]
    cuts: list[int]

    def episodes(self) -> Iterator[Episode]:
        return episodes(self.days, self.volumes, self.hours, self.cuts)


def swaps_at(stations: Iterable[int]) -> Swaps:
    swaps = defaultdict(list)
    columns = "line", "installed_on", "installed_on_precision", "removed_on", "removed_on_precision"
    for line, *dates in Placement.objects.filter(station__in=stations).values_list(*columns):
        for day, precision in (dates[:2], dates[2:]):
            if day:
                swaps[line].append((day.toordinal(), latest(with_precision(day, precision)).toordinal()))
    return swaps


def pairs_in(packed: Iterable[bytes], swaps: Swaps) -> Iterator[Pair]:
    """Yield the pairs that have enough days to be judged."""
    months = np.frombuffer(b"".join(packed), PAIR_MONTH)
    months = months.take(np.lexsort([months[name] for name in ("first", "other_line", "line")]))
    opens = np.flatnonzero((np.diff(months["line"]) != 0) | (np.diff(months["other_line"]) != 0)) + 1
    for own in np.split(months, opens):
        if np.count_nonzero(own["hours"]) >= FEWEST_DAYS:
            yield _pair(own, swaps)


def _pair(months: NDArray[np.void], swaps: Swaps) -> Pair:
    station, line, other_line = (int(months[name][0]) for name in ("station", "line", "other_line"))
    year = max(date.fromordinal(int(months["first"][-1])).year - YEARS + 1, 1)
    months = months[np.searchsorted(months["first"], date(year, 1, 1).toordinal()) :]
    days, kept = months["first"][:, None] + np.arange(31), months["hours"] > 0
    cuts = months["first"][1:][months["unit"][1:] != months["unit"][:-1]].tolist()
    for first, last in (*swaps.get(line, ()), *swaps.get(other_line, ())):
        kept &= (days < first) | (days > last)
        cuts.append(first)
    volumes = months["volumes"].swapaxes(0, 1)[:, kept].astype(float)
    return Pair(station, line, other_line, days[kept], volumes, months["hours"][kept], cuts)


def episode_of(flag: Flag) -> Episode | None:
    """Find a stored flag's episode again. There is none if a swap has been entered that awaits its review."""
    packed = ReviewedMonth.objects.filter(station=flag.station_id).values_list("shares", flat=True)
    first = GAS.day_of(flag.start).toordinal()
    for pair in pairs_in(map(bytes, packed), swaps_at([flag.station_id])):
        if (pair.line, pair.other_line) == (flag.line_id, flag.other_line_id):
            return next((each for each in pair.episodes() if each.first == first), None)
    return None
