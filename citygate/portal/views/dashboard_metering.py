"""The dashboard's list of metering data and files that need attention."""

from django.db.models import Func, IntegerField, QuerySet, Subquery

from common.messages import Message, say
from compliance.runs.queries import count_pending
from compliance.runs.states import pending_runs
from core.exchange.models import FileStatus, InboxFile
from core.parties.models import Party
from core.scope import Channel, current_viewer
from core.ui.cells import url
from metering.models import Point
from metering.queries import sequences
from metering.queries.flags import RECENT_DAYS, recent_flags
from metering.queries.points import IS_WAITING


def _aggregate(rows: QuerySet, function: str = "COUNT", field: str = "pk") -> Subquery:
    return Subquery(rows.values_list(Func(field, function=function, output_field=IntegerField())))


def _figures() -> QuerySet:
    """Count all that waits in one query."""
    own = current_viewer().party_id
    figures: QuerySet = Party._base_manager.filter(pk=own or 0).values_list(
        _aggregate(Point.objects.filter(IS_WAITING)),
        _aggregate(InboxFile.objects.filter(status=FileStatus.REFUSED, channel=Channel.FOLDER, party=own)),
        _aggregate(InboxFile.objects.filter(status=FileStatus.WAITING, party=own)),
        _aggregate(sequences.open_gaps()),
    )
    return figures


def pending_metering_work() -> list[tuple[Message, str]]:
    ((points, refused, asking, gaps),) = _figures()
    flags, recent = recent_flags()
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
    return pending_runs(*count_pending()) + [
        (text, url(page) + query) for number, text, page, query in others if number
    ]
