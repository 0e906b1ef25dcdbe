"""Keeps the plan from calling work late where the history says that there are no records.

Many registers hold only the last check and the last control. By the rules alone, all of that work was years late.
"""

from datetime import date

from citygate.portal.report.figures.work import Planned, Progress, YearPlan
from common.dates import today
from compliance import models
from compliance.rules import Facts, ObligationKind
from compliance.rules.past import Ending, Lapse, Past, pasts

_OF_A_METER = (ObligationKind.METER_CONTROL, ObligationKind.CORRECTIVE)


def without_unknown_dues(plan: YearPlan, facts: Facts, day: date) -> YearPlan:
    """Plan a job whose due date is unknown on the day that it was done. If that is in a later year, leave it out."""
    stored = models.Lapse.objects.filter(due__year__lte=day.year)
    lapses = set(stored.values_list("station__code", "kind", "serial", "due"))
    suspect = [each for each in plan.items if _seems_late(each) and _key(each) not in lapses]
    waits = {
        (past.station, each.kind.value, each.serial or "", each.due): each
        for past in (pasts(facts, today(), {each.work.station for each in suspect}) if suspect else ())
        for each in _undated(past)
    }
    items, left_out = [], set(plan.left_out)
    for each in plan.items:
        if _key(each) in lapses or (wait := waits.get(_key(each))) is None:
            items.append(each)
        elif wait.done_on and wait.done_on.year == day.year and wait.ended_by in (Ending.WORK, Ending.SWAP):
            work = each.work._replace(day=wait.done_on, due=wait.done_on)
            is_done = work.day <= day
            items.append(
                Planned(work, work.day, Progress.UNDATED) if is_done else Planned(work, None, Progress.TO_COME)
            )
        else:
            left_out.add(each.work.station)
    return YearPlan(sorted(items, key=lambda each: each.work), left_out)


def _undated(past: Past) -> list[Lapse]:
    """Return the waits without records, but none that ended in a lapse: that work was late in any case."""
    ends = {(each.kind, each.serial, each.done_on) for each in past.lapses}
    return [each for each in past.unrecorded if (each.kind, each.serial, each.done_on) not in ends]


def _seems_late(job: Planned) -> bool:
    return job.work.due < (job.done_on or today())


def _key(job: Planned) -> tuple[str, str, str, date]:
    work = job.work
    return work.station, work.kind, work.serial if work.kind in _OF_A_METER else "", work.due
