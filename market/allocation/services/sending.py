"""Sends the KCF and the infeed, which the DSOs need before they allocate (3.6 and 3.7)."""

from collections import defaultdict
from datetime import date

from django.utils import timezone

from common.dates import add_months
from common.faults import Fault, Refused
from common.gas_time import last_of_month, month_of
from common.messages import say
from core.audit.events import record_event
from core.audit.models import Action
from core.parties.models import Party
from core.scope import current_viewer
from formats.mia.messages import LineDay
from market.allocation.models import GosMonth, Seat
from market.allocation.outgoing import infeed, mia21
from market.allocation.queries.infeed import infeed_of
from market.allocation.steps.machine import FINISHED, Event, Step
from market.allocation.transitions import advance, tso_transaction
from market.masterdata.queries import active_dsos
from market.models import MarketMessage
from market.processes import Edition
from metering.spans import Span
from stations.models import Gos


def send_kcf(month: date) -> list[MarketMessage]:
    """Send each DSO the validated KCF, and start every month that waits for it. Sending it again corrects it."""
    with tso_transaction() as batch:
        running = GosMonth.objects.filter(month=month, edition=Edition.MIA21).exclude(step__in=FINISHED)
        if not running:
            raise Refused.because(say("No GOS has this month open under MIA 2.1."), "month")
        dsos = Party.objects.filter(pk__in=Seat.objects.filter(month__in=running).values("dso"))
        sent = _audited(mia21.send_kcf("KCF", Span(month, last_of_month(month)), list(dsos)))
        for each in running.filter(step=Step.KCF).select_related("gos"):
            advance(batch, each, Event.KCF_SENT)
    return sent


def send_kcfd(day: date, only: int | None = None) -> list[MarketMessage]:
    """Send one gas day's provisional KCF to each DSO that is active in its month, or `only` to this one."""
    with tso_transaction():
        dsos = Party.objects.filter(pk__in={only} if only else set().union(*active_dsos(month_of(day)).values()))
        return _audited(mia21.send_kcf("KCFD", Span(day, day), list(dsos)))


def send_infeed(month: GosMonth) -> list[MarketMessage]:
    """Send the validated infeed of the GOS's lines to each of its DSOs."""
    with tso_transaction() as batch:
        month = GosMonth.objects.get(pk=month.pk)
        if shortcomings := infeed_of(month).shortcomings:
            raise Refused(Fault(each) for each in shortcomings)
        rows = infeed.line_days(month.gos, month.span, complete=True)
        batch.save(GosMonth, month, {"infeed_sent_at": timezone.now()})
        name = f"{month.gos.ean}_{month.month:%Y%m}{infeed.name_ending([month.gos_id], month.span)}"
        return [infeed.send(seat.dso, rows, name, month.month, month.audit_topic) for seat in month.seats.all()]


def provisional_span(month: date) -> Span:
    return Span(add_months(month, -1).replace(day=21), month.replace(day=20))


def send_provisional_infeed(month: date, only: int | None = None) -> list[MarketMessage]:
    """Send each DSO one file for all its GOS, from the 21st of the month before up to the 20th."""
    span = provisional_span(month)
    with tso_transaction():
        active, rows = active_dsos(month), defaultdict[int, list[LineDay]](list)
        if only:
            active = {gos: {only} for gos, dsos in active.items() if only in dsos}
        for gos in Gos.objects.filter(pk__in=active).exclude(ean="").order_by("name"):
            lines = infeed.line_days(gos, span, complete=False)
            for dso in active[gos.pk]:
                rows[dso] += lines
        if not any(rows.values()):
            raise Refused.because(say("The TSO’s files have no values for these days."), "month")
        dsos = Party.objects.filter(pk__in=[dso for dso, own in rows.items() if own]).order_by("code")
        name = f"{span.first:%Y%m%d}_{span.last:%Y%m%d}"
        endings = {dso.pk: infeed.name_ending([gos for gos in active if dso.pk in active[gos]], span) for dso in dsos}
        return _audited([infeed.send(dso, rows[dso.pk], name + endings[dso.pk], month) for dso in dsos])


def _audited(sent: list[MarketMessage]) -> list[MarketMessage]:
    """Record who sent the messages, in each receiver's audit trail. No row changes, so nothing else would."""
    for message in sent:
        if message.party:
            record_event(current_viewer(), Action.CHANGE, message.party, message.dso_id, sent=message.name)
    return sent
