"""Stores whether each plan is still to do and when its work is due, in the transaction that changes that.

It runs unscoped, and writes past `Batch`, so a plan's version and audit trail stay as they are.
"""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from django.db.models import Q, Value
from django.db.models.functions import Coalesce

from common.dates import today
from common.status import Status
from compliance.assessments.affected import affected_by
from compliance.assessments.lapsing import lapse_by
from compliance.models import Obligation
from compliance.planning.affected import stations_affected_by
from compliance.planning.later import INTERVAL, checks_from, in_step
from compliance.planning.models import Plan, Progress
from compliance.planning.progress import to_do_by_the_records, work_on_record
from compliance.rules import ObligationKind
from compliance.rules.history import group
from core.audit.models import Action
from core.database import advisory_lock, chunks, filter_in, snapshot, update_rows
from core.edits import Edit
from core.models import REGISTER_LOCK
from core.scope import Viewer, unscoped
from core.ui.rows import Row, RowSource, same

_STATE = ("progress", "ahead", "serial", "due", "due_status")
_TIES = ("made_for", "counts_from", "applies_from")
_WRITTEN = (*_STATE, *_TIES)
_STORED = RowSource(
    Plan,
    same("id", "station", "kind", "date", *_WRITTEN)
    | {"interval": INTERVAL, "subject": Coalesce("for_meter__serial", "for_instrument__serial", Value(""))},
    order=("id",),
)


def after_change(_viewer: Viewer, edits: list[Edit]) -> None:
    stations = {edit.instance.station_id for edit in edits if isinstance(edit.instance, Plan) and _moves(edit)}
    facts = [edit for edit in edits if edit.instance.write_lock == REGISTER_LOCK]
    if facts and Plan.objects.exists():
        affected = stations_affected_by(facts)
        stations |= _with_plans() if affected is None else affected
    if stations:
        advisory_lock(REGISTER_LOCK)  # Writing a plan takes no lock by itself.
        _renew(stations)


def after_renewal(_stations: Iterable[int]) -> None:
    """Renew every plan, because more stations are assessed again than have lapsed."""
    _renew(_with_plans())


def after_new_years(changed: set[tuple[int, int]]) -> None:
    if Plan.objects.exists():
        affected = affected_by({station for station, _year in changed}, set()).stations
        _renew(_with_plans() if affected is None else affected)


def differences() -> Iterator[str]:
    """Yield a sentence for each plan whose stored state differs from a fresh calculation."""
    with snapshot(), unscoped():
        pairs = (pair for ids in chunks(_with_plans()) for pair in _stored_and_fresh(ids))
        differing = [old["id"] for old, new in pairs if _differs(old, new, _STATE)]
        named = filter_in(Plan.objects.values_list("station__code", "date"), "pk", differing)
    for code, day in sorted(named):
        yield f"The stored state of the plan for station {code} on {day} differs from a fresh calculation."


def _moves(edit: Edit) -> bool:
    return edit.action != Action.CHANGE or not edit.new.keys().isdisjoint(("date", *_TIES))


def _with_plans() -> set[int]:
    return set(Plan.objects.values_list("station", flat=True))


def _renew(stations: Iterable[int]) -> None:
    for ids in chunks(stations):
        pairs = _stored_and_fresh(ids)
        changed = [(old, new) for old, new in pairs if _differs(old, new, _WRITTEN)]
        # The last check first, because no two plans may have the same `applies_from`.
        rows = sorted((new for _old, new in changed), key=lambda row: -row["ahead"])
        if rows:
            update_rows(Plan, _WRITTEN, [[*(_plain(row[name]) for name in _WRITTEN), row["id"]] for row in rows])
        # Work that is on record may end a plan that now counts from an earlier day.
        _renew({new["station"] for old, new in changed if new["counts_from"] < old["counts_from"]})
        lapse_by(_days_of_slipping([new for _old, new in pairs]))


def _stored_and_fresh(stations: list[int]) -> list[tuple[Row, Row]]:
    if not (stored := _STORED.rows(station__in=stations)):
        return []
    here = Q(station__in=stations)
    to_do = _work_to_do(here)
    recorded = Plan.objects.filter(here, work_on_record()) if len(to_do) < len(stored) else Plan.objects.none()
    done = set(recorded.values_list("pk", flat=True))

    def finished(plan: Row) -> Row:
        progress = Progress.DONE if plan["id"] in done else Progress.LAPSED
        work = {"serial": plan["subject"], "due": plan["made_for"], "due_status": Status.OK.value}
        return work | {"progress": progress.value}

    fresh = [plan | {"ahead": 0} | (to_do.get(plan["id"]) or finished(plan)) for plan in stored]
    for plans in _series_checks(fresh).values():
        _place_checks(plans)
    return list(zip(stored, fresh, strict=True))


def _work_to_do(where: Q) -> dict[int, Row]:
    """Return the state of each plan that is still to do, as if its work were the next of its kind."""
    rows = Plan.objects.filter(to_do_by_the_records(today()), where).values_list(
        "pk",
        Coalesce("obligation__serial", "for_instrument__serial"),
        Coalesce("obligation__due", "for_instrument__state__due"),
        "obligation__status",
        "for_instrument__state__failed",
    )
    return {
        pk: {"progress": Progress.TO_DO.value, "serial": serial, "due": due}
        | {"due_status": Status.OVERDUE.value if failed else status or ""}
        for pk, serial, due, status, failed in rows
    }


def _series_checks(plans: list[Row]) -> dict[int, list[Row]]:
    """Return the plans for series checks that are still to do, by station."""
    to_do = (x for x in plans if x["kind"] == ObligationKind.SERIES_CHECK and x["progress"] == Progress.TO_DO)
    return group(to_do, lambda plan: plan["station"])


def _place_checks(plans: list[Row]) -> None:
    """Tie each of one station's plans that was made for a later series check to the check that it is now for."""
    by_id, next_due = {plan["id"]: plan for plan in plans}, plans[0]["due"]
    for check in list(checks_from(next_due, plans[0]["interval"], plans, today())):
        if check.plan and (plan := by_id[check.plan["id"]])["applies_from"]:
            plan |= in_step(check, plan, next_due)
            if check.ahead:
                plan |= {"ahead": check.ahead, "due": check.due, "due_status": Status.OK.value}


def _days_of_slipping(plans: list[Row]) -> dict[int, date]:
    """Return the first day on which a station's later checks may fall behind, if it has a plan for one.

    A check is taken to be done on its planned day, or else on its due date. From the day after, they slip each day.
    """
    later = {station: own for station, own in _series_checks(plans).items() if any(plan["ahead"] for plan in own)}
    due = Obligation.objects.filter(kind=ObligationKind.SERIES_CHECK).values_list("station", "due")
    return {
        station: max(today(), min(first, *(plan["date"] for plan in later[station]))) + timedelta(1)
        for station, first in filter_in(due, "station", later)
    }


def _differs(old: Row, new: Row, names: Iterable[str]) -> bool:
    return any(old[name] != new[name] for name in names)


def _plain(value: object) -> object:
    return value.isoformat() if isinstance(value, date) else value
