"""Notices as rows, with their status, overlaps and warnings."""

from datetime import datetime
from typing import Any

from django.db.models import Case, DateTimeField, F, OuterRef, Q, Value, When
from django.db.models.functions import Coalesce, Greatest
from django.utils import timezone

from common.dates import day_of
from common.messages import Message, say
from core.parties.columns import SIDE
from core.parties.queries import BY_DSO
from core.ui.cells import url
from core.ui.rows import Row, RowSource, same, this_minute
from core.ui.selection import Filter
from operations import kinds
from operations.models import Answer, Notice, State
from operations.queries import delivery
from operations.queries.stations import STATION_LOOKUPS
from operations.rules import NOTICE_HOURS, consultation_period, is_short_notice
from stations.api import BY_STATION
from stations.queries import gos_on

STATUSES = {
    "awaiting": say("To be confirmed"),
    "offered": say("Other date offered"),
    "declined": say("Declined"),
    "planned": say("Planned"),
    "in_progress": say("In progress"),
    "ended": say("Ended"),
    "cancelled": say("Cancelled"),
}
_URGENT = {kinds.INTERVENTION: say("Urgent repair"), kinds.COUPLING: kinds.KINDS[kinds.COUPLING].label}


def current(now: datetime) -> Q:
    """Match the notices that are neither over nor cancelled."""
    return Q(state=State.OPEN) & (Q(ends_at=None) | Q(ends_at__gt=now))


def unanswered(now: datetime) -> Q:
    """Match the notices that wait for confirmation.

    A notice waits until it is over. One that was over before it was announced waits indefinitely.
    """
    return ~Q(awaits="") & (current(now) | Q(state=State.OPEN, ends_at__lte=F("announced_at")))


def calendar_end(now: datetime) -> Case:
    """Return where a notice ends on a calendar. One that has no end yet runs up to now."""
    lasting = Coalesce("ends_at", Greatest("starts_at", Value(now, DateTimeField())))
    return Case(When(kind__in=kinds.PROJECTS, then="starts_at"), default=lasting)


def _as_of_now() -> dict[str, Any]:
    now = this_minute()
    status = Case(
        When(state=State.CANCELLED, then=Value("cancelled")),
        When(state=State.OPEN, answer=Answer.DECLINED, then=Value("declined")),
        When(current(now), answer=Answer.OFFERED, then=Value("offered")),
        When(unanswered(now), then=Value("awaiting")),
        When(Q(state=State.ENDED) | Q(ends_at__lte=now), then=Value("ended")),
        When(starts_at__gt=now, then=Value("planned")),
        default=Value("in_progress"),
    )
    return {"status": status, "until": calendar_end(now)}


_WORKS = RowSource(
    Notice,
    same("id", "starts_at", "ends_at", "station") | {"gos": gos_on(OuterRef("starts_at__date"), "station")},
    order=("id",),
)


def _add_overlaps(rows: list[Row]) -> None:
    """Give each notice the ids of the major works that overlap it on the same station or GOS.

    Only works in the viewer's scope count, so only the TSO learns that those of two DSOs overlap.
    """
    live = {row["id"]: row for row in rows if row["kind"] == kinds.MAJOR_WORKS and row["state"] == State.OPEN}
    for row in rows:
        row["overlaps"] = []
    if not live:
        return
    first, last = min(row["starts_at"] for row in live.values()), max(row["ends_at"] for row in live.values())
    works = _WORKS.rows(kind=kinds.MAJOR_WORKS, state=State.OPEN, starts_at__lt=last, ends_at__gt=first)
    for own in (each for each in works if each["id"] in live):
        live[own["id"]]["overlaps"] = [other["id"] for other in works if other is not own and _overlap(own, other)]


def _overlap(one: Row, other: Row) -> bool:
    together = one["station"] == other["station"] or (one["gos"] and one["gos"] == other["gos"])
    return bool(together and one["starts_at"] < other["ends_at"] and other["starts_at"] < one["ends_at"])


def _complete(rows: list[Row]) -> None:
    _add_overlaps(rows)
    delivery.add_alarms(rows)


NOTICE_ROWS = RowSource(
    Notice,
    same(*(column.name for column in kinds.NOTICE_COLUMNS))
    | same("kind", "sender", "state", "status", "urgent", "awaits", "told", "remark", "version")
    | same("announced_at", "confirmed_at", "answer", "reason", "offered_starts_at", "offered_ends_at", "of_visit")
    | delivery.PATHS
    | STATION_LOOKUPS,
    order=("-starts_at", "-id"),
    finish=_complete,
    annotations=_as_of_now,
)
NOTICE_FILTERS = (
    Filter.on(kinds.KIND),
    Filter("status", say("Status"), choices=STATUSES),
    Filter("sender", say("Sent by"), choices=SIDE.labels),
    BY_DSO,
    BY_STATION,
    *Filter.days("starts_at", "until"),
)
NOTICE_SEARCH = ("station__search_text", "place", "description")


_ARRIVALS = RowSource(
    Notice, delivery.PATHS | same("kind") | {"code": "station__code"}, order=("id",), finish=delivery.add_alarms
)


def undelivered() -> list[tuple[Message, str]]:
    """Return the urgent notices for which the viewer's party must telephone, each with its URL."""
    now = timezone.now()
    return [
        (
            say("{notice} at {station}: {alarm}", notice=_URGENT[row["kind"]], station=row["code"], alarm=row["alarm"]),
            url("notice", row["id"]),
        )
        for row in _ARRIVALS.rows(current(now) | Q(told_at__gt=now - delivery.ALARM_PERIOD), urgent=True)
        if row["alarm"]
    ]


def remarks_on(row: Row) -> list[Message]:
    """Return warnings about a notice that is allowed but unusual."""
    remarks = [
        say("These works overlap with those of notice {number}, on the same station or GOS.", number=number)
        for number in row["overlaps"]
    ]
    if row["kind"] == kinds.CONSULTATION:
        day = day_of(row["starts_at"])
        first, last = consultation_period(day.year)
        if not first <= day <= last:
            remarks.append(say("The contract has this consultation in the second quarter."))
    is_planned = row["kind"] == kinds.INTERVENTION and row["state"] == State.OPEN and not row["urgent"]
    if is_planned and is_short_notice(row["announced_at"], row["starts_at"]):
        remarks.append(short_notice(agreed=bool(row["confirmed_at"])))
    return remarks


def short_notice(agreed: bool) -> Message:
    """Explain an intervention that is no urgent repair, and yet starts within the hours of notice."""
    if agreed:
        return say("This was announced less than {hours} hours ahead. Both parties agreed to that.", hours=NOTICE_HOURS)
    return say(
        "This was announced less than {hours} hours ahead, so it needs the other party’s agreement.", hours=NOTICE_HOURS
    )
