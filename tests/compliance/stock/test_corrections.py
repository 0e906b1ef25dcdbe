"""A meter's whereabouts when its swap is undone or corrected, and when it passes to another DSO."""

from datetime import UTC, datetime

import pytest

from tests import world
from tests.compliance.instruments.actions import patch
from tests.compliance.records.actions import page, post, refused, rows, swap
from tests.compliance.stock.test_round_trip import SENT, where
from tests.pages import text_of
from tests.stations.actions import Form, meter, placement

pytestmark = pytest.mark.usefixtures("fleet")


def entries(party="TSO"):
    return sorted((row["serial"], row["from"], row["state"], row["order_number"]) for row in rows("whereabouts", party))


def hand_over():
    moved = world.api("TSO", "admin").post("/api/v1/changes/", {"station": "101", "from": "2026-12-01", "dso": "ZUID"})
    assert moved.status_code == 201


def test_a_new_keeper_reads_the_entry_in_force_but_cannot_change_it():
    pk = post("NOORD", "whereabouts", SENT | {"serial": "N-SPARE"})["id"]
    spare, link = meter("N-SPARE"), f"/whereabouts/{pk}/edit/"
    assert link in page(world.portal("NOORD"), "meter", spare).text
    patch("TSO", "spares", spare, dso="ZUID")
    shown = page(world.portal("ZUID"), "meter", spare).text
    assert ("PO-7" in shown, link in shown) == (True, False)
    assert refused("ZUID", "patch", f"whereabouts/{pk}/", {"remark": "Ours"})[0] == 403
    assert refused("ZUID", "delete", f"whereabouts/{pk}/")[0] == 403
    assert refused("ZUID", "delete", f"spares/{spare}/?reason=Mistake")[0] == 400


def test_an_entry_is_a_repeat_only_of_one_that_its_writer_sees():
    swap("1", "N-SPARE", "2026-11-02")
    later = SENT | {"from": "2026-11-06"}
    for values in (SENT, later):
        post("NOORD", "whereabouts", values)
    hand_over()
    assert refused("ZUID", "post", "whereabouts/", later) == (400, "from")
    post("ZUID", "whereabouts", SENT | {"order_number": "Z-1"})
    assert [[each[3] for each in entries(party)] for party in ("NOORD", "ZUID")] == [["PO-7", "PO-7"], ["Z-1", "PO-7"]]


def test_undoing_a_swap_shows_and_removes_the_whereabouts_since_unless_the_other_side_made_them(tso):
    swap("1", "N-SPARE", "2026-11-02", state="awaiting_shipment")
    theirs, undo = post("NOORD", "whereabouts", SENT)["id"], f"meters/{placement('N-SPARE')}/undo"
    post("TSO", "whereabouts", {"serial": "N-1", "from": "2026-11-09", "state": "scrapped"})
    assert refused("TSO", "post", f"{undo}/", {})[0] == 400
    world.api("NOORD").delete(f"/api/v1/whereabouts/{theirs}/")
    shown = text_of(page(tso, "placement-undo", placement("N-SPARE")))
    assert ("N-1 · 2026-11-09" in shown, "no longer counts as scrapped on 9 Nov 2026" in shown) == (True, True)
    post("TSO", undo, {})
    assert entries() == []


def test_whereabouts_within_a_placement_are_asked_about_and_do_not_count(tso):
    pk = patch("TSO", "meters", placement("N-1"), removed_on="2026-11-02")["id"]
    post("NOORD", "whereabouts", {"serial": "N-1", "from": "2026-11-05", "state": "scrapped"})
    form = Form(tso, "placement-edit", pk)
    asked = form.post(removed_on="2026-12-20")
    assert "whereabouts of that day would not count" in text_of(asked)
    assert world.api("TSO").patch(f"/api/v1/meters/{pk}/?confirm=true", {"removed_on": "2026-12-20"}).status_code == 200
    assert where() == "not_recorded"
    assert swap("1", "N-1", "2026-12-21", station="102")["serial"] == "N-1"


def test_a_removal_that_is_taken_back_takes_its_entry_along_and_can_be_made_again(noord):
    pk = placement("N-1")
    Form(noord, "placement-remove", pk).save()
    patch("NOORD", "meters", pk, removed_on=None)
    assert entries() == []
    Form(noord, "placement-swap", pk).save(serial="N-SPARE")
    assert entries() == [("N-1", "2026-12-25", "awaiting_shipment", None)]


def test_a_swap_takes_over_the_entry_that_a_file_left_for_its_day():
    world.load({"whereabouts": "serial,from,state,order_number\nN-1,2026-11-02,awaiting_shipment,OLD"})
    swap("1", "N-SPARE", "2026-11-02", state="awaiting_shipment")
    assert entries() == [("N-1", "2026-11-02", "awaiting_shipment", None)]


def test_the_entry_of_a_postponed_swap_follows_and_loses_a_return_that_would_lie_before_it(clock):
    swap("1", "NEW-1", "2027-02-01", state="at_bench", bench="Lab", expected_on="2027-03-01")
    for day, expected_on in (("2027-02-15", "2027-03-01"), ("2027-06-01", None)):
        patch("TSO", "meters", placement("NEW-1"), installed_on=day)
        patch("TSO", "meters", placement("N-1"), removed_on=day)
        assert [(row["from"], row["expected_on"]) for row in rows("whereabouts")] == [(day, expected_on)]
    clock.move_to(datetime(2027, 6, 1, 11, tzinfo=UTC))
    assert rows("stock", serial="N-1")[0]["state"] == "at_bench"


@pytest.mark.parametrize("right", ["N-SPARE", "UNSEEN-1"])
def test_the_entry_of_a_swap_goes_to_the_meter_that_really_came_out(right):
    swap("1", "NEW-1", "2026-11-02", state="awaiting_shipment")
    patch("TSO", "meters", placement("N-1"), serial=right, correction="replace")
    assert (entries(), where(right)) == ([(right, "2026-11-02", "awaiting_shipment", None)], "awaiting_shipment")


def test_two_meters_that_were_mixed_up_exchange_their_entries():
    for line in "12":
        swap(line, f"NEW-{line}", "2026-11-02", state="awaiting_shipment", order_number=f"LINE-{line}")
    patch("TSO", "meters", placement("N-1"), serial="N-2", correction="exchange")
    assert [(each[0], each[3]) for each in entries()] == [("N-1", "LINE-2"), ("N-2", "LINE-1")]


@pytest.mark.parametrize("stock", ["NOORD", None])
def test_a_merge_keeps_one_of_two_equal_entries_with_the_details_of_both(stock):
    swap("1", "NEW-1", "2026-11-02", state="awaiting_shipment", order_number="PO-7")
    post("TSO", "spares", {"serial": "N-1B", "dso": stock})
    post("TSO", "whereabouts", {"serial": "N-1B", "from": "2026-11-02", "state": "awaiting_shipment"})
    patch("TSO", "meters", placement("N-1"), serial="N-1B", correction="merge")
    assert (entries(), where("N-1B")) == ([("N-1B", "2026-11-02", "awaiting_shipment", "PO-7")], "awaiting_shipment")
