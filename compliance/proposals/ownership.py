"""Which DSO has a station on each day."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import groupby

from core.database import chunks
from stations.models import Change, Station

# The id of the DSO from each day on. `date.min` has the first.
Timeline = dict[date, int]


def timelines(station_ids: Iterable[int]) -> dict[int, Timeline]:
    by_station: dict[int, Timeline] = {}
    for ids in chunks(station_ids):
        by_station |= {pk: {date.min: dso} for pk, dso in Station.objects.filter(pk__in=ids).values_list("pk", "dso")}
        moves = Change.objects.filter(station__in=ids).exclude(dso=None)
        for pk, since, dso in moves.values_list("station", "since", "dso"):
            by_station[pk][since] = dso
    return by_station


def dso_on(timeline: Timeline, day: date) -> int:
    return timeline[max(since for since in timeline if since <= day)]


def handovers(before: Timeline, after: Timeline) -> Iterator[tuple[int, int, date, date | None]]:
    """Yield each period that changes hands: from whom, to whom, its first day, and the day after it, if any."""
    owners = groupby(sorted(before | after), lambda day: (dso_on(before, day), dso_on(after, day)))
    stretches = [(*pair, next(days)) for pair, days in owners]
    ends = [*(start for _giver, _taker, start in stretches[1:]), None]
    for (giver, taker, start), end in zip(stretches, ends, strict=True):
        if giver != taker:
            yield giver, taker, start, end
