from datetime import timedelta

import pytest

from core.hooks import HOOKS
from core.notifications import heartbeat
from core.notifications.delivery import drain
from core.notifications.reminders import remind_daily
from tests import world
from tests.core.notifications.actions import now, post, queued

STOPPED = "The scheduler or a worker has stopped"


@pytest.fixture
def admin(fleet):
    return world.portal("TSO", "admin")


@pytest.fixture
def refused(fleet, smtp):
    smtp.answers = {"gone@noord.example": "550 No such <user>"}
    message = post("gone@noord.example")
    drain()
    smtp.answers = {}
    return message


def text(client, path):
    return client.get(path).content.decode()


def test_the_admin_sees_what_failed_and_why_and_can_retry_it(admin, refused, smtp):
    assert "Messages that were refused: 1" in text(admin, "/")
    for page in ("/outbox/?state=failed", f"/outbox/{refused.pk}/"):
        assert "550 No such &lt;user&gt;" in text(admin, page)
    admin.post(f"/outbox/{refused.pk}/retry/")
    drain()
    assert len(smtp.mails) == 1
    assert admin.post(f"/outbox/{refused.pk}/retry/").status_code == 409
    (entry,) = [
        row for row in world.rows(world.api("TSO", "admin"), "audit") if row["type"] == "notifications.outgoing"
    ]
    assert entry["changes"]["state"] == ["failed", "waiting"]


def test_all_that_is_stuck_can_be_tried_at_once(admin, refused, smtp):
    smtp.answers = {"full@noord.example": "452 Later"}
    post("full@noord.example")
    drain()
    assert "Messages that could not leave yet: 1" in text(admin, "/outbox/")
    smtp.answers = {}
    admin.post("/outbox/retry/")
    drain()
    assert len(smtp.mails) == 2


def test_the_api_lists_retries_and_withdraws(refused):
    admin = world.api("TSO", "admin")
    (row,) = world.rows(admin, "outbox", state="failed")
    assert (row["address"], row["party"], row["tries"], "body" in row) == ("gone@noord.example", "NOORD", 1, False)
    assert admin.post(f"/api/v1/outbox/{row['id']}/retry/").json()["state"] == "waiting"
    assert admin.post(f"/api/v1/outbox/{row['id']}/withdraw/").json()["state"] == "withdrawn"


@pytest.mark.parametrize(("party", "role"), [("TSO", "spoc"), ("NOORD", "spoc")])
def test_only_the_admin_has_the_outbox(refused, party, role):
    browser, program = world.portal(party, role), world.api(party, role)
    answers = [browser.get("/outbox/"), browser.get(f"/outbox/{refused.pk}/"), program.get("/api/v1/outbox/")]
    answers += [browser.post(f"/outbox/{path}/") for path in ("retry", "test", f"{refused.pk}/withdraw")]
    assert {each.status_code for each in answers} == {403}
    assert "refused" not in text(browser, "/")
    assert now(refused).state == "failed"


def test_a_secret_text_is_never_shown(admin):
    message = post("a@noord.example", body="code 98765", secret_until=world.NOON + timedelta(hours=1))
    assert "98765" not in text(admin, f"/outbox/{message.pk}/")


def test_a_test_goes_to_the_admins_own_address_and_number(admin):
    admin.post("/outbox/test/")
    assert [each.address for each in queued()] == ["admin@tso.example", "+32470123456"]


def test_the_admin_is_told_that_messages_go_to_files(admin, settings):
    assert "(EMAIL_URL)" in text(admin, "/") and "(SMS_URL)" in text(admin, "/outbox/")
    settings.EMAIL_URL = "smtp://127.0.0.1:2525"
    assert "(EMAIL_URL)" not in text(admin, "/")


@pytest.mark.parametrize(("silent", "seconds"), [("delivery", 61), ("jobs", 601)])
def test_a_stopped_scheduler_shows_to_every_user_and_at_healthz(fleet, clock, client, silent, seconds):
    reader = world.portal("NOORD", "reader")
    for queue in ("delivery", "jobs"):
        heartbeat.beat(queue)
    assert STOPPED not in text(reader, "/")
    assert client.get("/healthz?strict").json() == {
        "status": "ok",
        "database": "ok",
        "scheduler": "ok",
        "messages": "ok",
    }
    clock.shift(timedelta(seconds=seconds))
    heartbeat.beat("jobs" if silent == "delivery" else "delivery")
    assert STOPPED in text(reader, "/")
    assert client.get("/healthz").json() == {
        "status": "degraded",
        "database": "ok",
        "scheduler": "stopped",
        "messages": "ok",
    }
    assert (client.get("/healthz").status_code, client.get("/healthz?strict").status_code) == (200, 503)


def test_a_daily_run_that_fails_shows_until_one_succeeds(admin, client, monkeypatch):
    for queue in ("delivery", "jobs"):
        heartbeat.beat(queue)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setitem(HOOKS, "reminders", [lambda day: 1 / 0])
        remind_daily()
    assert "reminders could not be made" in text(admin, "/")
    assert client.get("/healthz").json()["scheduler"] == "failing"
    remind_daily()
    assert client.get("/healthz").json()["scheduler"] == "ok"


def test_a_strict_probe_fails_while_a_message_is_late_or_refused(admin, client, smtp, clock):
    def health():
        for queue in ("delivery", "jobs"):
            heartbeat.beat(queue)
        strict = client.get("/healthz?strict")
        assert client.get("/healthz").status_code == 200
        return strict.status_code, strict.json()["messages"]

    smtp.answers = {"a@noord.example": "554 5.7.1 Relay access denied"}
    post("a@noord.example", urgent=True)
    drain()
    assert health() == (200, "ok")
    clock.shift(timedelta(seconds=61))
    assert health() == (503, "delayed")
    smtp.answers = {"a@noord.example": "550 5.1.1 No such user"}
    drain()
    assert health() == (503, "failed")
    assert world.portal("NOORD", "spoc").post("/outbox/withdraw/").status_code == 403
    admin.post("/outbox/withdraw/")
    assert health() == (200, "ok")
