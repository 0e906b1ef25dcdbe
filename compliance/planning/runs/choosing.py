"""Decides which work a run plans, and what stays as it is. These are plain functions."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from common.messages import Message, say
from common.text import fold
from compliance.planning.columns import State
from compliance.planning.figures import minutes_for
from compliance.planning.models import Run
from compliance.planning.runs.work import SERIES_CHECK, Due, Outlook, Subject
from compliance.planning.solver.periods import Period
from compliance.planning.solver.problem import Rules, Task
from compliance.rules.obligations import next_series_check
from core.ui.rows import Row
from formats.tables.month_sets import months_in

# Why work is left alone.
EARLIER, KEPT, THEIR_PLANS, THEIR_INSTRUMENTS = "earlier", "kept", "their_plans", "their_instruments"
# So few days in a row may hold no working day.
_A_LONG_WEEKEND = 4


@dataclass
class Choice:
    """The tasks of a run, each with a `Subject` as its key.

    The plans in `held` stay although they could move. `declined` has days that were refused before, by plan id.
    """

    run: Run
    today: date
    rules: Rules
    held: Collection[int] = ()
    declined: Mapping[int, Collection[date]] = field(default_factory=dict)

    tasks: list[Task] = field(default_factory=list)
    # The plans that the run may move, by their subject and `ahead`.
    loose: dict[tuple[Subject, int], Row] = field(default_factory=dict)
    # Work that needs a person's decision.
    stuck: list[tuple[Subject, Due, Message]] = field(default_factory=list)
    left: Counter[str] = field(default_factory=Counter)

    def take_from(self, outlook: Outlook) -> "Choice":
        for subject, times in sorted(outlook.work.items()):
            station = outlook.stations[subject.station]
            if self.run.dso_id in (None, station["dso"]) and fold(self.run.region) in ("", fold(station["region"])):
                self._take(subject, times, station)
        return self

    def _take(self, subject: Subject, times: Sequence[Due], station: Row) -> None:
        for time, after in zip(times, [*times[1:], None], strict=True):
            if time.due > self.run.last or time.due >= (station["closed_on"] or date.max):
                return
            if not time.is_own and (subject.kind == SERIES_CHECK or not self.run.every_instrument):
                self.left[THEIR_INSTRUMENTS] += subject.kind != SERIES_CHECK and not time.plan
            elif time.plan and not self._may_move(time.plan):
                self._keep(subject, time, time.plan)
            elif time.due < self.run.first and not time.is_overdue:
                self.left[EARLIER] += not (time.plan and self._stands(time.plan))
            elif self._add_task(subject, time, after, station).interval:
                return  # The solver adds the checks after this one.

    def _may_move(self, plan: Row) -> bool:
        run = self.run
        is_asked = plan["party"] == run.party_id and (not run.people or plan["person"] in run.people)
        is_open = plan["state"] in (State.DRAFT, State.DECLINED) and not plan["pinned"] and plan["id"] not in self.held
        return is_asked and is_open and not (self._stands(plan) and plan["date"] < run.first)

    def _stands(self, plan: Row) -> bool:
        return bool(plan["date"] >= self.today and plan["state"] != State.DECLINED)

    def _keep(self, subject: Subject, time: Due, plan: Row) -> None:
        if plan["party"] != self.run.party_id:
            self.left[THEIR_PLANS] += 1
        elif plan["date"] < self.today:
            # The work may well be done, and only its record late.
            cause = say("It was planned for {date}. Record the work, or move the plan.", date=plan["date"])
            self.stuck.append((subject, time, cause))
        elif plan["state"] == State.DECLINED and plan["pinned"]:
            self.stuck.append((subject, time, say("Its date is declined, but pinned. Move it, or take the pin out.")))
        else:
            self.left[KEPT] += plan["id"] not in self.held

    def _add_task(self, subject: Subject, time: Due, after: Due | None, station: Row) -> Task:
        refused: set[date] = set()
        repeats = bool(after and after.due < (station["closed_on"] or date.max))
        moving = [time]
        if after and after.plan:
            repeats = repeats and after.due <= self.run.last and self._may_move(after.plan)
            moving += [after] if repeats else []
            refused |= set() if repeats else self._too_early(time, after.plan["date"])
        for each in moving:
            if each.plan:
                self.loose[subject, each.ahead] = each.plan
                refused.update(self.declined.get(each.plan["id"], ()))
                refused.update([each.plan["date"]] if each.plan["state"] == State.DECLINED else ())
        task = Task(
            subject,
            subject.station,
            min(time.due, self.today - timedelta(1)) if time.is_overdue else time.due,
            minutes_for(subject.kind, self.rules),
            months_in(station["check_months"]) if subject.kind == SERIES_CHECK else frozenset(),
            frozenset(refused),
            time.interval if repeats else "",
            time.ahead,
        )
        self.tasks.append(task)
        return task

    def _too_early(self, time: Due, next_planned: date) -> set[date]:
        """Return the days that would make the next check late, unless that leaves next to none."""
        days = Period(self.run.first, time.due).days()
        safe = {day for day in days if next_series_check(day, time.interval) >= next_planned}
        has_room = len(safe) > _A_LONG_WEEKEND or (time.plan and time.plan["date"] in safe)
        return set(days) - safe if has_room else set()
