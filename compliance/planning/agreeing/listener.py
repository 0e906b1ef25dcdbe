"""Finds the stations whose agreed or proposed visits a write can affect. These listeners run unscoped."""

from collections.abc import Iterable

from django.db.models import F

from compliance.planning.affected import stations_affected_by
from compliance.planning.agreeing.invitations import bring_up_to_date
from compliance.planning.columns import State
from compliance.planning.models import Invitation, Plan
from core.deferred import defer
from core.edits import Edit
from core.models import REGISTER_LOCK
from core.scope import Viewer
from stations.models import Change, Station


def after_change(_viewer: Viewer, edits: list[Edit]) -> None:
    stations = {
        plan.station_id
        for edit in edits
        if isinstance(plan := edit.instance, Plan) and {plan.state, edit.old.get("state", plan.state)} != {State.DRAFT}
    }
    facts = [edit for edit in edits if edit.instance.write_lock == REGISTER_LOCK]
    if facts and Invitation.objects.exists():
        affected = stations_affected_by(facts)
        stations |= _with_invitations() if affected is None else affected
    if any(isinstance(edit.instance, Station | Change) for edit in facts):
        stations |= _passed_on()
    if stations:
        defer(bring_up_to_date, stations)


def after_renewal(_stations: Iterable[int]) -> None:
    """Follow the changes that were dated ahead, such as a station's closing or its move to another DSO."""
    if stations := _with_invitations() | _passed_on():
        defer(bring_up_to_date, stations)


def after_new_years(changed: set[tuple[int, int]]) -> None:
    """Follow the measured volumes, which can take a station out of the contract's scope."""
    if stations := (_with_invitations() & {station for station, _year in changed}) | _passed_on():
        defer(bring_up_to_date, stations)


def _with_invitations() -> set[int]:
    return set(Invitation.objects.values_list("station", flat=True))


def _passed_on() -> set[int]:
    """Return the stations that have a plan, finished or not, which was put to a former DSO."""
    others = Plan.objects.exclude(state=State.DRAFT).exclude(with_dso=F("station__current_dso"))
    return set(others.values_list("station", flat=True))
