"""The forms with which a person takes a step or sends a message."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from common.dates import today
from common.gas_time import month_of
from common.messages import Message, say
from common.types import Values
from core.decorators import tso_writers_only, writers_only
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import FormPage, Saved, Section
from core.ui.i18n import get_translator
from core.writing import commit
from formats.tables.kinds import Choice, Option
from formats.tables.months import iso_month
from formats.tables.schema import Column
from market.allocation import columns, services
from market.allocation.models import GosMonth
from market.allocation.queries.months import steps_in_turn
from market.allocation.queries.outdated import change_of
from market.allocation.steps.machine import Event
from market.allocation.views.month import month_or_404, title_of


@writers_only
def step_form(request: HttpRequest, pk: int) -> HttpResponse:
    month, back, is_tso = month_or_404(pk), url("allocation-month", pk), current_viewer().is_tso
    if not (events := steps_in_turn(month)):
        messages.warning(request, get_translator()(say("The month has no step for you to take now.")))
        return redirect(back)
    step = Column("step", say("Step"), Choice(tuple(Option(each.value, each.label) for each in events)), required=True)

    def save(values: Values) -> str:
        if is_tso:
            services.decide(month, Event(values["step"]), values["reason"], month.turn)
        else:
            services.respond(month, Event(values["step"]), month.turn)
        return back

    return FormPage(
        title_of(month),
        [Section((step, columns.REASON) if is_tso else (step,))],
        save,
        back,
        {"step": next((each for each in events if each == request.GET.get("step")), events[0]).value},
        editing=True,
        depends_on=month.turn,
        intro=_last_figures(month),
        submit=say("Confirm"),
    ).respond(request)


def _last_figures(month: GosMonth) -> Message | None:
    if month.dai is None:
        return None
    figures = say("The last calculation gives ICF {icf} and DAI {dai} kWh.", icf=month.icf or "–", dai=month.dai)
    has_changed = change_of(month)["infeed_changed_on"]
    return say("{figures} The infeed has changed since.", figures=figures) if has_changed else figures


def _send_form(
    title: Message, intro: Message, fields: Sequence[Column], send: Callable[..., Any], back: str
) -> FormPage:
    def save(values: Values) -> Saved:
        return Saved(back, say("Messages sent: {count}.", count=len(send(*values.values()))))

    return FormPage(title, [Section(fields)] * bool(fields), save, back, intro=intro, submit=say("Send"))


@tso_writers_only
def send_infeed(request: HttpRequest, pk: int) -> HttpResponse:
    month = month_or_404(pk)
    intro = say("Each DSO of this GOS gets the month’s INFEED-GCV in its outbox.")
    page = _send_form(title_of(month), intro, (), lambda: services.send_infeed(month), url("allocation-month", pk))
    return page.respond(request)


@tso_writers_only
def send_provisional_infeed(request: HttpRequest) -> HttpResponse:
    title, back = say("Send the provisional infeed"), url("allocation-board")
    intro = say("Each DSO gets INFEED-GCV as it stands, from the 21st of the month before up to the 20th.")
    page = _send_form(title, intro, (columns.MONTH,), services.send_provisional_infeed, back)
    return replace(page, initial={"month": iso_month(month_of(today() - timedelta(20)))}).respond(request)


@tso_writers_only
def send_kcf(request: HttpRequest) -> HttpResponse:
    intro = say("Each DSO gets the month’s validated KCF. That starts the allocation of every GOS.")
    page = _send_form(say("Send the KCF"), intro, (columns.MONTH,), services.send_kcf, url("allocation-board"))
    month = request.GET.get("month") or iso_month(services.last_ended_month())
    return replace(page, initial={"month": month}).respond(request)


@tso_writers_only
def send_kcfd(request: HttpRequest) -> HttpResponse:
    intro = say("Each DSO gets the provisional KCF of this gas day.")
    page = _send_form(say("Send a day’s KCF"), intro, (columns.GAS_DAY,), services.send_kcfd, url("load-profiles"))
    return replace(page, initial={"gas_day": today() - timedelta(1)}).respond(request)


@tso_writers_only
def open_form(request: HttpRequest) -> HttpResponse:
    back = url("allocation-board")

    def save(values: Values) -> Saved:
        return Saved(back, say("Months opened: {count}.", count=len(services.open_months(values["month"]))))

    intro = say("It opens for each GOS that has an EAN and an active DSO, under the edition that is chosen now.")
    page = FormPage(say("Open an earlier month"), [Section((columns.MONTH,))], save, back, intro=intro)
    return page.respond(request)


@tso_writers_only
def delete_form(request: HttpRequest, pk: int) -> HttpResponse:
    month = month_or_404(pk)

    def save(values: Values) -> str:
        commit(services.discard, month)
        return url("allocation-board")

    back, done = url("allocation-month", pk), say("Deleted.")
    page = FormPage(say("Delete this?"), [], save, back, intro=title_of(month), submit=say("Delete"), done=done)
    return page.respond(request)
