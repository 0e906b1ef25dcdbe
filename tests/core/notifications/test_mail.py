import email
from datetime import timedelta

import pytest
from aiosmtpd.smtp import AuthResult
from django.db import transaction

from core.hooks import HOOKS
from core.notifications import delivery
from core.notifications.delivery import Lane, drain, expire_secrets
from core.notifications.emails import MessageText, Recipient
from core.notifications.models import Outgoing
from core.notifications.outbox import queue, withdraw
from core.scope import unscoped
from tests import world
from tests.core.notifications.actions import now, outcomes, post, queued

pytestmark = pytest.mark.usefixtures("fleet")


def test_a_message_is_sent_once_with_its_text_whole(smtp):
    body = "Chênée: 5 m³(n)\n.\nFrom here on\n" + "long " * 400
    message = post("a@noord.example", subject="Pression à Chênée", body=body)
    drain()
    drain()
    (mail,) = smtp.mails
    assert (mail.recipients, mail["Subject"]) == (["a@noord.example"], "Pression à Chênée")
    assert mail.text.splitlines() == body.splitlines()
    assert (now(message).state, outcomes(message)) == ("sent", ["sent"])


@pytest.mark.parametrize("line_break", ["\r\n", "\n", "\r", "\x0b", "\x85", "\u2028"])
def test_a_line_break_in_a_subject_cannot_add_a_header(smtp, line_break):
    post("a@noord.example", subject=f"Leak{line_break}Bcc: b@noord.example", body="Bcc: c@noord.example")
    drain()
    (mail,) = smtp.mails
    assert (mail["Subject"], mail["Bcc"], mail.recipients) == ("Leak Bcc: b@noord.example", None, ["a@noord.example"])


def test_while_the_server_is_down_the_waits_grow_to_a_limit_and_nothing_is_lost(mail_server, clock):
    clock.move_to(world.NOON, tick=False)
    urgent, routine, waits = post("a@noord.example", urgent=True), post("b@noord.example"), []
    for _attempt in range(8):
        before = now(urgent).due_at
        clock.move_to(before)
        drain()
        waits.append((now(urgent).due_at - before).total_seconds())
    assert waits == [1, 1, 2, 4, 8, 16, 30, 30]
    assert f"127.0.0.1:{mail_server.port}" in now(routine).cause

    clock.shift(timedelta(weeks=3))
    drain()
    assert now(routine).due_at - world.NOON - timedelta(weeks=3, seconds=62) == timedelta(minutes=15)
    mail_server.start()
    clock.shift(timedelta(minutes=15))
    drain()
    assert [mail.recipients for mail in mail_server.mails] == [["a@noord.example"], ["b@noord.example"]]
    assert outcomes(urgent) == ["deferred"] * 9 + ["sent"]


def test_a_server_that_is_down_is_tried_once_for_a_whole_lane(mail_server):
    messages = [post(f"{number}@noord.example") for number in range(3)]
    drain()
    assert [outcomes(each) for each in messages] == [["deferred"], [], []]
    assert len({(each.due_at, each.cause) for each in queued()}) == 1


def test_messages_at_which_the_server_hangs_up_do_not_keep_the_others_back(smtp, clock):
    smtp.answers = dict.fromkeys(["a@noord.example", "b@noord.example"], "421 Closing")
    messages = [post(f"{name}@noord.example", urgent=True) for name in "abc"]
    for _turn in messages:
        drain()
        clock.shift(timedelta(seconds=31))
    assert [now(each).state for each in messages] == ["waiting", "waiting", "sent"]


def test_a_refused_recipient_fails_alone_and_a_full_mailbox_is_tried_again(smtp, clock):
    smtp.answers = {"gone@noord.example": "550 5.1.1 No such user", "full@noord.example": "452 Mailbox full"}
    gone, full, fine = (post(f"{name}@noord.example") for name in ("gone", "full", "fine"))
    drain()
    assert [(now(each).state, now(each).cause) for each in (gone, full, fine)] == [
        ("failed", "550 5.1.1 No such user"),
        ("waiting", "452 Mailbox full"),
        ("sent", ""),
    ]
    smtp.answers = {}
    clock.shift(timedelta(hours=1))
    drain()
    assert [mail.recipients for mail in smtp.mails] == [["fine@noord.example"], ["full@noord.example"]]


@pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
def test_a_wrong_password_for_the_server_is_no_refusal_of_the_message(mail_server, settings, clock):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=given.password == b"right", handled=False)

    mail_server.start(authenticator=check, auth_required=True, auth_require_tls=False)
    message = post("a@noord.example")
    for user, password, state in (("", "", "waiting"), ("me", "wrong", "waiting"), ("me", "right", "sent")):
        settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = user, password
        clock.shift(timedelta(hours=1))
        drain()
        assert now(message).state == state


def test_a_server_that_never_answers_is_left_after_the_time_out_and_gets_the_same_message_id(smtp, settings, clock):
    settings.EMAIL_TIMEOUT, smtp.hangs = 0.2, True
    message = post("a@noord.example")
    drain()
    settings.EMAIL_TIMEOUT, smtp.hangs = 10, False
    clock.shift(timedelta(minutes=1))
    drain()
    assert outcomes(message) == ["deferred", "sent"]
    assert {(mail["Message-ID"], mail["Date"]) for mail in smtp.mails} == {
        (f"<{message.uid}@citygate>", "Fri, 25 Dec 2026 12:00:00 +0100")
    }


def test_a_claimed_message_is_left_alone_until_its_lease_ends(smtp, clock):
    message = post("a@noord.example")
    with unscoped():
        assert delivery._claim(now(message)) is not None
        assert delivery._claim(message) is None
    clock.shift(timedelta(seconds=55))
    drain()
    assert smtp.mails == []
    clock.shift(timedelta(seconds=6))
    drain()
    assert (len(smtp.mails), outcomes(message)) == (1, ["started", "sent"])


def test_a_rolled_back_transaction_sends_nothing(smtp):
    with pytest.raises(ZeroDivisionError), transaction.atomic():
        post("a@noord.example", urgent=True)
        raise ZeroDivisionError
    drain()
    assert (smtp.mails, queued()) == ([], [])


def test_a_withdrawn_message_is_not_sent_and_one_that_has_left_stays_sent(smtp):
    left = post("a@noord.example")
    drain()
    waiting = post("b@noord.example", secret_until=world.NOON + timedelta(hours=1))
    with unscoped():
        assert withdraw([left.pk, waiting.pk]) == 1
    drain()
    assert (len(smtp.mails), now(left).state, now(waiting).state) == (1, "sent", "withdrawn")
    assert now(waiting).body == ""


def test_a_secret_is_wiped_when_sent_and_never_sent_once_expired(smtp, clock):
    smtp.answers = {"gone@noord.example": "550 No", "full@noord.example": "452 Later"}
    until = world.NOON + timedelta(hours=1)
    for name in ("fine", "gone", "full"):
        post(f"{name}@noord.example", body="code 1234", secret_until=until)
    drain()
    assert [each.body for each in queued()] == ["", "code 1234", "code 1234"]
    smtp.answers = {}
    clock.shift(timedelta(hours=2))
    drain()
    assert [(each.state, each.body) for each in queued()] == [("sent", ""), ("failed", ""), ("expired", "")]
    assert [mail.text.strip() for mail in smtp.mails] == ["code 1234"]
    late = post("a@noord.example", body="code 5678", secret_until=until)
    with unscoped():
        expire_secrets()
    assert now(late).body == ""


def test_a_message_that_cannot_be_made_waits_and_lets_the_others_pass(smtp, monkeypatch):
    monkeypatch.setitem(HOOKS, "attachment:broken", lambda key: 1 / 0)
    broken, fine = post("a@noord.example"), post("b@noord.example")
    with unscoped():
        Outgoing.objects.filter(pk=broken.pk).update(enclosure="broken:1")
        while delivery.send_next(Lane("email", False)):
            pass
    assert (now(broken).state, now(broken).cause[:17], now(fine).state) == ("waiting", "ZeroDivisionError", "sent")


def test_without_a_server_or_a_gateway_messages_are_written_to_files(settings, tmp_path):
    settings.OUTBOX_FOLDER = tmp_path / "outbox"
    with unscoped():
        recipient = Recipient(world.user("NOORD").party_id, "A", "a@noord.example", "+32470123456")
        queue(recipient, MessageText("Subject", "Long", sms="Short"), "notice")
    drain()
    mail, sms = sorted(settings.OUTBOX_FOLDER.iterdir())
    assert (mail.suffix, email.message_from_bytes(mail.read_bytes())["To"]) == (".eml", "a@noord.example")
    assert sms.read_text() == "To: +32470123456\n\nShort\n"
    assert [(each.state, each.sent_at, outcomes(each)) for each in queued()] == [("filed", None, ["filed"])] * 2


@pytest.mark.parametrize(
    ("answer", "state"),
    [
        ("554 5.7.1 <a@noord.example>: Relay access denied", "sent"),
        ("554 5.7.1 <unknown[192.0.2.1]>: Client host rejected: Access denied", "sent"),
        ("550 5.1.0 <citygate@localhost>: Sender address rejected: User unknown", "sent"),
        ("553 5.1.8 <citygate@localhost>: Sender address rejected: Domain not found", "sent"),
        ("552 5.2.2 Mailbox full", "sent"),
        ("550 relay not permitted", "sent"),
        ("550 Sender verify failed", "sent"),
        ("554 Transaction failed", "sent"),
        ("550 5.1.1 <a@noord.example>: Recipient address rejected: User unknown in relay recipient table", "failed"),
        ("550 5.2.1 This account is disabled", "failed"),
        ("550 <relay@noord.example> is unknown", "failed"),
    ],
)
def test_only_a_refusal_of_the_recipient_is_final(smtp, clock, answer, state):
    smtp.answers = {"a@noord.example": answer}
    message = post("a@noord.example", urgent=True)
    drain()
    assert now(message).cause == answer
    smtp.answers = {}
    clock.shift(timedelta(seconds=31))
    drain()
    assert now(message).state == state


@pytest.mark.parametrize("subject", ["=?utf-8?b?QWxsIGNsZWFy?=", "Chênée =?utf-8?q?a=0Ab?= and " + "more " * 30 + "?="])
def test_a_subject_that_looks_encoded_arrives_as_it_was_typed(smtp, subject):
    post("a@noord.example", subject=subject)
    drain()
    assert smtp.mails[0]["Subject"] == subject


def test_neither_an_address_nor_the_name_of_an_attachment_is_decoded(smtp, monkeypatch):
    monkeypatch.setattr(
        "core.notifications.transports.mail.attachment_of", lambda _: ("=?utf-8?q?x.exe?=.pdf", b"%PDF")
    )
    odd, _plain = post("=?utf-8?q?boss?=@noord.example"), post("a@noord.example")
    drain()
    (mail,) = smtp.mails
    assert (now(odd).state, mail.recipients) == ("failed", ["a@noord.example"])
    assert [each.get_filename() for each in mail.iter_attachments()] == ["=_utf-8?q?x.exe?=.pdf"]
