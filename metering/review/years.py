"""A station's volume over a year, from the sums of its days. It includes the approved corrections."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any

import numpy as np

from core.hooks import HOOKS
from core.ui.rows import Row
from formats.readings import MISSING, MOST_PLACES
from metering.review.month import Month, exact
from metering.review.stretches import LARGEST_SUM


def sums_of(month: Month) -> dict[int, Row]:
    """Return each station's sums for the month. `day_sums` has, per day, the sum of the TSO's files and that of all."""
    if not month.totals:
        return {}
    span, (of_tso, of_all) = month.span, month.corrected_totals()
    volumes = np.array([[flow.values for flow in totals.values()] for totals in (of_tso, of_all)])
    present = volumes != MISSING
    volumes[~present] = 0
    sums = np.add.reduceat(volumes, span.day_starts, axis=2).astype("<i8")
    complete = (present[0] & [flow.whole for flow in of_tso.values()]).all(axis=1).tolist()
    hours = present[1].sum(axis=1).tolist()
    days_left = np.logical_or.reduceat(present[1], span.day_starts, axis=1)[:, ::-1].argmax(axis=1).tolist()
    return {
        station: {
            "hours": hours[index],
            "complete": complete[index],
            "last_day": span.last - timedelta(days_left[index]) if hours[index] else None,
            "day_sums": sums[:, index].T.tobytes(),
        }
        for index, station in enumerate(month.totals)
    }


def years_from(months: Iterable[Row]) -> Iterator[Row]:
    by_year: defaultdict[tuple[int, int], list[Row]] = defaultdict(list)
    for month in sorted(months, key=lambda each: each["month"]):
        if month["hours"]:
            by_year[month["station_id"], month["month"].year].append(month)
    for (station, year), own in by_year.items():
        yield {"station_id": station, "year": year, **_year(own)}


def _year(months: list[Row]) -> dict[str, Any]:
    complete = len(months) == 12 and all(month["complete"] for month in months)
    sums = np.frombuffer(b"".join(month["day_sums"] for month in months), "<i8").reshape(-1, 2)
    if abs(sums).sum(dtype=float) > LARGEST_SUM:
        sums = sums.astype(object)
    # A DSO's file can raise the figure of a year that the TSO has not given in full, and never lower it.
    running = sums[:, 0].cumsum() if complete else sums.cumsum(axis=0).max(axis=1)
    return {
        "volume": exact(max(-LARGEST_SUM, min(running[-1], LARGEST_SUM))),
        "hours": sum(month["hours"] for month in months),
        "complete": complete,
        "last_day": months[-1]["last_day"],
        "passed_on": _passed_on(months, running),
    }


def _passed_on(months: list[Row], running: Any) -> date | None:
    threshold = int(HOOKS["scope_volume"]) * 10**MOST_PLACES
    if running[-1] <= threshold:
        return None
    index = int(np.flatnonzero(running <= threshold).max(initial=-1)) + 1
    for month in months:
        if index < (days := len(month["day_sums"]) // 16):
            break
        index -= days
    first: date = month["month"]
    return first + timedelta(index)
