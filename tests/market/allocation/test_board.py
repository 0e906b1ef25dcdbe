"""Months that open by themselves, who they wait for, and the reminders."""

from datetime import UTC, date, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core.scope import unscoped
from core.writing import commit
from market.allocation import services
from market.allocation.models import GosMonth
from market.allocation.queries.months import MONTHS
from market.allocation.reminders import due_items
from market.allocation.steps.machine import Step
from market.masterdata.services import reference_data
from market.processes import Edition, Process
from tests import world
from tests.market.allocation import worked
from tests.market.allocation.worked import MARCH
from tests.market.masterdata.messages import SOUTH, as_user, flat, keep, point, portfolio, send, switch
from tests.market.switching import switch_on


def board(party, **query):
    rows = world.rows(world.api(party), "market/allocation-months", **query)
    return {row["gos"]: [(wait["party"], wait["due"][5:16]) for wait in row["waits"]] for row in rows}


def reminders(day):
    with unscoped():
        return [
            (str(x.notes[0]), x.due, {each.email for each in x.recipients})
            for x in due_items(day)
            if "Shared" in str(x.title)
        ]


@pytest.mark.slow
def test_a_month_opens_when_it_ends_and_says_who_is_waited_for(empty, clock):
    clock.move_to(datetime(2026, 4, 1, 3, 59, tzinfo=UTC))
    worked.set_up(Edition.MIA21)
    for party in ("TSO", "NOORD", "ZUID"):
        world.user(party, "spoc")
    assert world.api("TSO").post("/api/v1/market/allocation-months/open/", {"month": "2026-03"}).status_code == 400
    clock.move_to(datetime(2026, 4, 1, 4, tzinfo=UTC))
    switch_on(Process.TOE)
    services.advance_months()
    assert not GosMonth._base_manager.exists()
    switch_on(Process.ALLOCATION, edition=Edition.MIA21)
    services.advance_months()
    assert not GosMonth._base_manager.exists()  # no GOS is in use yet
    send(flat("PORTFOLIO", [portfolio(MARCH)]))
    send(flat("CLIENTSWITCH", [switch(point(1), MARCH, gos=SOUTH)], "ZUID"), "ZUID")
    services.advance_months()
    services.advance_months()
    kcf, infeed = ("tso", "04-09T08:00"), ("tso", "04-16T08:00")
    assert board("TSO") == {"Shared": [kcf, infeed], "South": [kcf, infeed]}
    assert board("NOORD", waits_for_me="yes") == {}

    send(worked.profiles(MARCH), "TSO")
    assert world.api("TSO").post("/api/v1/market/allocation/send-kcf/", {"month": "2026-03"}).status_code == 201
    noord, zuid = ("NOORD", "04-22T08:00"), ("ZUID", "04-22T08:00")
    assert board("TSO") == {"Shared": [noord, zuid, infeed], "South": [zuid, infeed]}
    assert board("NOORD", waits_for_me="yes", month="2026-03") == {"Shared": [noord, infeed]}
    worked.allocate("NOORD", MARCH, (1, 0))
    assert board("NOORD", waits_for_me="no") == {"Shared": [("others", "04-22T08:00"), infeed]}
    tso, dso = "spoc@tso.example", "spoc@zuid.example"
    assert reminders(date(2026, 4, 21)) == [
        ("Net Zuid: Send the allocation", date(2026, 4, 21), {dso}),
        ("TSO: Send the validated infeed", date(2026, 4, 15), {tso}),
    ]
    assert reminders(date(2026, 4, 22))[0][2] == {dso, tso}

    def provisional(day):
        with unscoped():
            return [each.due for each in due_items(date(2026, 4, day)) if "provisional" in each.key]

    assert (provisional(20), provisional(21)) == ([], [date(2026, 4, 27)])
    worked.load_infeed(MARCH)
    assert world.api("TSO").post("/api/v1/market/allocation/send-provisional-infeed/", {"month": "2026-04"}).json()
    assert provisional(21) == []
    assert "INFEED-GCV_20260321_20260420.txt" in world.portal("NOORD").get("/audit/").text

    # The seats follow who is active: here a DSO that joins, sends nothing, and turns out not to be there.
    joined = keep(reference_data.save_activity, None, {"gos": SOUTH, "dso": "NOORD", "first_day": MARCH})
    services.advance_months()
    send(worked.flat("ALLOCATION", "ZUID", worked.allocation_records("ZUID", MARCH, (1, 0), gos=SOUTH)), "ZUID")
    assert board("TSO")["South"] == [noord, infeed]
    with as_user("TSO"):
        commit(reference_data.remove_period, joined)
    services.advance_months()
    assert world.find(GosMonth, gos__ean=SOUTH).step == Step.ICF_DAI

    switch_on(Process.ALLOCATION, edition=Edition.MIG6)
    with as_user("TSO"):
        for number in (1, 2):
            services.open_months(date(2026, number, 1))
        with CaptureQueriesContext(connection) as queries:
            rows = MONTHS.rows()
    assert ([row["edition"] for row in rows], len(queries)) == (["mia21"] * 2 + ["mig6"] * 4, 3)
    assert [row["is_late"] for row in rows] == [False] * 2 + [True] * 4
    switch_on(Process.TOE)
    assert reminders(date(2026, 4, 21)) == []
