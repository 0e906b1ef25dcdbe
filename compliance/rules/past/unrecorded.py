"""Tells a lapse from the years before the records begin."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from common.rough_dates import RoughDate, earliest
from compliance.rules.facts import ControlKind
from compliance.rules.history import group
from compliance.rules.past.lapses import Ending, Lapse, oldest_first
from compliance.rules.past.parts import Part
from compliance.rules.past.stretches import Stretch
from compliance.rules.results import ObligationKind

_DAY = timedelta(1)


def set_apart_unrecorded(
    found: list[Lapse], part: Part, stretches: list[Stretch], entered: date
) -> tuple[list[Lapse], list[Lapse]]:
    """Return the true lapses, and those that only show where the records begin.

    An obligation that runs from before the first work on record may have been met by work that the register lacks. We
    take that to be so if it stayed overdue for more than half its term, and ended before the station was `entered`.
    """
    if not found:
        return [], []
    controls = (each.date for each in part.meters.controls if each.kind != ControlKind.INITIAL_VERIFICATION)
    first_control = min(controls, default=date.max)
    first_work = {
        ObligationKind.CORRECTIVE: date.min,
        ObligationKind.METER_CONTROL: first_control,
        ObligationKind.STATION_CONTROL: first_control,
        ObligationKind.SERIES_CHECK: part.checks[0].date if part.checks else date.max,
    }
    unrecorded = list[Lapse]()
    # An exemption or a change can cut one wait for work into several lapses. They are judged together.
    for own in group(found, lambda each: (each.kind, each.serial, each.start)).values():
        last = own[-1]
        if last.start < first_work[last.kind] and last.done_on and last.done_on < entered:
            if last.done_on - last.due > (last.due - last.start) / 2:
                unrecorded += own
    lapses = [each for each in found if each not in unrecorded]
    if part.checks:
        lapses += _late_in_any_case(unrecorded, part.checks[0].date, stretches)
    return _joined(oldest_first(lapses)), unrecorded


def _late_in_any_case(unrecorded: list[Lapse], first_check: date, stretches: list[Stretch]) -> Iterator[Lapse]:
    """Yield the lapses of a line that the first series check left out.

    A check of it that the register lacks came before that one, so the next was due within a year of it at the latest.
    """
    for wait in unrecorded:
        if wait.kind == ObligationKind.SERIES_CHECK and wait.done_on:
            installation = [each for each in stretches if each.first < wait.done_on][-1].installation
            due = installation.series_due(first_check).day
            since = max(wait.overdue_from, due + _DAY)
            if since < wait.done_on or (since == wait.done_on and wait.ended_by == Ending.WORK):
                rough = wait.rough or isinstance(first_check, RoughDate)
                yield replace(wait, start=earliest(first_check), due=due, overdue_from=since, rough=rough)


def _joined(lapses: list[Lapse]) -> list[Lapse]:
    """Make one lapse of those that have the same due date and follow each other at once."""
    joined, places = list[Lapse](), dict[tuple[ObligationKind, str | None, date, date | None], int]()
    for lapse in lapses:
        place = places.get((lapse.kind, lapse.serial, lapse.due, lapse.overdue_from), len(joined))
        if place == len(joined):
            joined.append(lapse)
        else:
            joined[place] = replace(lapse, overdue_from=joined[place].overdue_from)
        places[lapse.kind, lapse.serial, lapse.due, lapse.done_on] = place
    return joined
