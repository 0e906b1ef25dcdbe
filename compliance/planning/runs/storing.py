"""Stores a run's proposal as drafts, and takes that back. Both read under the lock that all plans are written under."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from accounts.helpdesk.queries import working_days
from accounts.models import User
from common.dates import today
from common.faults import Refused
from common.messages import Message, say
from common.working_days import WorkingDays
from compliance.models import Instrument
from compliance.planning.columns import State
from compliance.planning.crew.queries import crew_between
from compliance.planning.models import Plan, Run, RunStatus
from compliance.planning.runs.proposal import Proposal, is_unchanged, subject_of
from compliance.planning.runs.work import Outlook, Subject, read_outlook
from compliance.planning.services.plans import delete_plan, open_plans, save_plan
from compliance.planning.services.warnings import is_out_of_season
from compliance.planning.solver.problem import Person
from core.models import REGISTER_LOCK
from core.ui.rows import Row
from core.writing import Batch
from stations.models import Station

_NO_NEWS = say("This run would change no plan.")
_OTHER_WORK = say("The technician has other work on that day now.")
_AFTER_SKIPPED = say("The check before this one was not stored.")


def store(batch: Batch, run: Run) -> Run:
    """Make a draft of each piece of work, except where something has changed since it was planned."""
    plans, addresses = _prepare(batch)
    proposal = Proposal.from_json(run.proposal)
    _Present(read_outlook(), crew_between(run.first, run.last), working_days()).mark_changes(proposal)
    written: list[tuple[Row, Plan]] = []
    # A later check falls due an interval after the day planned for the one before it.
    for row in sorted(proposal.work, key=lambda row: row["ahead"]):
        if not row.get("cause") and not is_unchanged(row):
            values = {name: row[name] for name in ("station", "kind", "serial", "ahead", "date")}
            try:
                plan = save_plan(batch, plans.get(row["plan"]), values | {"assignee": addresses[row["person"]]})
                written.append((row, plan))
            except Refused as refusal:
                row["cause"] = refusal.faults[0].message
    skipped = [row["cause"] for row in proposal.work if row.get("cause")]
    if not written:
        raise Refused.because(
            say("Nothing was stored, so plan again. {cause}", cause=skipped[0]) if skipped else _NO_NEWS
        )

    def remember() -> None:
        for row, plan in written:
            row["stored"] = plan.pk, plan.version
        totals = run.totals | {"stored": len(written), "skipped": len(skipped)}
        Run.objects.filter(pk=run.pk).update(proposal=proposal.to_json(), totals=totals)

    batch.after_write(remember)
    remark = say("Not stored, because something changed after it was planned: {count}.", count=Decimal(len(skipped)))
    return batch.save(Run, run, {"status": RunStatus.STORED, "remark": remark if skipped else None})


def undo(batch: Batch, run: Run) -> Run:
    """Delete the drafts that the run made and move back those that it moved, unless they have changed since."""
    plans, addresses = _prepare(batch)
    stored = [row for row in Proposal.from_json(run.proposal).work if "stored" in row]
    left, edits_before = 0, len(batch.edits)
    for row in sorted(stored, key=lambda row: row["ahead"]):
        pk, version = row["stored"]
        if (plan := plans.get(pk)) is None or plan.version != version or row["was_declined"]:
            left += plan is not None
        elif row["plan"] is None:
            delete_plan(batch, plan)
        else:
            try:
                save_plan(batch, plan, {"date": row["was_date"], "assignee": addresses[row["was_person"]]})
            except Refused:
                left += 1
    if len(batch.edits) == edits_before:
        raise Refused.because(say("None of this run’s plans is an untouched draft, so nothing was undone."))
    remark = say(
        "Plans that stay, because they have changed since or cannot go back to their old date: {count}.",
        count=Decimal(left),
    )
    return batch.save(Run, run, {"status": RunStatus.UNDONE, "remark": remark if left else None})


def _prepare(batch: Batch) -> tuple[dict[int, Plan], dict[int, str]]:
    """Return the plans that are still to do, and the colleagues' e-mail addresses, each by id."""
    batch.lock(REGISTER_LOCK)
    batch.is_large = True
    batch.preload(Station, Station.objects.all())
    batch.preload(Instrument, Instrument.objects.all())
    colleagues = User.objects.filter(party=batch.viewer.party_id or 0).values_list("pk", "email")
    return {plan.pk: plan for plan in open_plans()}, dict(colleagues)


@dataclass(frozen=True)
class _Present:
    outlook: Outlook
    crew: Mapping[int, Person]
    days: WorkingDays

    def mark_changes(self, proposal: Proposal) -> None:
        """Give a `cause` to each piece of work that can no longer be stored as it was planned."""
        planned = {(subject_of(row), row["ahead"]): row for row in proposal.work}
        for (subject, ahead), row in planned.items():
            if cause := self._of_work(row, subject, (subject, ahead - 1) in planned) or self._of_day(row):
                row["cause"] = cause
        known = {(pk, trip["date"], trip["person"]) for trip in proposal.trips for pk in trip["fixed"]}
        others = [plan for plan in self.outlook.plans if (plan["id"], plan["date"], plan["person"]) not in known]
        # A draft that is not moved keeps its old day, which the run may have given to other work.
        while True:
            rest = {key: row for key, row in planned.items() if not row.get("cause")}
            moved = {row["plan"] for row in rest.values()}
            staying = (plan for plan in others if plan["id"] not in moved and plan["state"] != State.DECLINED)
            taken = {(plan["date"], plan["person"]) for plan in staying}
            for (subject, ahead), row in rest.items():
                if (row["date"], row["person"]) in taken:
                    row["cause"] = _OTHER_WORK
                elif planned.get((subject, ahead - 1), {}).get("cause"):
                    row["cause"] = _AFTER_SKIPPED
            if not any(row.get("cause") for row in rest.values()):
                return

    def _of_work(self, row: Row, subject: Subject, follows: bool) -> Message | None:
        """With `follows`, the due date comes from another day in this proposal, and is not the present one."""
        times = self.outlook.work.get(subject, [])
        if len(times) <= row["ahead"] or not (follows or times[row["ahead"]].due == row["due"]):
            return say("It is done, or no longer due on that date.")
        plan = times[row["ahead"]].plan or {"id": None, "version": None}
        if (plan["id"], plan["version"]) != (row["plan"], row["version"]):
            return say("Someone made, changed or deleted its plan.")
        station = self.outlook.stations[subject.station]
        if row["date"] >= (station["closed_on"] or date.max):
            return say("The station is closed by then.")
        if is_out_of_season(subject.kind, row["date"], station["check_months"]):
            return say("That day is no longer in the station’s months for a series check.")
        return None

    def _of_day(self, row: Row) -> Message | None:
        if row["date"] < today():
            return say("That day has passed.")
        if not self.days.is_working(row["date"]):
            return say("That day is a closing day now.")
        if (person := self.crew.get(row["person"])) is None or row["date"] in person.away:
            return say("The technician is no longer available on that day.")
        return None
