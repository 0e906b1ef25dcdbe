"""Calculating what a review of some stations would change. Nothing is written here."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
from django.db.models import QuerySet

from common.gas_time import month_of
from core.ui.rows import Row
from metering.models import DayValues, Flag, MeasuredYear, SeriesRun
from metering.models.review import FlagKind, ReviewedMonth
from metering.review import anomalies, flags, runs, years
from metering.review.changes import Changes
from metering.review.month import Month
from metering.review.share import flags as share_flags
from metering.review.share.days import shares_of
from metering.review.stretches import together, unpack
from stations.models import Station

Days = tuple[date, date]
ALWAYS: Days = date.min, date.max
# So many stations spread the cost of a query, and are few enough that a month's arrays stay small.
STATIONS_AT_ONCE = 100


class Results(NamedTuple):
    months: Changes
    years: Changes
    runs: Changes
    flags: Changes
    shares: Changes


def review(marked: Mapping[int, Sequence[Days]]) -> Results:
    """Review the days that `marked` gives for each station. The other months are taken from their stored summaries."""
    register = list(Station.objects.filter(pk__in=marked).values_list("pk", "capacity", "closed_on"))
    capacities = {station: capacity for station, capacity, _closed_on in register}
    closings = {station: closed_on for station, _capacity, closed_on in register if closed_on}

    spans = {span for own in marked.values() for span in own}
    first, last = min(first for first, _last in spans), max(last for _first, last in spans)
    due = _months_due(marked, (month_of(first), last))
    fresh = [row for month, stations in due.items() for row in _reviewed(Month(stations, month), capacities)]
    redone = {(station, month) for month, stations in due.items() for station in stations}

    reviewed: QuerySet = ReviewedMonth.objects.filter(station__in=marked)
    in_these_years = {"month__range": (date(first.year, 1, 1), date(last.year, 12, 31))}
    replaced: list[Row] = []
    months = list(fresh)
    for row in reviewed.filter(**in_these_years).values():
        (replaced if (row["station_id"], row["month"]) in redone else months).append(row)
    all_months = [*months, *reviewed.exclude(**in_these_years).values("stretches", "shares")]
    stretches = unpack([row["stretches"] for row in all_months])
    shares = share_flags.flags_from((row["shares"] for row in all_months), list(marked))

    stored_years = MeasuredYear.objects.filter(station__in=marked, year__range=(first.year, last.year)).values()
    stored_runs = SeriesRun.objects.filter(station__in=marked).values()
    stored_flags = Flag.objects.filter(station__in=marked).values()
    return Results(
        Changes.between(ReviewedMonth, replaced, fresh, ("station_id", "month")),
        Changes.between(MeasuredYear, stored_years, years.years_from(months), ("station_id", "year")),
        Changes.between(SeriesRun, stored_runs, runs.runs_from(stretches), ("line_a_id", "line_b_id", "start")),
        Changes.between(
            Flag,
            stored_flags.exclude(kind=FlagKind.SHARE),
            flags.flags_from(stretches, closings),
            ("station_id", "line_id", "kind", "start"),
        ),
        Changes.between(
            Flag,
            stored_flags.filter(kind=FlagKind.SHARE),
            shares,
            ("station_id", "line_id", "other_line_id"),
            share_flags.is_same,
        ),
    )


def _months_due(marked: Mapping[int, Sequence[Days]], day_range: Days) -> dict[date, list[int]]:
    """Return the stations to review for each marked month that has values, or had them."""
    with_values = DayValues.objects.filter(point__station__in=marked, day__range=day_range)
    reviewed = ReviewedMonth.objects.filter(station__in=marked, month__range=day_range)
    days = {*with_values.values_list("day", flat=True).distinct(), *reviewed.values_list("month", flat=True).distinct()}
    due = defaultdict(list)
    for month in sorted({month_of(day) for day in days}):
        for station, own in marked.items():
            if any(month_of(first) <= month <= last for first, last in own):
                due[month].append(station)
    return due


def _reviewed(month: Month, capacities: Mapping[int, int | None]) -> Iterator[Row]:
    stretches = together([runs.stretches_of(month), *anomalies.stretches_of(month, capacities)])
    stations = np.ascontiguousarray(stretches["station"])
    shares = shares_of(month)
    for station, sums in years.sums_of(month).items():
        packed = {"stretches": stretches.compress(stations == station).tobytes(), "shares": shares.get(station, b"")}
        yield {"station_id": station, "month": month.span.first, **packed, **sums}
