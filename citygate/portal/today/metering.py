"""Metering data and files that need attention. Each kind is one item, as its list is where the work is done."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Q

from citygate.portal.today.answers import for_the_tso
from citygate.portal.today.items import Item, Urgency
from citygate.portal.today.kinds import Found, kind
from common.dates import midnight
from common.messages import say
from compliance.models import RunOutcome
from compliance.runs.states import State, pending_runs
from core.exchange.models import FileStatus, InboxFile
from core.scope import Channel, Role, current_viewer
from core.ui.cells import url
from core.ui.rows import RowSource, same
from metering.models import Flag, Point
from metering.queries.flags import RECENT_DAYS, first_recent_day
from metering.queries.points import IS_WAITING
from metering.queries.sequences import GAP_ROWS


def _runs(state: str) -> RowSource:
    return RowSource(RunOutcome, same("id"), where=lambda: Q(state=state))


def _waiting_points() -> Q:
    """A DSO sees only the waiting points that it sent. Saying so spares the search for the stations that it shares."""
    dso_id = current_viewer().dso_id
    return IS_WAITING if dso_id is None else IS_WAITING & Q(sender=dso_id)


def _own_files(**lookups: str) -> RowSource:
    return RowSource(InboxFile, same("id"), where=lambda: Q(party=current_viewer().party_id, **lookups))


@kind(_runs(State.OFFERED))
def series_runs(found: Found) -> Iterator[Item]:
    return (for_the_tso(*each) for each in pending_runs(found.number, 0))


@kind(_runs(State.CHANGED))
def changed_series_runs(found: Found) -> Iterator[Item]:
    return (for_the_tso(*each) for each in pending_runs(0, found.number))


@kind(_own_files(status=FileStatus.WAITING), needs=Role.ENGINEER)
def files_with_a_question(found: Found) -> Iterator[Item]:
    what = say("Files that wait for an answer: {number}", number=Decimal(found.number))
    yield Item(Urgency.THIS_WEEK, what, f"{url('files')}?status={FileStatus.WAITING}", say("Answer it"))


@kind(_own_files(status=FileStatus.REFUSED, channel=Channel.FOLDER), needs=Role.ENGINEER)
def refused_files(found: Found) -> Iterator[Item]:
    what = say("Refused files from the watched folder: {number}", number=Decimal(found.number))
    yield Item(Urgency.THIS_WEEK, what, f"{url('files')}?status={FileStatus.REFUSED}&channel={Channel.FOLDER}")


@kind(RowSource(Point, same("id"), where=_waiting_points), needs=Role.ENGINEER)
def points_to_link(found: Found) -> Iterator[Item]:
    what = say("Metering points that wait to be linked: {number}", number=Decimal(found.number))
    yield Item(Urgency.THIS_WEEK, what, url("waiting-points"), say("Link them"))


@kind(RowSource(Flag, same("id"), where=lambda: Q(end__gte=midnight(first_recent_day()))))
def flags(found: Found) -> Iterator[Item]:
    number = Decimal(found.number)
    what = say("Flags on the hourly data of the last {days} days: {number}", days=RECENT_DAYS, number=number)
    yield Item(Urgency.WHEN_YOU_CAN, what, f"{url('flags')}?from={first_recent_day()}")


@kind(GAP_ROWS, needs=Role.ENGINEER)
def sequence_gaps(found: Found) -> Iterator[Item]:
    what = say("Gaps and repeats in the numbers of NPS files: {number}", number=Decimal(found.number))
    yield Item(Urgency.WHEN_YOU_CAN, what, url("sequence-gaps"))
