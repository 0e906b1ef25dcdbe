"""Sends KCFD and INFEED-GCV automatically, on the gas day of their deadline (MIA 2.1, 3.6.2 and 3.7.2)."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.utils import timezone

from accounts.helpdesk.queries import working_days
from common.dates import add_months
from common.faults import Refused
from common.gas_time import DAY, GAS, days_between, month_of, months_between
from common.messages import Message, say
from core.notifications import heartbeat
from core.scope import unscoped
from market import switches
from market.allocation.models import Dispatch, GosMonth, Subject
from market.allocation.models.dispatches import TRIED_FOR
from market.allocation.outgoing.infeed import line_days
from market.allocation.queries.infeed import infeed_in
from market.allocation.services import sending
from market.allocation.services.months import in_use, open_months
from market.allocation.steps import deadlines
from market.allocation.steps.machine import Step
from market.allocation.transitions import tso_transaction
from market.masterdata.queries import active_dsos
from market.models import MarketMessage
from market.processes import Edition, Process
from stations.models import Gos

_HEARTBEAT = "dispatches"
_BETWEEN_ROUNDS = timedelta(minutes=10)


def dispatch() -> None:
    """Send what has fallen due since the last round. Downtime is made up for, and a first round sends nothing old."""
    now = timezone.now()
    day, last = GAS.day_of(now), heartbeat.last_beats().get(_HEARTBEAT)
    if last and last <= now < last + _BETWEEN_ROUNDS:
        return
    if switches.is_on(Process.ALLOCATION):
        first = min(GAS.day_of(last or now), day)
        with unscoped():
            # `advance_months` opens only the latest month, so open any that were missed.
            for ended in months_between(first, day)[:-1]:
                open_months(ended, only=in_use(ended))
        send_due(first, day)
    heartbeat.beat(_HEARTBEAT, now)


def send_due(first: date, last: date) -> None:
    """Send what falls due on these gas days, and retry what could not be sent before."""
    with unscoped():
        Dispatch.objects.bulk_create(_due_between(first, last), ignore_conflicts=True)
        waiting = Dispatch.objects.filter(sent_at=None, due__range=(min(first, last - TRIED_FOR), last))
        for pk in list(waiting.order_by("due", "pk").values_list("pk", flat=True)):
            with tso_transaction():
                for each in waiting.filter(pk=pk):
                    _attempt(each)


def _due_between(first: date, last: date) -> Iterator[Dispatch]:
    calendar, has_kcf = working_days(), switches.edition() == Edition.MIA21
    for month in months_between(add_months(month_of(first), -1), last):
        days = [day for day in days_between(first - DAY, last - DAY) if has_kcf and month_of(day) == month]
        dues = [(Subject.KCFD, day, day + DAY) for day in days]
        due = calendar.from_day_of_month(month.year, month.month, 20, deadlines.PROVISIONAL_INFEED)
        if first <= due <= last:
            dues.append((Subject.PROVISIONAL, month, due))
        for dso in sorted(set[int]().union(*_served(month).values())) if dues else ():
            yield from (Dispatch(subject=subject, period=period, dso_id=dso, due=on) for subject, period, on in dues)
        if first <= (due := calendar.from_month(month.year, month.month, deadlines.INFEED)) <= last:
            for gos in GosMonth.objects.filter(month=month).values_list("gos", flat=True):
                yield Dispatch(subject=Subject.VALIDATED, period=month, gos_id=gos, due=due)


def _served(month: date) -> dict[Gos, set[int]]:
    """Return each GOS that is allocated here, with its DSOs."""
    active = active_dsos(month)
    goses = Gos.objects.filter(in_use(month), pk__in=active).exclude(ean="").order_by("name")
    return {gos: active[gos.pk] for gos in goses}


def _attempt(due: Dispatch) -> None:
    """Try to send the message. The caller holds the lock and the transaction, so that it is sent only once."""
    try:
        due.sent_at, problems = _SENDERS[Subject(due.subject)](due)
    except Refused as refusal:
        due.problems = [fault.message.to_json() for fault in refusal.faults]
    else:
        if due.sent_at is None:
            due.delete()
            return
        due.problems = [each.to_json() for each in problems]
    due.save(update_fields=["sent_at", "problems"])


# When the message was sent, now or earlier by hand, and what it lacked. The time is None if it is no longer needed.
_Sent = tuple[datetime | None, list[Message]]


def _logged(due: Dispatch, **lookup: object) -> datetime | None:
    own = MarketMessage.objects.filter(is_outgoing=True, dso=due.dso_id, month=month_of(due.period), **lookup)
    return own.order_by("pk").values_list("at", flat=True).first()


def _kcfd(due: Dispatch) -> _Sent:
    if at := _logged(due, type="KCFD", name=f"KCFD_{due.period:%Y%m%d}.txt"):
        return at, []
    if _logged(due, type="KCF") or switches.edition() != Edition.MIA21:
        return None, []
    return sending.send_kcfd(due.period, due.dso_id)[0].at, []


def _provisional(due: Dispatch) -> _Sent:
    """Send the provisional infeed, unless it was sent by hand after its last day had ended."""
    span = sending.provisional_span(due.period)
    if at := _logged(due, type="INFEED-GCV", topic="", at__gte=GAS.end(span.last)):
        return at, []
    (sent,) = sending.send_provisional_infeed(due.period, due.dso_id)
    return sent.at, [
        say("Some of the infeed of {gos} was missing. Load it, and send the message again.", gos=gos.name)
        for gos, dsos in _served(due.period).items()
        if due.dso_id in dsos
        and (infeed_in(gos.pk, span).missing or not all(each.status for each in line_days(gos, span, complete=False)))
    ]


def _validated(due: Dispatch) -> _Sent:
    month = GosMonth.objects.filter(gos=due.gos_id, month=due.period).first()
    if month is None or month.infeed_sent_at:
        return month.infeed_sent_at if month else None, []
    try:
        sending.send_infeed(month)
    except Refused:
        if month.step == Step.NO_RUN:
            return None, []
        raise
    return timezone.now(), []


_SENDERS = {Subject.KCFD: _kcfd, Subject.PROVISIONAL: _provisional, Subject.VALIDATED: _validated}
