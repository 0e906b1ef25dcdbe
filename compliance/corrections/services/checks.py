"""Moving series checks and in-service checks to the meter that really stood on the line when they were made."""

from collections.abc import Sequence
from datetime import date

from django.db.models import Q

from common.faults import Fault, Refused
from common.rough_dates import latest
from compliance.corrections.policy import is_a_failure, other_side_refusal, signed
from compliance.models import Control, SeriesCheck
from compliance.rules import ControlKind
from compliance.services.causes import lapse_acceptances
from core.writing import Batch
from stations.models import Meter, Placement

# By record, the meter that each of its fields should name.
Moves = dict[SeriesCheck | Control, dict[str, Meter]]


def checks_to_move(changes: Sequence[tuple[Placement, Meter]]) -> Moves:
    """Return the checks that must name another meter. `changes` pairs each stored placement with its real meter."""
    moves: Moves = {}
    for placement, meter in changes:
        others = placement.meter.placements.exclude(pk__in=[each.pk for each, _meter in changes])
        remaining = [*others, *(each for each, gets_it in changes if gets_it == placement.meter)]
        # A check that is both voided and signed stays as it is: it no longer counts, and it cannot change.
        during = Q(date__year__range=[day.year for day in _days(placement)]) & ~Q(voided=True, issued__gt=0)
        on_this_line = [each for each in remaining if each.line_id == placement.line_id]
        for side in "ab":
            for check in SeriesCheck.objects.filter(
                during, **{f"line_{side}": placement.line, f"meter_{side}": placement.meter}
            ):
                if _stands([placement], check.date) and not _stands(on_this_line, check.date):
                    moves.setdefault(check, {})[f"meter_{side}"] = meter
        for control in placement.meter.controls.filter(during, kind=ControlKind.IN_SERVICE_CHECK):
            if _stands([placement], control.date) and not _stands(remaining, control.date):
                moves[control] = {"meter": meter}
    return moves


def checks_during(placements: Sequence[Placement]) -> list[SeriesCheck | Control]:
    """Return the checks that could not have been made without these placements."""
    return list(checks_to_move([(placement, Meter()) for placement in placements]))


def obstacles_to(moves: Moves) -> list[Fault]:
    """Return why these checks cannot move: they are signed, or the other side recorded them.

    Either side may move a passed series check, because it names lines. A failure or a control is about its meter.
    """
    reasons = (
        signed(record) if record.issued else other_side_refusal(record)
        for record in moves
        if record.issued or is_a_failure(record) or isinstance(record, Control)
    )
    return [Fault(why) for why in reasons if why]


def move_checks(batch: Batch, moves: Moves) -> None:
    """Stage the moves, or refuse them all.

    A check that is recorded meanwhile names a meter that no longer stands there, and the commit refuses that.
    """
    if obstacles := obstacles_to(moves):
        raise Refused(obstacles)
    for record, fields in moves.items():
        if isinstance(record, SeriesCheck) and is_a_failure(record):
            lapse_acceptances(batch, record)
        batch.save(type(record), record, fields)


def _days(placement: Placement) -> tuple[date, date]:
    return placement.installed_on or date.min, latest(placement.removed_on or date.max)


def _stands(placements: Sequence[Placement], day: date) -> bool:
    return any(first <= latest(day) and day <= last for first, last in map(_days, placements))
