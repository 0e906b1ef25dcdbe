"""When a dispatching has not been sent anything, every screen says to telephone."""

from datetime import timedelta

import pytest

from core.notifications.delivery import drain
from core.notifications.outbox import withdraw
from core.scope import unscoped
from tests import world
from tests.contacts.sample_rows import add_contact
from tests.incidents.actions import UPSTREAM, act, after, deliver, outbox, read, report
from tests.pages import text_of

LATE = "The messages to Transgas have not left. Telephone them now."


def warned(number, text, party="NOORD"):
    """On the incident's page, on the board, and in both answers of the API: in all of them, or in none."""
    browser = world.portal(party)
    pages = [text_of(browser.get(f"/incidents/{each}/", headers={"X-Live": "1"})) for each in (number, "board")]
    answers = [read(party, number)["warnings"], [row["warning"] for row in read(party, number, "parties/")["results"]]]
    (shown,) = {text in each for each in (*pages, *answers)}
    return shown


def events(number):
    return [row["event"] for row in read("NOORD", number, "timeline/")["results"]]


@pytest.mark.slow
def test_without_any_worker_the_alarm_comes_within_a_minute_and_ends_with_a_call(dispatchings, clock):
    number = report("NOORD")
    assert not warned(number, LATE)
    clock.shift(timedelta(seconds=50))
    assert warned(number, LATE)
    assert read("NOORD", number)["unreachable"] == ["TSO", "NOORD"]
    act("NOORD", number, "calls", party="TSO")
    assert not warned(number, LATE)


def test_with_mail_and_sms_down_the_alarm_lasts_until_one_of_them_takes_it(dispatchings, clock, mail_server, gateway):
    gateway.status, number = 503, report("NOORD")
    drain()
    clock.shift(timedelta(seconds=50))
    drain()
    assert warned(number, LATE)
    mail_server.start()
    clock.shift(timedelta(seconds=31))
    drain()
    assert not warned(number, LATE)


def test_a_repeat_is_called_sent_only_once_it_is(dispatchings, clock):
    number = report("NOORD")
    deliver()
    after(clock, 15)
    clock.shift(timedelta(seconds=50))
    assert warned(number, LATE)
    assert "Repeat 1 for Transgas has not been sent" in events(number)
    assert not any("Sent again" in each for each in events(number))
    deliver(party__code="TSO", medium="sms")
    assert not warned(number, LATE)
    assert {"Sent again to Transgas, repeat 1", "Repeat 1 for Net Noord has not been sent"} <= set(events(number))


def test_a_new_round_does_not_silence_the_alarm(dispatchings, clock):
    number = report("NOORD")
    deliver("failed")
    after(clock, 15)
    assert warned(number, LATE)


def test_what_is_written_to_a_file_is_not_sent(dispatchings, settings, tmp_path):
    settings.OUTBOX_FOLDER, number = tmp_path, report("NOORD")
    drain()
    assert warned(number, "Nothing was sent to Transgas, as no mail server or SMS gateway is set. Telephone them now.")
    assert {(row["sent"], row["filed"]) for row in read("NOORD", number, "parties/")["results"]} == {(0, 2)}


def test_messages_that_the_admin_withdrew_have_not_arrived(dispatchings):
    number = report("NOORD")
    with unscoped():
        withdraw(each.pk for each in outbox())
    assert warned(number, "Every message to Transgas has failed. Telephone them now.")


def test_a_dso_is_not_warned_of_another(dispatchings, clock):
    number = report("TSO", UPSTREAM)
    clock.shift(timedelta(seconds=50))
    late = "The messages to Net Zuid have not left. Telephone them now."
    assert warned(number, late, "TSO") and not warned(number, late) and not warned(number, LATE)


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["call", "delivery"])
def test_a_reopening_that_does_not_leave_raises_the_alarm_too(dispatchings, clock, ending):
    number = report("NOORD")
    for party, verb in (("TSO", "acknowledge"), ("NOORD", "acknowledge"), ("NOORD", "resolve")):
        act(party, number, verb)
    deliver()
    act("NOORD", number, "reopen")
    clock.shift(timedelta(seconds=50))
    assert warned(number, LATE) and read("NOORD", number)["awaiting"] == []
    act("NOORD", number, "calls", party="TSO") if ending == "call" else deliver()
    assert not warned(number, LATE)


def test_a_reader_is_asked_to_telephone_instead_of_getting_a_dead_link(fleet):
    reader = world.user("NOORD", "reader")
    add_contact("NOORD", "dispatching", email=reader.email)
    report("TSO")
    (mail,) = outbox(address=reader.email)
    assert "/a/" not in mail.body and "Acknowledge by telephone" in mail.body
