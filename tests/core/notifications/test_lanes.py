from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from core.notifications.delivery import deliver_due
from core.notifications.emails import MessageText, Recipient
from core.notifications.outbox import queue
from core.notifications.reminders import remind
from tests import world
from tests.citygate.commands.installation import eventually
from tests.contacts.sample_rows import add_contact
from tests.core.notifications.actions import now, post, queued
from tests.core.notifications.servers import free_port

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("fleet")]


def in_thread(work, *arguments):
    try:
        return work(*arguments)
    finally:
        connection.close()


def test_an_incident_overtakes_digests_and_a_gateway_that_hangs(smtp, gateway):
    smtp.delay = 0.1
    gateway.answering.clear()
    for number in range(15):
        post(f"{number}@noord.example")
    hanging = post(mobile="+32470123456", urgent=True)
    with ThreadPoolExecutor() as threads:
        sweeping = threads.submit(in_thread, deliver_due)
        eventually(lambda: smtp.mails and gateway.requests)
        smtp.hangs = True
        post("dispatching@noord.example", urgent=True)
        eventually(lambda: smtp.to("dispatching@noord.example"))
        assert now(hanging).state == "sending"
        assert len(smtp.mails) < 16
        smtp.hangs = smtp.delay = 0
        gateway.answering.set()
        sweeping.result()
    deliver_due()
    assert {each.state for each in queued()} == {"sent"}


def test_workers_that_sweep_at_once_send_each_message_once(smtp):
    addresses = [f"{number:02}@noord.example" for number in range(20)]
    for address in addresses:
        post(address, urgent=True)
    with ThreadPoolExecutor() as threads:
        list(threads.map(in_thread, [deliver_due] * 3))
    assert sorted(mail["To"] for mail in smtp.mails) == addresses


def test_reminder_runs_at_once_make_one_digest_per_recipient():
    addresses = [add_contact("NOORD", "metering", name=f"M{n}", email=f"{n}@noord.example").email for n in range(6)]
    with ThreadPoolExecutor() as threads:
        made = list(threads.map(in_thread, [remind] * 4, [world.TODAY] * 4))
    assert sum(made) == 6
    assert sorted(each.address for each in queued()) == addresses


def test_a_message_is_kept_when_no_worker_can_be_woken(settings, caplog):
    settings.REDIS_URL = f"redis://127.0.0.1:{free_port()}"
    assert now(post("a@noord.example", urgent=True)).state == "waiting"
    assert "No worker could be woken" in caplog.text


def test_a_message_cannot_be_queued_outside_a_transaction():
    with pytest.raises(RuntimeError, match="transaction"):
        queue(Recipient(1, "A", "a@noord.example"), MessageText("Subject", "Text"), "notice")
