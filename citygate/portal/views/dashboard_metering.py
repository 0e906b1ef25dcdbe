"""The dashboard's list of metering data and files that need attention."""

from functools import lru_cache
from typing import Any

from django.db.models import Case, Func, IntegerField, QuerySet, Subquery, When

from common.messages import Message, say
from compliance.runs.states import IS_CHANGED, IS_OFFERED, pending_runs
from core.exchange.models import FileStatus, InboxFile
from core.parties.models import Party
from core.scope import Channel, current_viewer
from core.ui.cells import url
from metering.models import Delivery, Point, SeriesRun
from metering.queries import sequences
from metering.queries.flags import RECENT_DAYS, recent_flags
from metering.queries.points import IS_WAITING


def _aggregate(rows: QuerySet, function: str = "COUNT", field: str = "pk") -> Subquery:
    return Subquery(rows.values_list(Func(field, function=function, output_field=IntegerField())))


def _figures() -> QuerySet:
    """Count all that waits in one query."""
    own, numbered = current_viewer().party_id, Delivery.objects.filter(published=True, number__isnull=False)
    figures: QuerySet = Party._base_manager.filter(pk=own or 0).values_list(
        # Without the CASE, PostgreSQL pairs each run with every check of its station, rather than look up its days.
        _aggregate(SeriesRun.objects.filter(Case(When(IS_OFFERED, then=True), default=False))),
        _aggregate(SeriesRun.objects.filter(IS_CHANGED)),
        _aggregate(Point.objects.filter(IS_WAITING)),
        _aggregate(InboxFile.objects.filter(status=FileStatus.REFUSED, channel=Channel.FOLDER, party=own)),
        _aggregate(InboxFile.objects.filter(status=FileStatus.WAITING, party=own)),
        *(_aggregate(numbered), _aggregate(numbered, "MAX"), _aggregate(numbered, "SUM", "number")),
    )
    return figures


@lru_cache(maxsize=64)
def _open_sequences(_scope: int | None, *_numbered: Any) -> int:
    """Count the gaps and repeats. That reads every numbered file, so it is cached until those change."""
    return len(sequences.open_rows())


def pending_metering_work() -> list[tuple[Message, str]]:
    ((offered, changed, points, refused, asking, *numbered),) = _figures()
    flags, recent = recent_flags()
    gaps = numbered[0] and _open_sequences(current_viewer().dso_id, *numbered)
    others = (
        (
            flags,
            say("Flags on the hourly data of the last {days} days: {number}", days=RECENT_DAYS, number=flags),
            "flags",
            recent,
        ),
        (points, say("Metering points that wait to be linked: {number}", number=points), "waiting-points", ""),
        (
            refused,
            say("Refused files from the watched folder: {number}", number=refused),
            "files",
            f"?status={FileStatus.REFUSED}&channel={Channel.FOLDER}",
        ),
        (
            asking,
            say("Files that wait for an answer: {number}", number=asking),
            "files",
            f"?status={FileStatus.WAITING}",
        ),
        (gaps, say("Gaps and repeats in the numbers of NPS files: {number}", number=gaps), "sequence-gaps", ""),
    )
    return pending_runs(offered, changed) + [
        (text, url(page) + query) for number, text, page, query in others if number
    ]
