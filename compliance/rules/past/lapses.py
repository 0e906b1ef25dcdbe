"""Finds each time that an obligation was overdue."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import StrEnum
from itertools import zip_longest

from common.rough_dates import RoughDate, earliest
from compliance.rules.past.parts import Part
from compliance.rules.past.stretches import Key, Stretch
from compliance.rules.results import ObligationKind

_DAY = timedelta(1)


class Ending(StrEnum):
    WORK = "work"
    SWAP = "swap"
    CLOSING = "closing"
    EXEMPTION = "exemption"
    SET_UP = "set_up"
    AGREEMENT = "agreement"


@dataclass(frozen=True, slots=True)
class Lapse:
    """An obligation that was overdue from `overdue_from` up to but not including `done_on`, or still is.

    It ran from the day `start`. `rough` says that this date, or that of the work, is not known to the day.
    """

    kind: ObligationKind
    serial: str | None
    start: date
    due: date
    overdue_from: date
    done_on: date | None = None
    ended_by: Ending | None = None
    rough: bool = False


def find_lapses(part: Part, stretches: list[Stretch], as_of: date) -> list[Lapse]:
    """Return the lapses, oldest first. Where a due date moves but stays in the past, a new lapse follows."""
    lapses, running = [], dict[Key, Lapse]()
    for now, following in zip_longest(stretches, stretches[1:]):
        until = following.first if following else as_of + _DAY
        for key, due in now.dues.items():
            if due.day >= until:
                continue
            since, rough = max(now.first, due.day + _DAY), isinstance(due.start, RoughDate)
            lapse = running.pop(key, None) or Lapse(key[0], key[1], earliest(due.start), due.day, since, rough=rough)
            if following is None:
                lapses += [lapse] if since <= as_of else []
            elif key in following.dues and following.dues[key].day == due.day:
                running[key] = lapse
            # Work on the day after the due date is a day late, although no assessment ever finds it overdue.
            elif (ending := _ending(part, key, now, following)) == Ending.WORK or lapse.overdue_from < until:
                rough = lapse.rough or _rough_event_on(part, until)
                lapses.append(replace(lapse, done_on=until, ended_by=ending, rough=rough))
    return oldest_first(lapses)


def oldest_first(lapses: list[Lapse]) -> list[Lapse]:
    return sorted(lapses, key=lambda each: (each.overdue_from, each.kind, each.serial or ""))


def _ending(part: Part, key: Key, before: Stretch, after: Stretch) -> Ending:
    (kind, serial), old, new = key, before.installation, after.installation
    if after.closed:
        return Ending.CLOSING
    if after.exempt:
        return Ending.EXEMPTION
    if serial and serial not in new.serials:
        return Ending.SWAP
    if kind != ObligationKind.CORRECTIVE and old.series != new.series:
        return Ending.SET_UP
    if old.dso != new.dso and key in after.dues and after.dues[key].start == before.dues[key].start:
        return Ending.AGREEMENT
    if kind == ObligationKind.SERIES_CHECK:
        return Ending.WORK if any(earliest(check.date) == after.first for check in part.checks) else Ending.SWAP
    return Ending.SWAP if serial is None and old.serials != new.serials else Ending.WORK


def _rough_event_on(part: Part, day: date) -> bool:
    dates = [each.date for each in part.checks] + [each.date for each in part.meters.controls]
    dates += [end for each in part.meters.placements for end in (each.installed_on, each.removed_on) if end]
    return any(isinstance(each, RoughDate) and earliest(each) == day for each in dates)
