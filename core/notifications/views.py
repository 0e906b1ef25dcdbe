"""The outbox, for the TSO's admin."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from common.messages import Message, say
from core.decorators import admin_only
from core.notifications import heartbeat, queries, services
from core.notifications.models import Outcome, Outgoing
from core.ui.cells import ListColumn, facts, table, url
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.writing import commit

LATEST_ATTEMPTS = 100

_CAUSE = ListColumn("cause", say("Cause"), style="prose")
_COLUMNS = (
    ListColumn("created_at", say("Created on"), style="date"),
    ListColumn("state", say("Status"), queries.STATES, style="status"),
    ListColumn("subject", say("Subject"), link=lambda row: url("message", row["id"]), style="prose"),
    ListColumn("medium", say("Through"), queries.MEDIA, style="code"),
    ListColumn("address", say("Recipient")),
    ListColumn("party", say("Party")),
    _CAUSE,
)
_DETAILS = (
    *(column for column in _COLUMNS if column.name != "subject"),
    ListColumn("name", say("Name")),
    ListColumn("purpose", say("About"), queries.PURPOSES),
    ListColumn("due_at", say("Next attempt")),
    ListColumn("sent_at", say("Sent on")),
    ListColumn("tries", say("Attempts")),
)
_ATTEMPTS = (
    ListColumn("at", say("When"), style="date"),
    ListColumn("outcome", say("Outcome"), dict(Outcome.choices), style="status"),
    _CAUSE,
)


@admin_only
def outbox(request: HttpRequest) -> HttpResponse:
    return Listing(
        "outbox",
        say("Outbox"),
        queries.MESSAGE_ROWS,
        _COLUMNS,
        empty=say("No message has been sent yet. Send yourself a test."),
        filters=queries.FILTERS,
        search=queries.SEARCH,
        template="core/notifications/outbox.html",
    ).respond(
        request,
        troubles=heartbeat.troubles(),
        stuck=queries.stuck(),
        reminded=heartbeat.last_beats().get(heartbeat.REMINDERS),
    )


@admin_only
def message_page(request: HttpRequest, pk: int) -> HttpResponse:
    message, words = get_object_or_404(Outgoing, pk=pk), get_translator()
    context = {
        "outgoing": message,
        "body": "" if message.secret_until else message.body,
        "can_retry": message.state in services.RETRYABLE,
        "details": facts(_DETAILS, queries.MESSAGE_ROWS.rows(pk=pk)[0], words),
        "attempts": table(_ATTEMPTS, queries.ATTEMPT_ROWS.rows(message=pk, limit=LATEST_ATTEMPTS), words),
    }
    return render(request, "core/notifications/message.html", context)


@admin_only
@require_POST
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    commit(services.retry, get_object_or_404(Outgoing, pk=pk))
    return _done(request, say("It is tried again now."), url("message", pk))


@admin_only
@require_POST
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    commit(services.give_up, get_object_or_404(Outgoing, pk=pk))
    return _done(request, say("It is withdrawn, and will not be sent."), url("message", pk))


@admin_only
@require_POST
def retry_all(request: HttpRequest) -> HttpResponse:
    number = commit(services.retry_all).row
    return _done(request, say("Messages that are tried again now: {number}.", number=number), url("outbox"))


@admin_only
@require_POST
def withdraw_failed(request: HttpRequest) -> HttpResponse:
    number = commit(services.give_up_failed).row
    return _done(request, say("Messages that are withdrawn: {number}.", number=number), url("outbox"))


@admin_only
@require_POST
def send_test(request: HttpRequest) -> HttpResponse:
    services.send_test(get_translator().language)
    return _done(request, say("A test is on its way to your e-mail address and your mobile number."), url("outbox"))


def _done(request: HttpRequest, news: Message, target: str) -> HttpResponse:
    messages.success(request, get_translator()(news))
    return HttpResponseRedirect(target)
