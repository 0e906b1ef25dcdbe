"""Figures that do not rest on the whole infeed, as it stands, say so and are not approved."""

from collections import Counter
from datetime import date
from decimal import Decimal
from functools import partial

import pytest
from django.urls import reverse
from django.utils import timezone

from common.faults import Refused
from formats.mia.messages import Header, LineDay, write_message
from formats.readings import PointName
from formats.tables.sources import InputFile
from market.allocation import services
from market.allocation.services import compare_infeeds
from market.allocation.steps.machine import Event, Step
from market.masterdata.queries import active_dsos
from market.processes import Edition
from metering.models import InfeedMark
from tests import world
from tests.market.allocation import worked
from tests.market.allocation.worked import LINES, OCTOBER, decide, fresh
from tests.market.masterdata.messages import GLN, SHARED, SOUTH, as_user, checked, send
from tests.stations.actions import Form

MONTHS = "/api/v1/market/allocation-months"
SECOND_LINE = PointName(checked("20000000550000012"), LINES[1].station, "71", "2", SHARED)


def load_line(name=SECOND_LINE, month=OCTOBER):
    """300 kWh in each hour."""
    rows = [LineDay.measured(name, day, [Decimal(30)] * len(hours), 10, status=3) for day, hours in worked.days(month)]
    data = write_message("INFEED-GCV", Header(timezone.now(), GLN["TSO"], GLN["NOORD"], GLN["NOORD"]), rows)
    assert send(InputFile("more.txt", data), "TSO").status == "loaded"


def allocate(version="0.1.0.0"):
    for dso in ("NOORD", "ZUID"):
        assert send(worked.as_table(worked.table_lines(dso, OCTOBER, version)), dso).status == "loaded"


def waiting_point():
    (row,) = world.rows(world.api("TSO"), "metering-points", state="waiting")
    return f"/api/v1/metering-points/{row['id']}"


def add_second_line():
    world.load({"lines": f"station,line,line_ean\n1,2,{SECOND_LINE.ean}"})


def set_aside_a_line():
    row = world.rows(world.api("TSO"), "metering-points", station="1")[0]
    assert world.api("TSO").post(f"/api/v1/metering-points/{row['id']}/set-aside/").status_code == 200


CHANGES = {
    "a correcting file": lambda: worked.load_infeed(OCTOBER, first_station=480),
    "a line that waits": load_line,
    "a line that is set aside": set_aside_a_line,
    "a new meter": lambda: world.load({"meters": "station,line,serial,installed_on\n1,2,M-NEW,2026-10-31"}),
    "a station that leaves": lambda: world.load({"changes": "station,from,leaves_gos\n1,2026-10-20,yes"}),
    "a corrected GOS": lambda: world.load({"stations": "station,dso,series,gos\n1,NOORD,no,South"}),
}


@pytest.fixture
def month(empty):
    worked.set_up(Edition.MIG6)
    worked.load_infeed(OCTOBER)
    return worked.opened(OCTOBER, Edition.MIG6)


@pytest.fixture
def calculated(month, clock):
    allocate()
    compare_infeeds()
    assert (fresh(month).icf, fresh(month).infeed_changed_on) == (1, None)
    clock.shift(60)
    return month


def test_no_icf_is_calculated_while_a_line_of_the_gos_waits_for_a_link(month):
    load_line()
    allocate()
    assert (fresh(month).step, fresh(month).icf) == (Step.ICF_DAI, None)
    of_tso, of_dso = (world.api(party).get(f"{MONTHS}/{month.pk}/infeed/").json() for party in ("TSO", "ZUID"))
    assert of_dso["shortcomings"] == [
        "Hours with gas on a line that the TSO has yet to link: 745, from gas day 2026-10-01 on."
    ]
    assert (len(of_tso["unlinked"]), SECOND_LINE.ean in of_tso["shortcomings"][1]) == (745, True)
    with as_user("TSO"), pytest.raises(Refused, match="yet to link"):
        services.send_infeed(month)
    days = world.rows(world.api("ZUID"), f"metering/gos/{month.gos_id}/values", by="day")
    assert {day["complete"] for day in days} == {False}
    add_second_line()
    services.advance_months()
    # 476,860 allocated, of 476,860 + 300 × 745 = 700,360.
    assert fresh(month).icf == Decimal("0.68087841")


def test_a_waiting_line_holds_up_neither_another_gos_nor_another_month(month):
    load_line(month=date(2026, 9, 1))
    load_line(PointName(checked("20000000550000092"), checked("20000000550000090"), "79", "1", SOUTH))
    allocate()
    assert fresh(month).icf == 1


@pytest.mark.slow
@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_infeed_is_shown_at_once_and_not_accepted(calculated, change):
    CHANGES[change]()
    own, tso = f"{MONTHS}/{calculated.pk}", world.api("TSO")
    refusal = tso.post(f"{own}/decision/", {"decision": "accept"})
    assert (refusal.status_code, "It needs new allocations" in refusal.text) == (400, True)
    assert (fresh(calculated).step, tso.get(f"{own}/actions/").json()) == (Step.DECISION, {"actions": ["reject"]})
    for _before_and_after_the_worker in range(2):
        assert world.api("ZUID").get(f"{own}/").json()["infeed_changed_on"] == str(world.TODAY)
        assert "Infeed has changed" in world.portal("ZUID").get("/market/allocation/").text
        compare_infeeds()
    assert (fresh(calculated).infeed_changed_on, InfeedMark._base_manager.count()) == (world.TODAY, 0)
    assert "an infeed that has changed" in world.portal("ZUID").get(f"/market/allocation/{calculated.pk}/").text
    assert "an infeed that has changed" in tso.get(f"{own}/results/").json()["warnings"][0]


def test_the_mark_goes_when_the_infeed_is_as_it_was(calculated):
    load_line()
    compare_infeeds()
    assert world.api("TSO").post(f"{waiting_point()}/set-aside/").status_code == 200
    compare_infeeds()
    assert fresh(calculated).infeed_changed_on is None
    assert decide(calculated, Event.ACCEPT).step == Step.NOTIFICATION


def test_a_station_that_leaves_after_the_month_changes_nothing(calculated):
    world.load({"changes": "station,from,gos\n1,2026-11-01,South"})
    compare_infeeds()
    assert fresh(calculated).infeed_changed_on is None


def test_new_allocations_are_calculated_on_the_corrected_infeed_and_can_be_accepted(calculated):
    worked.load_infeed(OCTOBER, first_station=480)
    decide(calculated, Event.REJECT, "The infeed was corrected")
    allocate("0.2.0.0")
    accepted = decide(calculated, Event.ACCEPT)
    assert (accepted.dai, accepted.infeed_changed_on) == (-80 * 745, None)


def test_no_dso_agrees_to_publication_just_after_a_correcting_file(calculated):
    decide(calculated, Event.ACCEPT)
    worked.respond("NOORD", calculated, Event.AGREE)
    worked.load_infeed(OCTOBER, first_station=480)
    notification = worked.as_table([{"gos": SHARED, "month": "2026-10", "version": "0.1.0.0", "agreed": "yes"}])
    assert worked.refused(calculated, lambda: send(notification, "ZUID")) == ["2.6"]
    assert world.api("ZUID").post(f"{MONTHS}/{calculated.pk}/answer/", {"answer": "agree"}).status_code == 400
    assert "infeed that has changed" in Form(world.portal("ZUID"), "allocation-step", calculated.pk).post().text
    assert (fresh(calculated).step, fresh(calculated).publications) == (Step.NOTIFICATION, 0)
    assert worked.respond("ZUID", calculated, Event.DISAGREE).step == Step.ALLOCATION


@pytest.mark.slow
@pytest.mark.parametrize("approved", range(6))
def test_no_step_towards_closing_is_taken_on_an_old_infeed_under_mia21(empty, clock, approved):
    worked.set_up(Edition.MIA21)
    month = worked.opened(OCTOBER, Edition.MIA21)
    send(worked.profiles(OCTOBER), "TSO")
    worked.load_infeed(OCTOBER)
    with as_user("TSO"):
        services.send_kcf(OCTOBER)
    for grf in (0, 1):
        for dso in ("NOORD", "ZUID"):
            worked.allocate(dso, OCTOBER, (grf + 1, 0), grf)
        if not grf:
            decide(month, Event.NEW_GRF)
    steps = [
        step
        for answer, decision in ((Event.ACCEPT_ALLOC, Event.CONFIRM_ACCEPT), (Event.CLOSE_ALLOC, Event.CONFIRM_CLOSE))
        for step in (
            *(partial(worked.respond, dso, month, answer) for dso in ("NOORD", "ZUID")),
            partial(decide, month, decision),
        )
    ]
    for step in steps[:approved]:
        step()
    clock.shift(60)
    worked.load_infeed(OCTOBER, first_station=480)
    with pytest.raises(Refused, match="It needs a new GRF"):
        steps[approved]()
    assert decide(month, Event.NEW_GRF).infeed_changed_on is None


def test_the_balance_and_the_provisional_infeed_tell_of_a_line_that_waits(month):
    load_line()
    page = world.portal("ZUID").get(reverse("market-balance", args=[month.gos_id]))
    assert ("yet to link: 16" in page.text, SECOND_LINE.ean in page.text) == (True, False)
    with as_user("TSO"):
        services.send_provisional_infeed(OCTOBER)
    (lines,) = worked.got("NOORD", "INFEED-GCV")
    assert [line.status for line in lines if line.point.ean == SECOND_LINE.ean] == [0] * 20


def test_infeed_gcv_and_the_active_dsos_follow_the_gos_of_the_day(month):
    world.load({"changes": "station,from,leaves_gos\n1,2026-10-11,yes"})
    with as_user("TSO"):
        services.send_infeed(month)
    (lines,) = worked.got("ZUID", "INFEED-GCV")
    assert Counter(line.point.node for line in lines) == {"71": 10, "73": 31}
    assert [len(active_dsos(each)[month.gos_id]) for each in (OCTOBER, date(2026, 11, 1))] == [2, 1]
