from datetime import date

import pytest

from common.faults import Refused, Stale
from core.scope import unscoped
from market.allocation import services as allocation
from market.allocation.steps.machine import Event
from market.masterdata.columns import OFFTAKE
from market.masterdata.models import Connection, Validity
from market.masterdata.services import reference_data, shippers
from market.processes import Edition, Process
from market.reconciliation.models import GasPrice, NetworkPoint
from market.submissions import Submission
from metering.models import AccessPoint
from metering.services.access_points import save_access_point
from tests import world
from tests.market.allocation import worked
from tests.market.masterdata import messages
from tests.market.masterdata.conftest import mia21
from tests.market.masterdata.messages import DECEMBER, NOVEMBER, ONE, SHARED, TWO, as_user, flat, keep, point, switch
from tests.market.reconciliation import actions, cases
from tests.market.switching import participant, switch_on
from tests.races.actions import deleting, patching, posting, refusal

__all__ = ["mia21"]


def periods(route, **subject):
    tso = world.api("TSO")
    return [posting(tso, f"market/{route}", subject, first_day=day) for day in ("2026-03-01", "2026-06-01")]


@pytest.mark.parametrize(
    ("route", "subject"), [("valid-shippers", {"shipper": TWO}), ("gos-dsos", {"dso": "ZUID", "gos": messages.NORTH})]
)
def test_periods_do_not_overlap(mia21, overtaken, route, subject):
    assert "some of these days already" in refusal(overtaken(*periods(route, **subject)))


def test_periods_take_turns(together):
    switch_on(Process.ALLOCATION)
    participant("shipper", TWO, "Shipper Two")
    assert together(*periods("valid-shippers", shipper=TWO)) == [201, 400]


def validate_two():
    keep(reference_data.save_validity, None, {"shipper": TWO, "gos": SHARED, "first_day": date(2026, 11, 10)})


def test_a_workbook_is_the_whole_truth_also_about_a_period_that_was_added_meanwhile(mia21, overtaken):
    workbook = f"""ARS Shipper Combinations
        Period: 01/11/2026 - 30/11/2026
        Ars Ean,Ars Name,Shipper Ean,Shipper Name,Start Date,End Date
        {SHARED},Shared,{TWO},Two,01/11/2026,20/11/2026"""
    world.user("TSO")
    file = overtaken(
        lambda: messages.send(messages.table(workbook), "TSO"), validate_two, messages.exchange, "_conclude"
    )
    assert file.status == "loaded"
    with unscoped():
        held = list(
            Validity.objects.filter(shipper__gln=TWO).order_by("first_day").values_list("first_day", "last_day")
        )
    assert held == [(NOVEMBER, date(2026, 11, 20)), (DECEMBER, None)]


def test_a_list_of_shippers_that_has_just_changed_is_not_published(mia21, overtaken):
    with pytest.raises(Stale):
        overtaken(lambda: keep(shippers.publish, NOVEMBER), validate_two)
    assert messages.sent_to("NOORD") == []


def test_an_ending_does_not_wipe_what_the_dso_has_just_sent(mia21, overtaken):
    ending = {"dso": "NOORD", "subject": OFFTAKE, "month": NOVEMBER}
    with pytest.raises(Refused, match="Choose a later month"):
        overtaken(
            lambda: keep(reference_data.end_all, ending),
            lambda: messages.send(flat("CLIENTSWITCH", [switch(point(1))])),
        )


def test_a_switch_does_not_take_an_access_point_that_has_just_got_another_ean(mia21, overtaken):
    values = {"dso": "NOORD", "ean": point(1), "name": "Brickworks", "gos": "Shared"}
    pk = keep(save_access_point, None, values).pk
    line = {"ean": point(1), "gos": SHARED, "shipper": ONE, "direction": OFFTAKE, "frequency": "H"}
    days = {"first_day": "2026-12-01", "last_day": "2026-12-31"}
    answer = overtaken(
        posting(world.api("NOORD"), "market/switches", lines=[line | days]),
        lambda: keep(save_access_point, world.find(AccessPoint, pk=pk), {"ean": point(2)}),
    )
    assert answer.status_code == 409
    with unscoped():
        assert not Connection.objects.exists()


def test_an_answer_does_not_apply_to_a_later_turn_than_the_dso_saw(empty, overtaken):
    def allocate(dso, version):
        assert messages.send(worked.as_table(worked.table_lines(dso, worked.OCTOBER, version)), dso).status == "loaded"

    worked.set_up(Edition.MIG6)
    month = worked.opened(worked.OCTOBER, Edition.MIG6)
    worked.load_infeed(worked.OCTOBER)
    for dso in ("NOORD", "ZUID"):
        allocate(dso, "0.1.0.0")
    turn = worked.fresh(month).turn
    with as_user("NOORD"), pytest.raises(Stale):
        overtaken(
            lambda: allocation.respond(month, Event.AGREE, turn),
            lambda: worked.decide(month, Event.ACCEPT),
            Submission,
            "submit",
        )


@pytest.fixture
def tso(fleet):
    switch_on(Process.RECONCILIATION)
    actions.set_up({cases.NORTH: "NOORD"})
    return world.api("TSO")


def network_point():
    return f"market/network-points/{world.find(NetworkPoint).pk}"


def rninfo():
    return actions.send("NOORD", cases.moved(cases.AUGUST, cases.JULY, 1))


def correcting(tso):
    return posting(tso, "market/measurement-corrections", network_point=cases.NORTH, month="2026-07", reason="Meter")


def test_a_network_point_that_has_just_got_a_message_is_not_deleted(tso, overtaken):
    assert "Messages refer to this" in refusal(overtaken(deleting(tso, network_point()), rninfo))


def test_nor_does_it_pass_to_another_dso(tso, overtaken):
    assert "Messages refer to this" in refusal(overtaken(patching(tso, network_point(), dso="ZUID"), rninfo))


def test_a_network_point_that_has_just_got_a_correction_is_not_deleted(tso, overtaken):
    assert "corrections first" in refusal(overtaken(deleting(tso, network_point()), correcting(tso)))


def test_a_network_point_that_was_just_deleted_gets_no_correction(tso, overtaken):
    assert overtaken(correcting(tso), deleting(tso, network_point())).status_code == 409


def test_a_price_that_has_just_gone_out_does_not_change(tso, overtaken):
    rninfo()
    change = patching(tso, f"market/gas-prices/{world.find(GasPrice, month=cases.JULY).pk}", price="0.02")
    assert "went out in the RSINFO" in refusal(overtaken(change, posting(tso, "market/rsinfo", month="2026-08")))
