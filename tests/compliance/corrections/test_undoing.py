"""A swap is taken back as one step."""

from importlib import import_module

import pytest
from django.apps import apps

from stations.models import Meter
from tests import world
from tests.compliance.corrections.cases import entries, is_sound, send, stock, why
from tests.compliance.records.actions import check, control, page, pdf, post, rows, signed_check, swap
from tests.pages import links, text_of
from tests.stations.actions import Form, due, placement, stored

EXTRAS = {"certificate": "F-1", "amount": "18000", "paid_by": "dso"}


def undo(party, pk, **payload):
    return send(party, "post", f"meters/{pk}/undo/", payload)


def facts():
    return {kind: [row | {"version": 0} for row in own] for kind, own in stored().items()}


@pytest.mark.slow
def test_the_register_is_as_it_was_before_the_swap(noord):
    before = facts()
    Form(noord, "placement-swap", placement("N-3")).save(serial="N-9", attachment=pdf(), **EXTRAS)
    pk = placement("N-9")
    assert f"/placements/{pk}/undo/" in links(page(noord, "station", "102"))
    shown = text_of(page(noord, "placement-undo", pk))
    for part in ("Meter: N-9", "Control: N-9 · 2026-12-25", "Cost: 102", "certificate.pdf", "OK → Overdue"):
        assert part in shown
    assert "N-3 25 Dec 2041 1 Jun 2025 Overdue" in shown
    Form(noord, "placement-undo", pk).save(reason="Wrong station")
    assert is_sound() and facts() == before
    assert due("102") == {"N-3": "2025-06-01"}
    assert entries("stations.placement", "delete", "NOORD")[0]["changes"]["reason"][0] == "Wrong station"


@pytest.mark.slow
@pytest.mark.parametrize("released", [False, True])
@pytest.mark.parametrize(
    ("serial", "keeper"), [("ZUID-SPARE", "ZUID"), ("T-1", None), ("MOVED", "ZUID"), ("N-9", "gone")]
)
def test_a_spare_is_back_in_the_stock_that_it_came_from(fleet, serial, keeper, released):
    post("TSO", "spares", {"serial": "T-1"})
    moved = post("TSO", "spares", {"serial": "MOVED", "dso": "NOORD"})["id"]
    send("TSO", "patch", f"spares/{moved}/", {"dso": "ZUID"})
    pk = swap("1", serial, "2026-09-01", "102", **EXTRAS)["id"]
    if released:  # which stored neither field
        Meter._base_manager.update(was_spare=False, stock=None)
        import_module("stations.migrations.0003_stock").fill_stock(apps, None)
    undo("TSO", pk)
    assert stock().get(serial, "gone") == keeper
    assert rows("controls", serial=serial) == rows("costs", station="102") == []


def test_a_planned_swap_is_undone_and_the_old_meter_is_due_again_later(fleet):
    undo("TSO", swap("1", "N-SPARE", "2027-06-01")["id"])
    assert world.due(world.api("TSO"), "101", as_of="2030-01-01")["meter_control", "N-1"] == "2045-03-01"


def test_only_this_swaps_cost_goes(fleet):
    pk = swap("1", "N-8", "2026-09-01", **EXTRAS, reference="one")["id"]
    swap("2", "N-9", "2026-09-01", **EXTRAS, reference="two")
    tried = undo("TSO", pk, dry_run=True).json()
    assert [row["type"] for row in tried["removes"]].count("compliance.cost") == 1
    assert "was not entered with this swap" in tried["notes"][-1] and "N-8" in due("101")
    assert undo("TSO", pk).json() == tried
    assert [row["reference"] for row in rows("costs", kind="replacement")] == ["two"]


def test_a_new_meter_of_which_more_is_known_by_now_stays_in_stock(fleet):
    pk = swap("1", "N-9", "2026-09-01", "102")["id"]
    control(serial="N-9")
    undo("TSO", pk)
    assert stock()["N-9"] == "NOORD"


def test_a_later_check_was_of_the_old_meter_and_a_signed_one_blocks(fleet):
    pk = swap("1", "N-9", "2026-09-01")["id"]
    check(date="2026-11-01", volume_b="8200")
    signed, _report = signed_check()
    assert "“101 · 2026-12-01” is signed" in why(undo("TSO", pk))
    send("TSO", "delete", f"series-checks/{signed}/?reason=Wrong")
    undo("TSO", pk)
    assert due("101")["corrective N-1"] == "2027-01-30"


@pytest.mark.slow
def test_only_the_latest_swap_is_undone_and_only_by_its_side(noord):
    first, second = swap("1", "N-8", "2026-09-01")["id"], swap("1", "N-9", "2026-10-01")["id"]
    assert "Undo that first" in why(undo("TSO", first))
    assert "no swap" in why(undo("TSO", placement("N-2")))
    assert undo("NOORD", second).status_code == 403
    shown = links(page(noord, "station", "101"))
    assert f"/placements/{second}/" in shown
    assert not {f"/placements/{second}/undo/", f"/placements/{second}/edit/"} & shown
    assert [undo("TSO", pk).status_code for pk in (second, first)] == [200, 200]


def test_the_old_meter_cannot_come_back_if_it_stands_elsewhere(fleet):
    pk = swap("1", "N-9", "2026-09-01")["id"]
    swap("1", "N-1", "2026-10-01", "102")
    assert "overlap" in why(undo("TSO", pk))


def test_deleting_only_the_new_placement_is_asked_back(fleet):
    pk = swap("1", "ZUID-SPARE", "2026-09-01", "102")["id"]
    assert "line 1 would have no meter" in why(send("TSO", "delete", f"meters/{pk}/"))
    assert send("TSO", "delete", f"meters/{pk}/?confirm=true").status_code == 204
    assert (due("102"), stock()["ZUID-SPARE"]) == ({}, "ZUID")
