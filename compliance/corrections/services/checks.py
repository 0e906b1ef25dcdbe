"""A check is made on a line. If another meter turns out to have stood there, the check was of that one."""

from collections.abc import Sequence
from datetime import date

from django.db.models import Q

from common.faults import Fault, Refused
from compliance.corrections.policy import is_a_failure, of_the_other_side, signed
from compliance.models import Control, SeriesCheck
from compliance.rules import ControlKind
from core.writing import Batch
from stations.models import Meter, Placement

# By record, the meter that each of its fields should name.
Moves = dict[SeriesCheck | Control, dict[str, Meter]]


def checks_to_move(changes: Sequence[tuple[Placement, Meter]]) -> Moves:
    """From placements as they are stored, each with the meter that really stood there."""
    moves: Moves = {}
    for stay, meter in changes:
        others = stay.meter.placements.exclude(pk__in=[each.pk for each, _meter in changes])
        remaining = [*others, *(each for each, gets_it in changes if gets_it == stay.meter)]
        # What is voided no longer has to be true, and if it is signed it cannot change.
        during = Q(date__range=_days(stay)) & ~Q(voided=True, issued__gt=0)
        on_this_line = [each for each in remaining if each.line_id == stay.line_id]
        for side in "ab":
            for check in SeriesCheck.objects.filter(during, **{f"line_{side}": stay.line, f"meter_{side}": stay.meter}):
                if not _stands(on_this_line, check.date):
                    moves.setdefault(check, {})[f"meter_{side}"] = meter
        for control in stay.meter.controls.filter(during, kind=ControlKind.IN_SERVICE_CHECK):
            if not _stands(remaining, control.date):
                moves[control] = {"meter": meter}
    return moves


def checks_during(stays: Sequence[Placement]) -> list[SeriesCheck | Control]:
    """Those that could not have been made without these placements."""
    return list(checks_to_move([(stay, Meter()) for stay in stays]))


def obstacles_to(moves: Moves) -> list[Fault]:
    """A passed series check names lines, so it follows for either side. A failure or a control is about its meter."""
    found = (
        signed(record) if record.issued else of_the_other_side(record)
        for record in moves
        if record.issued or is_a_failure(record) or isinstance(record, Control)
    )
    return [Fault(why) for why in found if why]


def move_checks(batch: Batch, moves: Moves) -> None:
    """One that is recorded meanwhile names a meter that is not standing, and the commit refuses that."""
    if obstacles := obstacles_to(moves):
        raise Refused(obstacles)
    for record, fields in moves.items():
        batch.save(type(record), record, fields)


def _days(stay: Placement) -> tuple[date, date]:
    return stay.installed_on or date.min, stay.removed_on or date.max


def _stands(stays: Sequence[Placement], day: date) -> bool:
    return any(first <= day <= last for first, last in map(_days, stays))
