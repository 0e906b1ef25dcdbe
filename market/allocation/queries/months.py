"""The months as rows, with who is waited for and by when. Any number of rows takes four queries."""

from collections import defaultdict
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db import models
from django.utils import timezone

from accounts.helpdesk.queries import working_days
from common.messages import Message, say, verbatim
from common.working_days import WorkingDays
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter, yes_or_no
from formats.tables.months import typed_month
from market.allocation.models import GosMonth, Seat
from market.allocation.queries.outdated import change_of, marked_among, objection_to
from market.allocation.steps import deadlines, mig6
from market.allocation.steps.machine import (
    APPROVALS,
    DECISIONS,
    DSO_STEPS,
    FEEDBACK,
    FINISHED,
    NOTIFICATIONS,
    SETTLED,
    Event,
    State,
    Step,
)
from market.columns import EDITION
from market.models import MarketMessage
from market.processes import Edition, Process

TSO, OTHERS = "tso", "others"

_TASKS = {
    Step.KCF: say("Send the KCF"),
    Step.ALLOCATION: say("Send the allocation"),
    Step.ICF_DAI: say("Complete and validate the infeed, for the ICF-DAI"),
    Step.FEEDBACK: say("Answer the ICF-DAI"),
    Step.GRF: say("Complete and validate the infeed, for the GRF"),
    Step.CONFIRM_ACCEPT: say("Confirm the acceptance, or calculate a new GRF"),
    Step.ACCEPTED: say("Close the allocation, or cancel the acceptance"),
    Step.CONFIRM_CLOSE: say("Confirm the closing, or calculate a new GRF"),
    Step.DECISION: say("Accept or reject the allocation"),
    Step.NOTIFICATION: say("Agree to publication, or refuse it"),
}
SEND_INFEED = say("Send the validated infeed")


class Wait(NamedTuple):
    """A task that a month waits for.

    `party` is a DSO's code, `TSO`, or `OTHERS` for DSOs that the viewer may not name.
    """

    party: str
    dso_id: int | None
    who: Message
    task: Message
    due: datetime


def _finish(rows: list[Row]) -> None:
    """Add `waits` (the step's own first), the earliest `due`, `is_late`, `step_label` and the version `number`."""
    days, now = working_days(), timezone.now()
    open_ids = [row["id"] for row in rows if row["step"] in DSO_STEPS]
    seats = Seat.objects.filter(month__in=open_ids).exclude(turn=models.F("month__turn")).order_by("dso__code")
    awaited = defaultdict(list)
    for month, *dso in seats.values_list("month", "dso__code", "dso", "dso__name"):
        awaited[month].append(dso)
    marked = marked_among([row["id"] for row in rows if row["dai"] is not None])
    for row in rows:
        # The worker has not compared this month's infeed yet.
        if row["id"] in marked:
            row |= change_of(marked[row["id"]])
        row["step"] = Step(row["step"])
        row["step_label"], row["number"] = row["step"].label, _number(row)
        row["waits"] = waits = [] if row["step"] in FINISHED else _waits(row, awaited[row["id"]], days)
        row["due"] = min((wait.due for wait in waits), default=None)
        row["is_late"] = bool(waits) and row["due"] < now


def _waits(row: Row, dsos: list[list[Any]], days: WorkingDays) -> list[Wait]:
    step, month, since = row["step"], row["month"], row["since"]
    if row["edition"] == Edition.MIA21:
        due = deadlines.due_mia21(days, month, step, since, row["grf_version"])
    else:
        due = deadlines.due_mig6(days, month, step, since, row["icfdai_version"])
    tso = TSO, None, say("TSO")
    named = [(code, pk, verbatim(name)) for code, pk, name in dsos] or [(OTHERS, None, say("Other DSOs"))]
    waits = [Wait(*party, _TASKS[step], due) for party in (named if step in DSO_STEPS else [tso])]
    if row["infeed_sent_at"] is None and row["dai"] is None:
        waits.append(Wait(*tso, SEND_INFEED, deadlines.after_month(days, month, deadlines.INFEED)))
    return waits


def _number(row: Row) -> str:
    if row["edition"] == Edition.MIG6:
        return mig6.market_version(row["publications"]) if row["publications"] else ""
    return f"{row['grf_version']}.{row['icfdai_version']}" if row["icfdai_version"] else ""


MONTHS = RowSource(
    GosMonth,
    {
        **same("id", "month", "edition", "step", "since", "grf_version", "icfdai_version", "publications"),
        **same(
            "icf", "dai", "reason", "infeed_sent_at", "infeed_changed_on", "changed_by_correction", "turn", "gos_id"
        ),
        "gos": "gos__name",
        "gos_ean": "gos__ean",
        "waits_for_me": "waits_for_me",
    },
    ("-month", "gos__name"),
    _finish,
    annotations=lambda: {"waits_for_me": models.ExpressionWrapper(_waiting_for_viewer(), models.BooleanField())},
    reusable=True,
)
MONTH_FILTERS = (
    Filter("month", say("Month"), parse=typed_month),
    Filter("step", say("Step"), choices={step.value: step.label for step in Step}),
    Filter.on(EDITION),
    Filter("waits_for_me", say("Waiting for us"), choices={"yes": say("Yes"), "no": say("No")}, parse=yes_or_no),
)
MONTH_SEARCH = ("gos__name", "gos__ean")


def _waiting_for_viewer() -> models.Q:
    """Select the months in which the viewer's party has something to do."""
    if current_viewer().is_tso:
        unsent = models.Q(infeed_sent_at=None, dai=None)
        return ~models.Q(step__in=FINISHED) & (~models.Q(step__in=DSO_STEPS) | unsent)
    unanswered = Seat.objects.filter(month=models.OuterRef("pk")).exclude(turn=models.OuterRef("turn"))
    return models.Q(models.Exists(unanswered), step__in=DSO_STEPS)


def state_of(month: GosMonth) -> State:
    """Return the state for the rules. It includes every DSO's seat whoever asks, so do not show it."""
    turns = dict(Seat._base_manager.filter(month=month).values_list("dso", "turn"))
    done = frozenset(dso for dso, turn in turns.items() if turn == month.turn)
    return State(Step(month.step), frozenset(turns), done, month.grf_version, month.icfdai_version, month.publications)


def actions(month: GosMonth) -> list[Event]:
    """List what the viewer can do now."""
    events = steps_in_turn(month)
    approval = next((event for event in events if event in APPROVALS), None)
    return [each for each in events if each not in APPROVALS] if approval and objection_to(month, approval) else events


def steps_in_turn(month: GosMonth) -> list[Event]:
    """List the decisions or answers that the current step allows the viewer, ignoring changes to the infeed."""
    viewer, state = current_viewer(), state_of(month)
    own = () if not viewer.can_write else DECISIONS if viewer.is_tso else (*FEEDBACK, *NOTIFICATIONS)
    return [event for event in own if not month.machine.objection(state, event, viewer.dso_id)]


def messages_of(month: GosMonth) -> models.Q:
    """Select the month's messages, including the KCF and allocations that shared a file with another GOS."""
    kcf = models.Q(process=Process.ALLOCATION, type="KCF", month=month.month, dso__in=month.seats.values("dso"))
    own = models.Q(topic=month.audit_topic) | models.Q(pk__in=month.allocations.values("message")) | kcf
    # By id, or the database would walk through all of a DSO's messages.
    return models.Q(pk__in=MarketMessage._base_manager.filter(own).values("pk"))


def closed_goses(month: date) -> list[int]:
    """Return the ids of the GOS whose month is closed or published. It ignores the scope."""
    return list(GosMonth._base_manager.filter(month=month, step__in=SETTLED).values_list("gos", flat=True))
