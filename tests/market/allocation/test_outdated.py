"""Figures that do not rest on the whole infeed, as it stands, say so and are not approved."""

from datetime import date
from decimal import Decimal

import pytest
from django.utils import timezone

from common.faults import Refused
from formats.mia.messages import Header, LineDay, write_message
from formats.readings import PointName
from formats.tables.sources import Source
from market.allocation import services
from market.allocation.services.comparing import compare_infeeds
from market.allocation.steps.machine import Event, Step
from market.processes import Edition
from metering.models import InfeedMark
from tests import world
from tests.market.allocation import worked
from tests.market.allocation.worked import LINES, OCTOBER, decide, fresh
from tests.market.masterdata.messages import GLN, SHARED, SOUTH, as_user, checked, send

MONTHS = "/api/v1/market/allocation-months"
SECOND_LINE = PointName(checked("20000000550000012"), LINES[1].station, "71", "2", SHARED)


def load_line(name=SECOND_LINE, month=OCTOBER):
    """300 kWh in each hour."""
    rows = [LineDay.measured(name, day, [Decimal(30)] * len(hours), 10, status=3) for day, hours in worked.days(month)]
    data = write_message("INFEED-GCV", Header(timezone.now(), GLN["TSO"], GLN["NOORD"], GLN["NOORD"]), rows)
    assert send(Source("more.txt", data), "TSO").status == "loaded"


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
    add_second_line()
    services.tend()
    # 476,860 allocated, of 476,860 + 300 × 745 = 700,360.
    assert fresh(month).icf == Decimal("0.68087841")


def test_a_waiting_line_holds_up_neither_another_gos_nor_another_month(month):
    load_line(month=date(2026, 9, 1))
    load_line(PointName(checked("20000000550000092"), checked("20000000550000090"), "79", "1", SOUTH))
    allocate()
    assert fresh(month).icf == 1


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
