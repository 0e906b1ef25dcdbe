from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core.notifications.models import Outgoing
from core.scope import unscoped
from incidents.services import alerts
from incidents.services.escalation import escalate_due
from incidents.tasks import escalate_incidents
from tests.contacts.sample_rows import add_contact
from tests.incidents.actions import MOBILES, UPSTREAM, act, addresses, after, deliver, outbox, report

MAINTENANCE = ["maintenance@noord.example"]
CONTRACT = ["contract@noord.example", "contract_backup@noord.example"]


def test_every_15_minutes_it_goes_to_dispatching_then_also_maintenance_then_also_contract(dispatchings, clock):
    for role in ("maintenance", "contract", "contract_backup", "billing"):
        add_contact("NOORD", role)
    act("TSO", report("TSO"), "acknowledge")
    assert deliver() == addresses("TSO", "NOORD")
    assert (after(clock, 14), deliver()) == (0, [])
    for minutes, others in ((1, []), (15, MAINTENANCE), (15, MAINTENANCE + CONTRACT), (15, MAINTENANCE + CONTRACT)):
        after(clock, minutes)
        assert deliver() == sorted(addresses("NOORD") + others)


def test_each_party_is_escalated_until_it_has_acknowledged_the_reporter_too(dispatchings, clock):
    number, awaited = report("TSO", UPSTREAM), ["TSO", "ZUID", "NOORD"]
    while awaited:
        deliver()
        after(clock, 15)
        assert deliver() == addresses(*awaited)
        act(awaited.pop(), number, "acknowledge")
    assert (after(clock, 15), deliver()) == (0, [])


def test_the_task_follows_the_setting(dispatchings, clock, settings):
    report("NOORD")
    deliver()
    after(clock, 2)
    settings.ESCALATION_MINUTES = 1.5
    escalate_incidents()
    assert (escalate_incidents.name, deliver()) == ("escalate_incidents", addresses("TSO", "NOORD"))


def test_three_weeks_of_downtime_give_one_round(dispatchings, clock):
    report("NOORD")
    deliver()
    after(clock, 21 * 24 * 60)
    assert deliver() == addresses("TSO", "NOORD")
    assert (escalate_due(), after(clock, 14), deliver()) == (0, 0, [])


def test_no_repeat_piles_up_behind_a_waiting_message_but_the_chain_goes_on(dispatchings, clock):
    add_contact("NOORD", "maintenance")
    act("TSO", report("TSO"), "acknowledge")
    deliver(medium="sms")  # the mail server is down
    for _ in range(3):
        after(clock, 15)
        assert deliver(medium="sms") == [MOBILES["NOORD"]]
    assert deliver() == ["dispatching@noord.example", "dispatching@tso.example", *MAINTENANCE]


def test_acknowledging_withdraws_repeats_but_never_the_first_message(dispatchings, clock):
    number = report("TSO")
    deliver(medium="sms")
    after(clock, 15)
    act("NOORD", number, "acknowledge")
    states = [(each.medium, each.state) for each in outbox(party__code="NOORD")]
    assert states == [("email", "waiting"), ("sms", "sent"), ("sms", "withdrawn")]
    assert outbox(party__code="TSO", state="withdrawn") == []


def test_a_repeat_that_fails_after_the_acknowledgement_is_not_tried_again(dispatchings, clock):
    number = report("TSO")
    deliver()
    after(clock, 15)
    deliver("sending")
    act("NOORD", number, "acknowledge")
    with unscoped():
        Outgoing.objects.filter(state="sending").update(state="waiting")
    escalate_due()
    assert deliver() == addresses("TSO")


@pytest.mark.parametrize(
    "night", [datetime(2027, 3, 28, 0, 55), datetime(2027, 10, 31, 0, 55)], ids=["March", "October"]
)
def test_the_minutes_are_real_ones_when_the_clocks_change(dispatchings, clock, night):
    clock.move_to(night.replace(tzinfo=UTC))  # five minutes before the change
    report("NOORD")
    assert [after(clock, minutes) for minutes in (14, 1, 14, 1)] == [0, 2, 0, 2]


def test_with_nothing_due_it_only_reads(dispatchings):
    report("NOORD")
    with CaptureQueriesContext(connection) as queries:
        escalate_due()
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}
    assert not any("advisory" in query["sql"] for query in queries)


def test_an_incident_that_cannot_be_escalated_stays_due_and_holds_up_no_other(dispatchings, clock, monkeypatch):
    broken, other, alert = report("NOORD"), report("TSO"), alerts.alert
    deliver()

    def failing(case, parts):
        alert(case, parts)
        assert case.incident.pk != broken

    with monkeypatch.context() as patch:
        patch.setattr(alerts, "alert", failing)
        after(clock, 15)
    assert {each.topic for each in outbox(state="waiting")} == {f"incident:{other}"}
    assert escalate_due() == 2
