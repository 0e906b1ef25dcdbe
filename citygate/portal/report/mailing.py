"""Mails each month's report to those who asked for it."""

import logging
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone, translation

from accounts.models import ACCOUNTS_LOCK, User
from citygate.portal.report.figures.report import Report
from citygate.portal.report.models import Edition, Subscription
from citygate.portal.report.panels import sheet_of
from citygate.portal.report.period import Period
from citygate.portal.report.schedule import next_month_to_mail
from citygate.portal.report.sheet import Sheet, on_paper
from citygate.portal.report.wording import address, file_name
from common.dates import add_months, today
from common.messages import Translator, say
from compliance.assessments import renew_lapsed
from compliance.rules.history import group
from core.audit.models import Action
from core.database import advisory_lock
from core.edits import Edit
from core.notifications.emails import MessageText, link, paragraphs
from core.notifications.models import Outgoing, Purpose
from core.notifications.outbox import queue, withdraw
from core.scope import Viewer, acting_as, unscoped
from formats.pdf import Layout
from formats.tables.months import iso_month

logger = logging.getLogger(__name__)

# An edition is kept this long, for a message that is sent again.
_MONTHS_KEPT = 12


def send_due() -> None:
    """Queue the mails that are due. Each call makes up for one missed month, so none is lost to downtime."""
    coming = next_month_to_mail(timezone.now())
    with unscoped():
        due = list(Subscription.objects.filter(next_month__lt=coming).select_related("user__party"))
        if not due:
            return
        renew_lapsed()
        Edition.objects.filter(month__lt=add_months(min(each.next_month for each in due), -_MONTHS_KEPT)).delete()
        for (party, month), own in group(due, lambda each: (each.user.party_id, each.next_month)).items():
            try:
                _send(month, own)
            except Exception:  # one party's report must not keep the others from theirs; `late_mails` shows it
                logger.exception("The report of %s for party %s could not be made.", iso_month(month), party)


def _send(month: date, subscriptions: Sequence[Subscription]) -> None:
    """Mail one party's report. It is made outside the transaction, which on SQLite would hold up an incident."""
    with acting_as(subscriptions[0].user.viewer()):
        report = Report(Period.of(month, today()))
        for language, own in group(subscriptions, lambda each: each.user.as_recipient().language).items():
            with translation.override(language):
                sheet = sheet_of(report, Translator(language, local=True))
            _queue(report, sheet, [each.pk for each in own])


def _queue(report: Report, sheet: Sheet, ids: list[int]) -> None:
    month = report.period.month
    with transaction.atomic():
        advisory_lock(ACCOUNTS_LOCK)
        # Another scheduler may have been first, or the user may have switched it off meanwhile.
        waiting = Subscription.objects.filter(pk__in=ids, next_month=month)
        users = [each.user for each in waiting.filter(user__is_active=True).select_related("user__party")]
        waiting.update(next_month=add_months(month, 1))
        if users:
            edition = Edition.objects.create(
                party=users[0].party, month=month, name=file_name(report), sheet=asdict(sheet)
            )
            for user in users:
                queue(user.as_recipient().only("email"), _text(sheet, edition), Purpose.REPORT, _topic(user.pk))


def _text(sheet: Sheet, edition: Edition) -> MessageText:
    words = Translator(sheet.language, local=True)
    figures = (
        "\n  ".join([words(say("{label}: {value}", label=each.label, value=each.value)), *each.details])
        for each in sheet.headlines
    )
    body = paragraphs(
        *figures,
        f"{words(say('The report is attached.'))} {sheet.footer}",
        words(say("You switched this monthly e-mail on at the report’s page, and can switch it off there.")),
        link(address("management-report", month=iso_month(edition.month))),
    )
    subject = words(say("{label}: {value}", label=sheet.title, value=sheet.subtitle))
    return MessageText(subject, body, attachment=f"management:{edition.pk}")


def _topic(user: int) -> str:
    return f"management:{user}"


def attachment(key: str) -> tuple[str, Layout]:
    edition = get_object_or_404(Edition.objects.all(), pk=int(key))
    return edition.name, on_paper(edition.sheet)


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """Withdraw the mail that still waits for a user who is blocked or has switched it off."""
    for edit in edits:
        match edit.instance:
            case Subscription(user_id=user) if edit.action == Action.DELETE:
                _withdraw_from(user)
            case User(pk=user, is_active=False) if "is_active" in edit.old:
                _withdraw_from(user)


def _withdraw_from(user: int) -> None:
    withdraw(Outgoing.objects.filter(topic=_topic(user)).values_list("pk", flat=True))
