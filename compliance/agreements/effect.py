"""Previewing how other settings of an agreement would move the due dates. Nothing is written, and no lock is taken."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from common.dates import today
from compliance import rules
from compliance.agreements.columns import SETTINGS
from compliance.agreements.services.agreements import require_admin
from compliance.assessments.affected import affected_by
from compliance.assessments.fleet import Fleet
from core.database import snapshot
from core.scope import current_viewer, unscoped
from core.ui.rows import Row
from stations.models import Station


@dataclass(frozen=True, slots=True)
class Effect:
    earlier: int = 0
    later: int = 0
    become_overdue: int = 0


def effect_of(agreement: Row, values: Mapping[str, Any]) -> Effect:
    """Count the due dates that these settings would bring forward, put back or make overdue."""
    require_admin(current_viewer())
    names = [column.name for column in SETTINGS]
    changes = {name: values[name] for name in names if values.get(name) not in (None, "", agreement[name])}
    if not changes:
        return Effect()
    with snapshot(), unscoped():
        stations = Station.objects.filter(current_dso=agreement["dso_id"]).values_list("pk", flat=True)
        fleet = Fleet(affected_by(set(stations), set()), today())
    settings = {**fleet.facts.agreements}
    settings[agreement["dso"]] = replace(settings[agreement["dso"]], **changes)
    before = _due_dates(fleet.assessments)
    after = _due_dates(rules.assess(replace(fleet.facts, agreements=settings), fleet.day, fleet.station_ids))
    moves = [(before[key], after[key]) for key in before.keys() & after.keys()]
    return Effect(
        earlier=sum(new < old for old, new in moves),
        later=sum(new > old for old, new in moves),
        become_overdue=sum(new < fleet.day <= old for old, new in moves),
    )


def _due_dates(assessments: Iterable[rules.Assessment]) -> dict[tuple[str, str, str | None], date]:
    return {(each.station, own.kind, own.serial): own.due for each in assessments for own in each.obligations}
