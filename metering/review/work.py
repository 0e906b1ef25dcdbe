"""Reviewing what is marked, and verifying what earlier reviews have stored."""

from collections import defaultdict
from collections.abc import Iterator

from django.db import transaction

from core.database import advisory_lock, chunks, snapshot
from core.hooks import HOOKS
from core.models import REGISTER_LOCK
from core.scope import unscoped
from metering.models import Flag, MeasuredYear, Point, SeriesRun, Unreviewed
from metering.models.review import ReviewedMonth
from metering.review.results import ALWAYS, STATIONS_AT_ONCE, review
from metering.review.share.news import announce
from stations.models import Station


def catch_up() -> None:
    """Review all that is marked."""
    with unscoped():
        while stations := sorted(Unreviewed.objects.values_list("station", flat=True).distinct()):
            # A change to the register that began before a station had points marks nothing: let it end first.
            with transaction.atomic():
                advisory_lock(REGISTER_LOCK)
            for group in chunks(stations, STATIONS_AT_ONCE):
                _review(group)


def _review(stations: list[int]) -> None:
    marks, marked = Unreviewed.objects.filter(station__in=stations), defaultdict(list)
    with snapshot():
        seen = set()
        for pk, station, first, last in marks.values_list("pk", "station", "first", "last"):
            seen.add(pk)
            marked[station].append((first, last))
        if not seen:
            return
        results = review(marked)
    with transaction.atomic():
        advisory_lock(REGISTER_LOCK)
        # If a mark has gone, another worker was first. If one was added, these results are out of date.
        if set(marks.values_list("pk", flat=True)) != seen:
            return
        for ids in chunks(seen):
            Unreviewed.objects.filter(pk__in=ids).delete()
        for changes in results:
            changes.write()
        for listener in HOOKS["review_listeners"]:
            listener(marked)
        if changed := {(row["station_id"], row["year"]) for row in results.years.rows}:
            for listener in HOOKS["measured_year_listeners"]:
                listener(changed)
        if with_shares := {row["station_id"] for row in results.shares.rows}:
            announce(with_shares)


def differences() -> Iterator[str]:
    """Yield a line for each station whose stored results are not what its values give.

    What awaits review is reviewed first, so only a station that is marked while this runs is left out.
    """
    catch_up()
    problems = []
    with unscoped():
        models = Point, ReviewedMonth, MeasuredYear, SeriesRun, Flag
        stations = {pk for model in models for pk in model.objects.values_list("station", flat=True).distinct() if pk}
        for group in chunks(sorted(stations), STATIONS_AT_ONCE):
            with snapshot():
                waiting = Unreviewed.objects.filter(station__in=group).values("station")
                codes = dict(Station.objects.filter(pk__in=group).exclude(pk__in=waiting).values_list("pk", "code"))
                for changes in review({station: [ALWAYS] for station in codes}) if codes else ():
                    what = changes.model._meta.verbose_name_plural.lower()
                    problems += [
                        f"Station {codes[station]}: its {what} are not what the hourly values give."
                        for station in sorted({row["station_id"] for row in changes.rows})
                    ]
    yield from dict.fromkeys(problems)
