"""Answering a notice, and accepting the times that an answer offers."""

from collections.abc import Callable, Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from common.faults import Refused, Stale
from common.messages import Message, say
from core.ui.forms import SAVED
from core.ui.i18n import display_value, get_translator
from core.writing import commit
from formats.tables.schema import Column
from operations import columns
from operations.kinds import KINDS
from operations.models import Notice
from operations.services import answers
from operations.services.notices import require_addressee, require_sender
from operations.views.shortcuts import service_form, values_of, viewer_batch, warn


@require_POST
def confirm_notice(request: HttpRequest, pk: int) -> HttpResponse:
    notice = _received(pk)
    return _step(request, notice, answers.confirm_notice, is_repeat=bool(notice.confirmed_at))


@require_POST
def take_back_answer(request: HttpRequest, pk: int) -> HttpResponse:
    return _step(request, _received(pk), answers.take_back_answer)


@require_POST
def accept_offer(request: HttpRequest, pk: int) -> HttpResponse:
    notice = get_object_or_404(Notice, pk=pk)
    require_sender(viewer_batch(), notice)
    return _step(request, notice, answers.accept_offer)


def decline_notice(request: HttpRequest, pk: int) -> HttpResponse:
    return _form(request, _received(pk), say("Decline"), columns.DECLINE, answers.decline_notice)


def offer_times(request: HttpRequest, pk: int) -> HttpResponse:
    notice = _received(pk)
    if why := answers.why_no_other_times(notice):
        raise Refused.because(why)
    fields = [each for each in columns.OFFER if notice.ends_at or each.name != "offered_ends_at"]
    return _form(request, notice, say("Offer another date"), fields, answers.offer_times)


def _received(pk: int) -> Notice:
    notice = get_object_or_404(Notice, pk=pk)
    require_addressee(viewer_batch(), notice)
    return notice


def _step(request: HttpRequest, notice: Notice, service: Callable[..., Any], is_repeat: bool = False) -> HttpResponse:
    """Act on a button of the notice's page. Refuse as stale if the notice has changed since the page showed it."""
    if not is_repeat and request.POST.get("version") != str(notice.version):
        raise Stale
    warn(request, commit(service, notice, {}).warnings)
    messages.success(request, get_translator()(SAVED))
    return redirect(notice.page)


def _form(
    request: HttpRequest, notice: Notice, title: Message, fields: Sequence[Column], service: Callable[..., Any]
) -> HttpResponse:
    times = " – ".join(display_value(at, get_translator()) for at in (notice.starts_at, notice.ends_at) if at)
    return service_form(
        request,
        title,
        fields,
        service,
        notice,
        notice.page,
        initial=values_of(notice, fields),
        editing=True,
        depends_on=notice.version,
        intro=say("{label}: {value}", label=KINDS[notice.kind].label, value=f"{notice.about} · {times}"),
        submit=say("Send"),
    )
