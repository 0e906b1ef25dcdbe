"""Finds the answers, signatures and approvals that were given since a register file, on what it set."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from compliance.models import Answer, Cause, Cost, Measurement, Report
from compliance.models.answers import ANSWERABLE
from compliance.models.records import SIGNABLE
from compliance.statements.ledger import first_open
from compliance.statements.models import Approval, BookedLine, LockedStatement, Summary
from compliance.statements.statement import Status
from core.database import filter_in
from core.exchange.undo.journal import fields_of
from core.exchange.undo.plan import AGREED, Plan
from stations.models import Change, Station

# These decide whose statement a cost is on, and who bears it.
_ALLOCATING = ("dso", "operator", "metering_owner")


def block(plan: Plan) -> None:
    """Block those about records that remain. The others refer to a removed row, which the general undo sees."""
    records = {(field, pk) for field, model in ANSWERABLE.items() for pk in plan.restored[model]}
    records |= {(each["field"], each["record"]) for each in plan.journal.side_effects["acceptances"]}
    measured = plan.outcomes(Measurement, *fields_of(Measurement))
    records |= {("series_check", now["series_check"]) for now, _after in measured}
    records = {(field, pk) for field, pk in records if pk not in plan.removed[ANSWERABLE[field]]}
    for model, fields in ((Answer, tuple(ANSWERABLE)), (Report, tuple(SIGNABLE))) if records else ():
        rows = plan.later(model).values("id", *fields)
        plan.block(AGREED, model, [row["id"] for row in rows if not records.isdisjoint(row.items())])
    causes = plan.later(Cause, or_changed=True).values_list("pk", flat=True)
    for name in ("series_check", "control"):
        plan.block(AGREED, Cause, filter_in(causes, name, [pk for field, pk in records if field == name]))
    _block_statements(plan)


def _block_statements(plan: Plan) -> None:
    if not (approvals := list(plan.later(Approval, or_changed=True).values_list("pk", "dso", "year"))):
        return
    costs = {pk: (dso, day.year) for pk, dso, day in _affected_costs(plan)}
    booked = BookedLine.objects.filter(statement__in=plan.later(LockedStatement)).values_list("statement", flat=True)
    plan.block(AGREED, LockedStatement, filter_in(booked, "cost_id", costs))

    # An approval that waits for the other party's holds only a checksum of the lines.
    locked = defaultdict(set)
    for dso, year in LockedStatement.objects.values_list("dso", "year"):
        locked[dso].add(year)
    waiting = Summary.objects.filter(status__in=(Status.AWAITING_TSO, Status.AWAITING_DSO)).values_list("dso", "year")
    affected = {(dso, first_open(year, locked[dso])) for dso, year in costs.values()} & set(waiting)
    plan.block(AGREED, Approval, [pk for pk, dso, year in approvals if (dso, year) in affected])


def _affected_costs(plan: Plan) -> Iterator[tuple[int, int, date]]:
    """Yield the id, DSO and date of each cost that the undo removes, changes or may allocate otherwise."""
    since = {now["id"]: date.min for now, after in plan.outcomes(Station, *_ALLOCATING) if after}
    for now, after in plan.outcomes(Change, "station", "since", *_ALLOCATING):
        for change in (each for each in (now, after) if each and any(each[name] for name in _ALLOCATING)):
            since[change["station"]] = min(change["since"], since.get(change["station"], date.max))
    yield from filter_in(
        Cost.objects.values_list("pk", "dso", "date"), "pk", [*plan.removed[Cost], *plan.restored[Cost]]
    )
    for station, pk, dso, day in filter_in(Cost.objects.values_list("station", "pk", "dso", "date"), "station", since):
        if day >= since[station]:
            yield pk, dso, day
