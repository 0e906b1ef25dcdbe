"""A DSO's answer from a page or the API. It is a message like any other: logged, judged and answered."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from common.faults import Forbidden, Refused, Stale
from common.messages import say
from formats.mia.messages import records, write_message
from formats.tables.months import iso_month
from formats.tables.sources import Source
from market.allocation.inbox.flat import FeedbackMessage
from market.allocation.inbox.tables import AllocationTable, NotificationTable
from market.allocation.models import GosMonth, Seat
from market.allocation.outgoing.headers import header_to
from market.allocation.steps.machine import FEEDBACK, NOTIFICATIONS, Event
from market.models import MarketMessage
from market.submissions import Verdict
from parties.scope import current_viewer

Taken = tuple[Verdict, MarketMessage | None]


class _TypedFeedback(FeedbackMessage):
    def is_repeat(self) -> bool:
        """Two within a minute have the same bytes, and the second still needs its answer."""
        return False


def respond(month: GosMonth, answer: Event, turn: int | None = None) -> GosMonth:
    """For a button. `turn` is the month's when the user last saw it. Call it outside a transaction."""
    month = GosMonth.objects.get(pk=month.pk)
    if turn not in (None, month.turn):
        raise Stale
    if answer in FEEDBACK:
        verdict, _received = give_feedback(month, answer, month.grf_version, month.icfdai_version or None)
    elif answer in NOTIFICATIONS:
        verdict, _received = notify(month, answer is Event.AGREE, _own_seat(month).number)
    else:
        raise Refused.because(say("“{action}” is not an answer of a DSO.", action=answer.label))
    if verdict.refused:
        raise Refused(replace(fault, place=fault.place.at("")) for fault in verdict.faults if fault.level == "error")
    return GosMonth.objects.get(pk=month.pk)


def give_feedback(month: GosMonth, feedback: Event, grf_version: int, icfdai_version: int | None) -> Taken:
    to_dso = header_to(_own_seat(month).dso)
    header = replace(to_dso, sender=to_dso.receiver, receiver=to_dso.sender)
    line = records.Feedback(month.month, month.gos.ean, grf_version, icfdai_version, feedback.value)
    source = Source(f"FEEDBACK_{month.gos.ean}_{month.month:%Y%m}.txt", write_message("FEEDBACK", header, [line]))
    return _TypedFeedback(source).take()


def notify(month: GosMonth, agreed: bool, version: str, dso: str = "") -> Taken:
    """The TSO may hand in the clearing house's notification, for the `dso` that it names."""
    line = {"gos": month.gos.ean, "month": iso_month(month.month), "version": version, "dso": dso}
    return NotificationTable.from_payload([line | {"agreed": "yes" if agreed else "no"}]).take()


def allocate(month: GosMonth, version: str, lines: Sequence[Mapping[str, Any]], dso: str = "") -> Taken:
    """MIG 6. Each line has the table's columns, but a list of `values` for its hours."""
    rows = []
    for line in lines:
        hours = {f"hour_{number}": value for number, value in enumerate(line["values"], 1)}
        named = {name: value for name, value in line.items() if name != "values"}
        rows.append({"gos": month.gos.ean, "version": version, "dso": dso, **named, **hours})
    return AllocationTable.from_payload(rows).take()


def _own_seat(month: GosMonth) -> Seat:
    if (dso_id := current_viewer().dso_id) is None:
        raise Forbidden.because(say("Only a DSO may do this."))
    return month.seats.select_related("dso").get(dso=dso_id)
