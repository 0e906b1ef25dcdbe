"""Incidents, notices, visitors and offtake forecasts."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import F, Q
from django.utils import timezone

from citygate.portal.today.items import Item, Urgency, folded, if_writer, station_of, urgency_of
from citygate.portal.today.kinds import FEW, Found, kind
from common.dates import day_of, midnight, today
from common.messages import Message, say, verbatim
from core.parties.columns import DSO
from core.parties.sides import side_of
from core.scope import Role, current_viewer
from core.ui.cells import url
from core.ui.rows import Row, RowSource, same
from incidents.columns import SEVERITIES
from incidents.models import Affected, Part, Status
from incidents.queries.incidents import by_incident, needs_attention, own_part
from operations import kinds
from operations.cells import is_own, overview_link
from operations.models import Notice, Scheme, SchemeProblem, Visit
from operations.models.schemes import UNSETTLED
from operations.queries import overview
from operations.queries.delivery import ALARM_PERIOD
from operations.queries.notices import current, unanswered, undelivered
from operations.reminders import missing_forecasts
from operations.rules import forecast_period, forgotten_by

_INCIDENTS = RowSource(
    Part,
    same("incident", "status", "acknowledged_at", "answered_at")
    | {"summary": "incident__summary", "severity": "incident__severity"},
    (F("acknowledged_at").desc(nulls_first=True), "-incident_id"),
    where=lambda: own_part() & needs_attention(),
)
_AFFECTED = RowSource(Affected, same("incident", "name") | {"station": "station__code"}, ("id",))


@kind(_INCIDENTS)
def incidents(found: Found) -> Iterator[Item]:
    """Yield them all: an incident is never folded away."""
    rows = found.first(None)
    stations = by_incident(_AFFECTED.rows_in("incident", {row["incident"] for row in rows}))
    return (_incident(row, stations[row["incident"]]) for row in rows)


def _incident(row: Row, stations: list[Row]) -> Item:
    what, page = say("Incident: {summary}", summary=row["summary"]), url("incident", row["incident"])
    where = " +".join([*map(station_of, stations[:1]), *([str(len(stations) - 1)] if stations[1:] else [])])
    badge = "error" if row["severity"] == "critical" else "warning", SEVERITIES.labels[row["severity"]]
    if not row["acknowledged_at"]:
        return Item(Urgency.NOW, what, page, if_writer(say("Read and acknowledge")), where, badge=badge)
    if row["status"] == Status.OPEN and not row["answered_at"]:
        what = say("Incident that the other party has yet to acknowledge: {summary}", summary=row["summary"])
        return Item(Urgency.NOW, what, page, where=where, badge=badge)
    is_unresolved = row["status"] in (Status.OPEN, Status.ACKNOWLEDGED)
    return Item(Urgency.TODAY if is_unresolved else Urgency.GOING_ON, what, page, where=where, badge=badge)


# The sources below hold what may count at any time today. They only tell whether it is worth looking.


def _may_be_undelivered() -> Q:
    start = midnight(today())
    return Q(current(start) | Q(told_at__gt=start - ALARM_PERIOD), urgent=True, sender=side_of(current_viewer()))


def _may_be_open() -> Q:
    start, ours = midnight(today()), Q(awaits=side_of(current_viewer()), of_visit=False)
    return (current(start) & Q(kind=kinds.COUPLING)) | (unanswered(start) & ours)


@kind(RowSource(Notice, same("id"), where=_may_be_undelivered))
def undelivered_notices(_found: Found) -> Iterator[Item]:
    return (Item(Urgency.NOW, alarm, page) for alarm, page in undelivered())


@kind(
    RowSource(Notice, same("id"), where=_may_be_open),
    RowSource(Visit, same("id"), where=lambda: Q(left_at=None)),
    RowSource(Scheme, same("id"), where=lambda: Q(requested_at__isnull=False)),
    RowSource(SchemeProblem, same("id"), where=lambda: UNSETTLED),
)
def notices_and_visitors(_found: Found) -> Iterator[Item]:
    found = overview.open_items()
    to_answer = found.to_answer if current_viewer().can_write else []
    yield from map(_to_answer, to_answer)
    for row in (row for row in found.couplings if row not in to_answer):
        what = say("Aggregated stations coupled from {date}", date=day_of(row["starts_at"]))
        yield Item(Urgency.GOING_ON, what, overview_link(row), where=_place(row))
    visitors = sorted(map(_visitor, found.on_site), key=lambda item: item.urgency == Urgency.GOING_ON)
    yield from folded(visitors[:FEW], len(visitors), f"{url('visits')}?status=on_site,forgotten")


def _place(row: Row) -> str:
    return station_of(row) or str(row["subject"] or row["dso_name"])


def _to_answer(row: Row) -> Item:
    label, page, answer = overview.LABELS[row["kind"]], overview_link(row), say("Answer it")
    if row["kind"] not in kinds.KINDS:
        return Item(Urgency.THIS_WEEK, label, page, answer, _place(row))
    start = day_of(row["starts_at"])
    what: Message = say("{notice} from {date} waits for your answer", notice=label, date=start)
    badge = ("open", say("Not agreed")) if row["awaits"] == row["sender"] else None
    return Item(urgency_of(start), what, page, answer, _place(row), badge=badge)


def _visitor(row: Row) -> Item:
    since, name = day_of(row["starts_at"]), verbatim(row["subject"])
    is_forgotten = row["starts_at"] <= forgotten_by(timezone.now())
    if is_forgotten:
        what = say("{visitor} has not signed out since {date}", visitor=name, date=since)
    else:
        what = say("{visitor} is on site", visitor=name)
    if not is_own(row["sender"]):
        return Item(Urgency.GOING_ON, what, overview_link(row), where=_place(row))
    urgency = Urgency.TODAY if is_forgotten else Urgency.GOING_ON
    return Item(urgency, what, f"{url('visit-end', row['id'])}?next=/", say("Sign the visitor out"), _place(row))


@kind(needs=Role.ENGINEER, side=DSO)
def offtake_forecasts(_found: Found) -> Iterator[Item]:
    day = today()
    first, due = forecast_period(day.year)
    for number in missing_forecasts(day).values() if day >= first else ():
        what = say("Offtake forecasts of {year} to give: {number}", year=day.year, number=Decimal(number))
        page = f"{url('offtake-forecasts')}?year={day.year}&status=missing"
        yield Item(urgency_of(due), what, page, say("Fill in"), by=due)
