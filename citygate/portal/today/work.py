"""Work at the stations: the viewer's visits, what is due, and the follow-up of what failed."""

from collections.abc import Iterator
from decimal import Decimal
from urllib.parse import urlencode

from django.db.models import F, Q

from citygate.portal.today.items import OPEN, WEEK, Item, Urgency, folded, if_writer, station_of, urgency_of
from citygate.portal.today.kinds import FEW, Found, kind
from common.dates import day_of, today
from common.messages import Message, say, verbatim
from common.status import STATUSES, Status
from compliance.columns.stock import AT_BENCH
from compliance.labels import WORK_KINDS, work_on
from compliance.models import Case, Configuration, ControlCase, Spare
from compliance.overdue import DUE_SOON, OVERDUE
from compliance.planning.columns import State
from compliance.planning.models import Plan
from compliance.planning.progress import still_to_do
from compliance.planning.queries import add_plans
from compliance.rules.history import group
from compliance.services.configurations import operates
from core.scope import Role, current_viewer
from core.ui.cells import url
from core.ui.rows import Row, RowSource, same
from operations.cells import is_own
from operations.queries.inspections import INSPECTION

_STATION = {"station": "station__code", "name": "station__name"}
_MY_PLANS = RowSource(
    Plan,
    _STATION | same("id", "date", "kind"),
    ("date", "id"),
    where=lambda: still_to_do() & Q(person=current_viewer().user_id),
)
_IN_SERIES = RowSource(
    Configuration,
    _STATION | same("id", "prepared_at") | {"operator": "station__current_operator"},
    ("prepared_at", "id"),
    where=lambda: Q(restored_at=None),
)
_LATE_SPARES = RowSource(Spare, same("pk"), where=lambda: Q(whereabouts__expected_on__lt=today(), state=AT_BENCH))


def _open_cases(model: type[Case | ControlCase]) -> RowSource:
    return RowSource(
        model,
        _STATION | same("pk", "deadline"),
        (F("deadline").asc(nulls_last=True), "pk"),
        where=lambda: Q(closed_on=None),
    )


@kind(_MY_PLANS, needs=Role.ENGINEER)
def my_visits(found: Found) -> Iterator[Item]:
    """Yield all of today's visits, a few that were missed, and the week's first."""
    day, plans = today(), found.first(None)
    visits = list(group(plans, lambda plan: (plan["date"], plan["station"])).values())
    shown = [
        *(visit for visit in visits if visit[0]["date"] == day),
        *[visit for visit in visits if visit[0]["date"] < day][:FEW],
        *[visit for visit in visits if day < visit[0]["date"] <= day + WEEK][:FEW],
    ]
    return folded([_visit(visit) for visit in shown], len(visits), url("my-day"))


def _visit(plans: list[Row]) -> Item:
    first, day = plans[0], plans[0]["date"]
    work = WORK_KINDS[first["kind"]]
    if plans[1:]:
        work = say("{work} and {number} more", work=work, number=len(plans) - 1)
    if day == today():
        what, action = say("Your visit today: {work}", work=work), say("Begin it")
    elif day < today():
        what, action = say("Your visit of {date} is not on record: {work}", date=day, work=work), say("Record it")
    else:
        what, action = say("Your visit on {date}: {work}", date=day, work=work), OPEN
    page, shortcut = f"{url('my-day')}#visit/{first['id']}", say("Today’s visit") if day == today() else None
    return Item(urgency_of(day), what, page, action, station_of(first), shortcut=shortcut)


@kind(*(source.plus(station_id="station") for source in OVERDUE))
def overdue(found: Found) -> Iterator[Item]:
    return _due_work(found, Status.OVERDUE)


@kind(*(source.plus(station_id="station") for source in DUE_SOON))
def due_soon(found: Found) -> Iterator[Item]:
    return _due_work(found, Status.DUE_SOON)


def _due_work(found: Found, status: Status) -> Iterator[Item]:
    first = sorted(found.first(), key=lambda row: row["due"])[:FEW]
    rows, items = [{"id": row.get("instrument_id"), "meter_id": None} | row for row in first], []
    add_plans([row for row in rows if row["kind"] != INSPECTION])
    for row in rows:
        what, page, action = _inspection(row) if row["kind"] == INSPECTION else _to_plan(row)
        # An instrument that failed is overdue, whatever its date.
        urgency = Urgency.TODAY if status == Status.OVERDUE else urgency_of(row["due"])
        items.append(Item(urgency, what, page, action, station_of(row), row["due"], (status, STATUSES[status])))
    return folded(items, found.number, f"{url('due')}?status={status}")


def _inspection(row: Row) -> tuple[Message, str, Message]:
    what = say("{label}: {value}", label=say("Owner’s inspection"), value=verbatim(row["title"]))
    if is_own(row["owner"]):
        return what, f"{url('inspection-done', row['id'])}?next=/", say("Record it")
    return what, url("inspection", row["id"]), OPEN


def _to_plan(row: Row) -> tuple[Message, str, Message]:
    """A plan that was declined, or whose day has passed, must be made again."""
    what, station = work_on(row["kind"], row["serial"]), url("station", row["station"])
    if row["date"] and row["date"] >= today() and row["state"] != State.DECLINED:
        return say("{work}, planned on {date}", work=what, date=row["date"]), station, OPEN
    if not row["may_plan"]:
        return what, station, OPEN
    subject = {name: pk for name in ("meter", "instrument") if (pk := row.get(f"{name}_id"))}
    query = urlencode({"kind": row["kind"], **subject, "next": "/"})
    return what, f"{url('plan', row['station'])}?{query}", say("Plan it")


@kind(_IN_SERIES)
def lines_in_series(found: Found) -> Iterator[Item]:
    """Yield them all, as there is no list of them."""
    for row in found.first(None):
        what = say("Lines in series since {date}", date=day_of(row["prepared_at"]))
        if operates(current_viewer(), row["operator"]):
            page = f"{url('configuration-edit', row['id'])}?next=/"
            yield Item(Urgency.TODAY, what, page, say("Mark as restored"), station_of(row))
        else:
            yield Item(Urgency.GOING_ON, what, url("station", row["station"]), where=station_of(row))


@kind(_open_cases(Case))
def failed_checks(found: Found) -> Iterator[Item]:
    return _cases(found, say("Open case of a failed series check"), "series-check", "cases")


@kind(_open_cases(ControlCase))
def meters_outside_limits(found: Found) -> Iterator[Item]:
    return _cases(found, say("Open case of a meter found outside its limits"), "control", "control-cases")


def _cases(found: Found, what: Message, record: str, listing: str) -> Iterator[Item]:
    action = if_writer(say("Follow up"))
    items = [
        Item(
            urgency_of(row["deadline"]),
            what,
            f"{url(record, row['pk'])}#case",
            action,
            station_of(row),
            row["deadline"],
        )
        for row in found.first()
    ]
    return folded(items, found.number, f"{url(listing)}?status=overdue,open")


@kind(_LATE_SPARES)
def late_from_the_bench(found: Found) -> Iterator[Item]:
    what = say("Meters that are late back from a bench: {number}", number=Decimal(found.number))
    yield Item(Urgency.THIS_WEEK, what, f"{url('spares')}?state=late")
