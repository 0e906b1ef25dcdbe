"""Finds the stations that are compliant only by a record that the other party disputes."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

from common.messages import Message, say
from common.rough_dates import from_written
from common.status import STATUSES
from compliance import rules
from compliance.assessments.fleet import Fleet
from compliance.models import Acceptance, AcceptanceState
from compliance.queries import CONTROL_ROWS, SERIES_CHECK_ROWS
from compliance.register.facts import control_from, series_check_from
from compliance.rules import Outcome, Status
from compliance.rules.expiry import expiry_days

Before = dict[str, Any]

_COMPLIANT = (Status.OK, Status.DUE_SOON)


@dataclass(frozen=True, slots=True)
class WithoutDisputed:
    """The result of assessing without the disputed records, by station code.

    `expiries` holds the first day on which a station's warning may change.
    """

    warnings: dict[str, Message] = field(default_factory=dict)
    expiries: dict[str, date] = field(default_factory=dict)


def without_disputed(fleet: Fleet) -> WithoutDisputed:
    """Assess the compliant stations again, with each disputed record as it was before."""
    disputes = list(
        Acceptance.objects.filter(state=AcceptanceState.DISPUTED, cost=None, instrument_test=None).order_by("pk")
    )
    if not disputes:
        return WithoutDisputed()
    placements, meters = _placements(fleet, [each for each in disputes if each.placement_id])
    facts = replace(
        fleet.facts,
        controls=list(_controls(fleet, {each.control_id: each.before for each in disputes if each.control_id})),
        series_checks=list(
            _checks(fleet, {each.series_check_id: each.before for each in disputes if each.series_check_id})
        ),
        placements=placements,
        meters=meters,
    )
    if facts == fleet.facts:
        return WithoutDisputed()
    otherwise = rules.assess(
        facts, fleet.day, [each.station for each in fleet.assessments if each.status in _COMPLIANT]
    )
    warnings = {
        each.station: say(
            "This station is compliant only by a disputed record. Without that, its status would be “{status}”.",
            status=STATUSES[each.status],
        )
        for each in otherwise
        if each.status in (Status.OVERDUE, Status.INCOMPLETE)
    }
    return WithoutDisputed(warnings, expiry_days(facts, fleet.day, otherwise))


def _is_whole(before: Before) -> bool:
    """Whether the dispute is about the record itself, and not about a change to it."""
    return not before or bool(before.get("absent"))


def _earlier(before: Before, *names: str) -> Before:
    def typed(name: str, value: Any) -> Any:
        return from_written(value) if value and name in ("date", "installed_on", "removed_on") else value

    return {name: typed(name, before[name]) for name in names if name in before}


def _controls(fleet: Fleet, disputed: dict[int, Before]) -> Iterator[rules.Control]:
    """Yield the controls as they would be without the disputed writes.

    A failure never helps a station, so it stays, even one that was voided or changed into a pass.
    """
    voided = CONTROL_ROWS.rows(pk__in=disputed, voided=True) if disputed else []
    own = [(row, control_from(row)) for row in voided if row["serial"] in fleet.meter_ids]
    for row, control in (*zip(fleet.tables["controls"], fleet.facts.controls, strict=True), *own):
        if (before := disputed.get(row["id"])) is None:
            yield control
            continue
        names = ("date", "kind", "outcome", "accredited", "bench", "technique", "outside_limits")
        control = replace(control, **_earlier(before, *names))
        has_moved = before.get("meter", fleet.meter_ids[control.serial]) != fleet.meter_ids[control.serial]
        if control.outcome == Outcome.FAIL or not (_is_whole(before) or has_moved):
            yield control


def _checks(fleet: Fleet, disputed: dict[int, Before]) -> Iterator[rules.SeriesCheck]:
    voided = SERIES_CHECK_ROWS.rows(pk__in=disputed, voided=True) if disputed else []
    own = [(row, series_check_from(row)) for row in voided if row["station"] in fleet.station_ids]
    for row, check in (*zip(fleet.tables["series_checks"], fleet.facts.series_checks, strict=True), *own):
        if (before := disputed.get(row["id"])) is None:
            yield check
            continue
        figures = ("volume_a", "volume_b", "deviation", "meter_deviation")
        volumes = {name: Decimal(before[name]) for name in figures if before.get(name)}
        if not (check := series_check_from(row | _earlier(before, "date") | volumes)).passed:
            yield check


def _placements(fleet: Fleet, disputes: list[Acceptance]) -> tuple[list[rules.Placement], list[rules.Meter]]:
    """Return the placements and meters as they would be without the disputed writes.

    Without a disputed swap, the earlier meter still stands. Where a placement was given another meter, an unknown meter
    without history stands in.
    """
    placements = dict(zip((row["id"] for row in fleet.tables["placements"]), fleet.facts.placements, strict=True))
    meters = {each.serial: each for each in fleet.facts.meters}
    for dispute in disputes:
        pk, before = dispute.placement_id, dispute.before
        if (placement := placements.get(pk)) is None:
            continue
        if _is_whole(before):
            del placements[pk]
            for other, each in placements.items():
                adjoins = (each.station, each.line, each.end) == (placement.station, placement.line, placement.start)
                if adjoins or other == before.get("replaces"):
                    placements[other] = replace(each, removed_on=placement.removed_on)
            continue
        if "year_built" in before:
            meters[placement.serial] = rules.Meter(placement.serial, before["year_built"])
        if before.get("meter", fleet.meter_ids[placement.serial]) != fleet.meter_ids[placement.serial]:
            placement = replace(placement, serial=f"?{pk}")
        placements[pk] = replace(placement, **_earlier(before, "installed_on", "removed_on"))
    return list(placements.values()), list(meters.values())
