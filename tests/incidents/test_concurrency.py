"""Each job has a database connection of its own."""

from datetime import timedelta
from threading import Barrier, Event

import pytest
from django.db import connection, transaction

from core.database import advisory_lock
from core.models import REGISTER_LOCK
from incidents.services import alerts, escalation, reporting, workflow
from incidents.services.escalation import escalate_due
from tests import world
from tests.core.exchange.test_concurrency import in_threads
from tests.incidents.actions import LEAK, UPSTREAM, addresses, deliver, outbox, read, report, staff


@pytest.fixture(autouse=True)
def _parties(transactional_db, clock):
    world.load(world.FLEET)
    staff()


def hook(monkeypatch, owner, name, before):
    original = getattr(owner, name)

    def hooked(*args, **kwargs):
        before()
        return original(*args, **kwargs)

    monkeypatch.setattr(owner, name, hooked)


def acknowledging(party, number):
    client = world.api(party)
    return lambda: client.post(f"/api/v1/incidents/{number}/acknowledge/").status_code


def due(clock):
    number = report("TSO")
    deliver()
    clock.shift(timedelta(minutes=15))
    return number


def test_two_reports_with_one_key_make_one_incident(monkeypatch):
    clients = [world.api("NOORD"), world.api("NOORD", "spoc")]
    hook(monkeypatch, reporting, "report", Barrier(2, timeout=20).wait)
    key = {"Idempotency-Key": "k"}
    one, two = in_threads(*(lambda each=each: each.post("/api/v1/incidents/", LEAK, headers=key) for each in clients))
    assert (one.status_code, two.status_code, one.json()) == (201, 201, two.json())
    assert deliver() == addresses("TSO", "NOORD")


def test_two_workers_that_both_found_it_due_send_one_round(monkeypatch, clock):
    due(clock)
    hook(monkeypatch, escalation, "edit_incident", Barrier(2, timeout=20).wait)
    assert sorted(in_threads(escalate_due, escalate_due)) == [0, 2]
    assert deliver() == addresses("TSO", "NOORD")


def test_no_round_follows_an_acknowledgement_that_came_after_it_was_found_due(monkeypatch, clock):
    acknowledge, answers = acknowledging("NOORD", due(clock)), []
    hook(monkeypatch, escalation, "edit_incident", lambda: answers.extend(in_threads(acknowledge)))
    assert (escalate_due(), answers) == (1, [200])
    assert [each.state for each in outbox(party__code="NOORD")] == ["sent", "sent"]


def test_an_acknowledgement_in_the_middle_of_a_round_succeeds_and_withdraws_it(monkeypatch, clock):
    acknowledge, in_round, arriving = acknowledging("NOORD", due(clock)), Event(), Event()
    hook(monkeypatch, alerts, "alert", lambda: (in_round.set(), arriving.wait(20)))
    hook(monkeypatch, workflow, "edit_incident", arriving.set)
    monkeypatch.setattr(escalation, "_tidy_up", lambda now: None)  # which would hide a repeat that was missed
    assert in_threads(escalate_due, lambda: in_round.wait(20) and acknowledge()) == [2, 200]
    assert [each.state for each in outbox(party__code="NOORD")] == ["sent", "sent", "withdrawn", "withdrawn"]


def test_two_dsos_that_acknowledge_at_once_both_count(monkeypatch):
    number = report("TSO", UPSTREAM)
    jobs = [acknowledging(party, number) for party in ("NOORD", "ZUID")]
    hook(monkeypatch, workflow, "edit_incident", Barrier(2, timeout=20).wait)
    assert in_threads(*jobs) == [200, 200]
    assert read("TSO", number)["status"] == "acknowledged"


@pytest.mark.skipif(connection.vendor == "sqlite", reason="SQLite has one writer")
def test_a_report_does_not_wait_for_the_register():
    client = world.api("NOORD")

    def reporting_in_time():
        with connection.cursor() as cursor:
            cursor.execute("SET lock_timeout = '5s'")
        return client.post("/api/v1/incidents/", LEAK).status_code

    with transaction.atomic():
        advisory_lock(REGISTER_LOCK)
        assert in_threads(reporting_in_time) == [201]
