"""KCFD and INFEED-GCV leave by themselves. In 2026, March's M+10 is 15 April, and April's M/20+5 is 27 April."""

from datetime import UTC, date, datetime

import pytest

from core.parties.models import Party
from core.scope import unscoped
from market.allocation import services
from market.allocation.models import GosMonth
from market.allocation.reminders import due_items
from market.allocation.tasks import advance_allocation_months
from market.processes import Edition, Process
from tests import world
from tests.market.allocation import worked
from tests.market.allocation.worked import MARCH, got
from tests.market.masterdata.messages import ONE, SHARED, as_user, send, sent_to, table
from tests.market.switching import switch_on

APRIL = date(2026, 4, 1)
VALIDATED, PROVISIONAL = f"INFEED-GCV_{SHARED}_202603.txt", "INFEED-GCV_20260321_20260420.txt"


@pytest.fixture
def at(empty, clock):
    """Runs the worker's round on a day of April. In UTC, its gas days start at 04:00."""

    def run(day, hour=10, minute=0):
        clock.move_to(datetime(2026, 4, day, hour, minute, tzinfo=UTC))
        advance_allocation_months()

    clock.move_to(datetime(2026, 4, 1, 4, tzinfo=UTC))
    return run


def in_use(edition):
    worked.set_up(Edition.MIG6)
    rows = f"gos,shipper,segment,yearly_volume,first_day,last_day\n{SHARED},{ONE},EAV,1000,2026-03-01,2026-03-31"
    assert send(table(rows)).status == "loaded"
    switch_on(Process.ALLOCATION, edition=edition)
    world.user("TSO", "spoc")


def names(dso="NOORD"):
    return [each.name for each in sent_to(dso)]


def listed(**query):
    return [
        (x["period"], x["to"], x["status"]) for x in world.rows(world.api("TSO"), "market/scheduled-messages", **query)
    ]


def told(day):
    with unscoped():
        items = [each for each in due_items(date(2026, 4, day)) if each.key.startswith("scheduled")]
    assert all([each.email for each in item.recipients] == ["spoc@tso.example"] for item in items)
    return {str(each.title): " ".join(map(str, each.notes)) for each in items}


def test_the_infeed_leaves_once_on_each_deadline(at):
    in_use(Edition.MIG6)
    worked.load_infeed(MARCH)
    at(15, 3, 45)
    assert names() == []
    at(15, 4)
    at(15, 5)
    assert names() == names("ZUID") == [VALIDATED]
    assert sum(sum(each.energy) for each in got("NOORD", "INFEED-GCV")[0]) == 372 * 650 + 371 * 530
    at(26)
    worked.load_infeed(APRIL, status=1)
    assert names() == [VALIDATED]
    at(27)
    at(28)
    assert names() == names("ZUID") == [VALIDATED, PROVISIONAL]
    assert listed() == [("2026-04", "ZUID", "sent"), ("2026-04", "NOORD", "sent"), ("2026-03", "Shared", "sent")]
    assert told(28) == {}
    assert PROVISIONAL in world.portal("NOORD").get("/audit/").text
    assert world.rows(world.api("NOORD"), "market/scheduled-messages") == []
    assert world.portal("NOORD").get("/market/allocation/scheduled/").status_code == 403


@pytest.mark.slow
@pytest.mark.parametrize("before", ["running", "never run", "switched off"])
def test_downtime_is_made_up_for_but_an_upgrade_or_a_switch_sends_nothing_old(at, before):
    in_use(Edition.MIG6)
    worked.load_infeed(MARCH)
    if before != "never run":
        services.dispatch()
    if before == "switched off":
        switch_on(Process.TOE)
        at(28)
        switch_on(Process.ALLOCATION)
    at(29)
    assert names() == ([VALIDATED, PROVISIONAL] if before == "running" else [])


def test_a_month_that_ended_during_a_long_downtime_is_opened_and_its_infeed_sent(at, clock):
    in_use(Edition.MIG6)
    at(30)
    clock.move_to(datetime(2026, 6, 2, 10, tzinfo=UTC))
    worked.load_infeed(APRIL)
    advance_allocation_months()
    assert f"INFEED-GCV_{SHARED}_202604.txt" in names()


def test_what_was_sent_by_hand_is_not_sent_again_unless_it_came_too_early(at):
    in_use(Edition.MIG6)
    worked.load_infeed(MARCH)
    at(1)
    month = world.find(GosMonth)
    with as_user("TSO"):
        services.send_infeed(month)
        services.send_provisional_infeed(APRIL)
    at(22)
    with as_user("TSO"):
        services.send_provisional_infeed(APRIL, world.find(Party, code="ZUID").pk)
    at(27)
    assert names() == names("ZUID") == [VALIDATED, PROVISIONAL, PROVISIONAL]


def test_the_tso_is_told_of_missing_infeed_and_it_leaves_when_that_comes(at):
    in_use(Edition.MIG6)
    worked.load_infeed(MARCH, status=1)
    at(15)
    assert (names(), listed(status="unsent")) == ([], [("2026-03", "Shared", "unsent")])
    reason = "Hours not validated: 743"
    assert reason in told(15)["Not sent: Validated infeed (2026-03)"]
    assert reason in world.portal("TSO").get("/market/allocation/scheduled/").text
    assert "Scheduled messages: 1 not sent" in world.portal("TSO").get("/market/allocation/").text
    assert "Scheduled messages" not in world.portal("NOORD").get("/market/allocation/").text
    worked.load_infeed(MARCH)
    at(16)
    assert (names(), told(16)) == ([VALIDATED], {})

    at(27)
    assert names() == [VALIDATED, PROVISIONAL]
    assert "infeed of Shared was missing" in told(28)["Sent with gaps: Provisional infeed (2026-04)"]


def test_each_days_kcfd_leaves_once_its_values_are_there_and_one_dso_holds_up_no_other(at):
    in_use(Edition.MIA21)
    Party._base_manager.filter(code="ZUID").update(gln="")
    at(2)
    assert (names(), told(2)) == ([], {})
    assert "Profile S31 lacks" in told(3)["Not sent: KCFD (2026-04)"]
    send(worked.profiles(APRIL), "TSO")
    at(2, 10, 9)
    assert names() == []
    at(2, 10, 11)
    at(5, 3)
    assert (names(), names("ZUID")) == ([f"KCFD_2026040{day}.txt" for day in (1, 2, 3)], [])
    assert set(got("NOORD", "KCFD")[1][0].factors) == {125_000_000}
    assert "Net Zuid has no GLN" in told(5)["Not sent: KCFD (2026-04)"]


def test_the_months_kcf_replaces_a_kcfd_that_is_still_owed(at):
    in_use(Edition.MIA21)
    at(1)
    assert listed() == [("2026-03-31", "ZUID", "unsent"), ("2026-03-31", "NOORD", "unsent")]
    send(worked.profiles(MARCH), "TSO")
    with as_user("TSO"):
        services.send_kcf(MARCH)
    at(1, 11)
    assert (names(), listed()) == (["KCF_202603.txt"], [])
