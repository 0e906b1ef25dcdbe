"""Answering a notice: confirming it, declining it or offering other times, and what follows from that."""

from copy import copy
from typing import Any

from django.utils import timezone

from common.faults import Refused, Stale
from common.messages import Message, say
from common.types import Values
from core.ui.rows import this_minute
from core.writing import Batch
from operations import kinds
from operations.kinds import KINDS
from operations.models import Answer, Notice
from operations.rules import is_short_notice
from operations.services.notice_rules import check_period, to_confirm
from operations.services.notices import (
    UNANSWERED,
    announce,
    fingerprint_of,
    headline,
    require_addressee,
    require_open,
    require_sender,
)


def confirm_notice(batch: Batch, notice: Notice, values: Values) -> Notice:
    require_addressee(batch, notice)
    if not notice.confirmed_at:
        _require_as_read(notice, values)
        confirmed = {"confirmed_at": timezone.now(), "confirmer": batch.user(), "awaits": ""}
        batch.save(Notice, notice, UNANSWERED | confirmed)
        announce(batch, notice, say("Confirmed: {notice}", notice=KINDS[notice.kind].label), urgent=False)
    return notice


def decline_notice(batch: Batch, notice: Notice, values: Values) -> Notice:
    require_addressee(batch, notice)
    news = say("Declined: {notice}", notice=headline(notice))
    return _answer(batch, notice, values, {"answer": Answer.DECLINED}, news)


def offer_times(batch: Batch, notice: Notice, values: Values) -> Notice:
    require_addressee(batch, notice)
    if why := why_no_other_times(notice):
        raise Refused.because(why)
    start, end = values["offered_starts_at"], values.get("offered_ends_at")
    if start < this_minute():
        raise Refused.because(say("That time has passed."), "offered_starts_at")
    if end and not notice.ends_at:
        raise Refused.because(say("This kind of notice has no such field."), "offered_ends_at")
    if notice.ends_at and not end:
        end = start + (notice.ends_at - notice.starts_at)
    check_period(start, end, "offered_ends_at")
    if (start, end) == (notice.starts_at, notice.ends_at):
        raise Refused.because(say("These are the notice’s own times. Confirm it instead."), "offered_starts_at")
    fields = {"answer": Answer.OFFERED, "offered_starts_at": start, "offered_ends_at": end}
    return _answer(batch, notice, values, fields, say("Other date offered: {notice}", notice=headline(notice)))


def why_no_other_times(notice: Notice) -> Message | None:
    now = timezone.now()
    if notice.kind == kinds.COUPLING or (notice.kind in kinds.SET_UPS and notice.starts_at <= now):
        return say("This is in use already, so it can have no other date. If you object, decline it.")
    if notice.ends_at and notice.ends_at <= now:
        return say("This is over, so it can have no other date.")
    return None


def take_back_answer(batch: Batch, notice: Notice, values: Values) -> Notice:
    require_addressee(batch, notice)
    if notice.answer or notice.confirmed_at:
        _require_as_read(notice, values)
        batch.save(Notice, notice, UNANSWERED | {"awaits": to_confirm(notice)})
        announce(batch, notice, say("Answer taken back: {notice}", notice=headline(notice)), notice.urgent)
    return notice


def accept_offer(batch: Batch, notice: Notice, values: Values) -> Notice:
    """Give the notice the offered times, confirmed by whoever offered them.

    The 48 hours protect the party that chose these times, so they need no urgent reason.
    """
    require_sender(batch, notice)
    _require_as_read(notice, values)
    if notice.offered_starts_at is None:
        raise Refused.because(say("No other date has been offered."))
    if (notice.offered_ends_at or notice.offered_starts_at) < this_minute():
        raise Refused.because(say("The offered date has passed. Change or cancel the notice."))
    after = copy(notice)
    after.starts_at, after.ends_at = notice.offered_starts_at, notice.offered_ends_at
    fields = {
        "starts_at": after.starts_at,
        "ends_at": after.ends_at,
        "urgent": notice.urgent and is_short_notice(notice.announced_at, after.starts_at),
        "fingerprint": fingerprint_of(after),
        "confirmed_at": notice.answered_at,
        "confirmer": notice.answerer,
        "awaits": "",
    }
    batch.save(Notice, notice, UNANSWERED | fields)
    announce(batch, notice, say("Your date is accepted: {notice}", notice=headline(notice)), notice.urgent)
    return notice


def _answer(batch: Batch, notice: Notice, values: Values, fields: dict[str, Any], news: Message) -> Notice:
    fields = fields | {"reason": values.get("reason", "")}
    if batch.differing(notice, fields):
        _require_as_read(notice, values)
        by = {"answered_at": timezone.now(), "answerer": batch.user(), "awaits": notice.sender}
        batch.save(Notice, notice, UNANSWERED | fields | by)
        announce(batch, notice, news, notice.urgent)
    return notice


def _require_as_read(notice: Notice, values: Values) -> None:
    if values.get("version") not in (None, notice.version):
        raise Stale
    require_open(notice)
