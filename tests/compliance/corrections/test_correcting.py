"""Another serial number can mean several things. The portal and the API ask which."""

import re

import pytest

from stations.models import Meter
from tests import world
from tests.compliance.corrections.cases import TWO_PLACES, UNKNOWN, correct, entries, send, stock, why
from tests.compliance.records.actions import check, control, post, rows, signed_check
from tests.pages import text_of
from tests.stations.actions import Form, due, meter, placement
from tests.sweeps.leaks import everything_stored, of_zuid


def offered(page):
    return {
        kind: text_of(html)
        for kind, html in re.findall(r'<section class="card[ a-z]*" id="(\w+)">(.*?)</section>', page.text, re.S)
    }


def measured(pk):
    row = world.api("TSO").get(f"/api/v1/series-checks/{pk}/").json()
    return row["serial_a"], row["serial_b"]


def swapped_in(party, serial, station="102", day="2026-09-01"):
    return post(party, "swaps", {"station": station, "line": "1", "serial": serial, "installed_on": day})["id"]


@pytest.mark.slow
@pytest.mark.parametrize("route", ["placement-edit", "meter-edit"])
def test_the_form_shows_each_meaning_with_its_due_dates_and_chooses_none(tso, route):
    world.load(TWO_PLACES)
    form = Form(tso, route, placement("M-1", removed_on=None) if route == "placement-edit" else meter("M-1"))
    before = everything_stored()
    options = offered(form.warned(serial="M-01"))
    assert everything_stored() == before
    assert (list(options), form.values["correction"]) == (["rename", "replace"], "")
    assert "Station 104 Overdue In doubt → Overdue In doubt" in options["rename"]
    assert "Station 104 Overdue In doubt → OK" in options["replace"]
    assert "M-01 1 Jan 2015 1 Jan 2041 OK" in options["replace"]
    form.warned()
    form.save(correction="rename")
    assert due("104") == {"M-01": "2015-01-01", "corrective M-01": "2026-05-30"}
    assert [row["station"] for row in rows("meters", serial="M-01")] == ["103", "104"]


def test_the_api_refuses_an_ambiguous_serial_with_the_choices(fleet):
    world.load(TWO_PLACES)
    pk = placement("M-1", removed_on=None)
    for unclear in ({}, {"correction": "merge"}):
        choices = correct("TSO", pk, serial="M-01", **unclear).json()["correction"]
        assert [each.partition(":")[0] for each in choices[1:]] == ["rename", "replace"]
    _rename, replace = send("TSO", "post", f"meters/{pk}/corrections/", {"serial": "M-01"}).json()["options"]
    assert [(each["station"], each["before"], each["after"]) for each in replace["stations"]] == [
        ("104", "overdue", "ok")
    ]
    assert correct("TSO", pk, serial="M-01", correction="replace").json()["serial"] == "M-01"
    assert due("104") == {"M-01": "2041-01-01"}
    assert "M-1" in stock()


def test_a_program_still_renames_a_meter_that_is_no_more_than_its_row(fleet):
    pk = meter("N-1")
    assert correct("NOORD", "N-1", serial="N-01").status_code == 200
    assert send("NOORD", "patch", f"spares/{meter('N-SPARE')}/", {"serial": "N-S"}).status_code == 200
    assert (meter("N-01"), list(stock("NOORD"))) == (pk, ["N-S"])


def test_a_fault_that_no_choice_avoids_stays_at_its_field(tso):
    errors = Form(tso, "placement-edit", placement("N-3")).refused(serial="N-03", removed_on="1999-01-01")
    assert errors.keys() == {"removed_on"}


@pytest.mark.slow
@pytest.mark.parametrize("right", ["N-NEW", "N-SPARE"])
def test_a_wrongly_named_spare_goes_back_to_its_own_stock_with_its_name(fleet, right):
    pk = swapped_in("TSO", "ZUID-SPARE")
    assert list(correct("TSO", pk, serial=right).json()) == ["correction"]
    correct("TSO", pk, serial=right, correction="replace")
    assert due("102") == {right: "2041-09-01"}
    assert stock()["ZUID-SPARE"] == "ZUID"


def test_a_deleted_placement_puts_the_spare_back_in_the_tsos_stock(fleet):
    post("TSO", "spares", {"serial": "T-1"})
    pk = post("TSO", "meters", {"station": "102", "line": "2", "serial": "T-1"})["id"]
    send("TSO", "delete", f"meters/{pk}/")
    assert stock()["T-1"] is None


def test_naming_an_unknown_meter_brings_its_revision_and_leaves_no_spare(tso):
    world.load(UNKNOWN)
    form = Form(tso, "placement-edit", placement("?103-1-2001-01-01"))
    assert "U-1 1 Jan 2016 1 May 2035 OK" in offered(form.warned(serial="U-1"))["merge"]
    form.save()
    assert due("103") == {"U-1": "2035-05-01"}
    assert stock().keys() == {"N-SPARE", "ZUID-SPARE"}
    (entry,) = entries("stations.meter", "delete")
    assert (entry["label"], entry["changes"]["merged_into"][0]) == ("?103-1-2001-01-01", "U-1")


@pytest.mark.slow
def test_either_side_names_an_unknown_meter_but_only_the_tso_moves_the_tsos_control(fleet):
    world.load(UNKNOWN)
    revision = control(serial="?103-1-2001-01-01", date="2024-02-01")
    assert "recorded by the TSO" in why(correct("NOORD", "?103-1-2001-01-01", serial="U-1"))
    correct("TSO", "?103-1-2001-01-01", serial="U-1")
    assert due("103") == {"U-1": "2039-02-01"}
    assert revision in [row["id"] for row in rows("controls", serial="U-1")]
    world.load({"meters": "station,line,serial,installed_on\n103,2,,2020-01-01"})
    assert correct("NOORD", "?103-2-2020-01-01", serial="N-SPARE").status_code == 200


def test_a_merge_brings_history_doubt_details_and_plans_together(fleet):
    world.load(TWO_PLACES | {"spares": "serial,dso,make\nM-01,NOORD,Rotor"})
    plan = {"station": "104", "kind": "meter_control", "serial": "M-1", "date": "2027-01-15"}
    post("TSO", "plans", plan)
    correct("TSO", placement("M-1", removed_on=None), serial="M-01", correction="merge", model="R2")
    assert due("104") == {"M-01": "2015-01-01", "corrective M-01": "2026-05-30"}
    assert [(row["make"], row["model"]) for row in rows("meters", serial="M-01")] == [("Rotor", "R2")] * 2
    assert [row["serial"] for row in rows("plans")] == ["M-01"]
    assert "M-1" not in stock()


@pytest.mark.slow
def test_a_merge_keeps_a_signed_report_valid_unless_both_meters_have_one(fleet):
    pk, _report = signed_check()
    correct("TSO", "N-1", serial="N-SPARE", correction="merge")
    assert measured(pk) == ("N-SPARE", "N-2")
    post("TSO", f"controls/{control(serial='ZUID-SPARE')}/issue")
    refusal = why(correct("TSO", "N-2", serial="ZUID-SPARE", correction="merge"))
    assert "“101 · 2026-12-01” is signed" in refusal and "“ZUID-SPARE · 2026-10-01” is signed" in refusal


@pytest.mark.slow
def test_a_merge_asks_about_what_differs_and_names_what_is_there_twice(fleet):
    world.load({"spares": "serial,make\nN-SPARE,Rotor"})
    twice = control(serial="N-SPARE", date="2010-06-01")
    assert "Void one first" in why(correct("TSO", "N-3", serial="N-SPARE", correction="merge"))
    send("TSO", "delete", f"controls/{twice}/")
    assert "“Turbinex” and “Rotor”" in why(correct("TSO", "N-3", serial="N-SPARE", correction="merge"))
    send("TSO", "patch", f"meters/{placement('N-3')}/?confirm=true", {"serial": "N-SPARE", "correction": "merge"})
    assert due("102") == {"N-SPARE": "2025-06-01"}


def test_a_spare_is_merged_into_a_standing_meter_only_when_that_is_said(fleet):
    control("NOORD", serial="N-SPARE")
    route = f"spares/{meter('N-SPARE')}/"
    assert list(send("NOORD", "patch", route, {"serial": "N-3"}).json()) == ["correction"]
    assert send("NOORD", "patch", route, {"serial": "N-3", "correction": "merge"}).json()["serial"] == "N-3"
    assert (due("102"), stock("NOORD")) == ({"N-3": "2041-10-01"}, {})


@pytest.mark.slow
def test_a_dso_merges_and_replaces_only_what_is_its_own(fleet):
    for kind in ("merge", "replace"):
        assert correct("NOORD", "N-3", serial="N-SPARE", correction=kind).status_code == 403
    pk = swapped_in("NOORD", "N-SPAER")
    assert correct("TSO", pk, serial="N-SPARE", correction="replace").status_code == 403
    assert correct("NOORD", pk, serial="N-SPARE", correction="merge").status_code == 200
    assert list(stock("NOORD")) == ["N-3"]


def test_a_dso_learns_nothing_of_where_else_a_meter_stood(noord):
    stay = {"station": "90201", "line": "3", "serial": "X-1", "installed_on": "2001-01-01", "removed_on": "2002-01-01"}
    post("ZUID", "meters", stay)
    post("TSO", "meters", {"station": "102", "line": "2", "serial": "X-1", "installed_on": "2020-01-01"})
    pk = placement("X-1", removed_on=None)
    for serial in ("X-01", "N-SPARE"):
        assert not of_zuid(Form(noord, "placement-edit", pk).post(serial=serial))
    assert "only the TSO can see" in why(correct("NOORD", pk, serial="N-SPARE", correction="merge"))
    assert Form(noord, "meter-edit", meter("N-SPARE")).refused(serial="ZUID-1").keys() == {"serial"}


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "line_1", "line_2"), [("exchange", "2045", "2050"), ("relabel", "2050", "2045")])
def test_two_transposed_serials_are_put_right_in_one_step(tso, kind, line_1, line_2):
    """The record called N-1 was revised in 2020. That is of the serial number, or of what stands on line 1."""
    control(serial="N-1", date="2020-03-01")
    form = Form(tso, "placement-edit", placement("N-1"))
    options = offered(form.warned(serial="N-2"))
    assert list(options) == ["exchange", "relabel", "refused"] and "overlap" in options["refused"]
    form.save(correction=kind)
    assert [(row["line"], row["serial"]) for row in rows("meters", station="101")] == [("1", "N-2"), ("2", "N-1")]
    assert (due("101")["N-2"], due("101")["N-1"]) == (f"{line_1}-03-01", f"{line_2}-03-01")
    assert measured(rows("series-checks", station="101")[0]["id"]) == ("N-2", "N-1")


def test_a_signed_check_blocks_another_meter_but_not_another_name(fleet):
    signed_check()
    for serial, kind in (("N-2", "exchange"), ("N-SPARE", "replace")):
        assert "“101 · 2026-12-01” is signed" in why(correct("TSO", "N-1", serial=serial, correction=kind))
    assert correct("TSO", "N-1", serial="N-2", correction="relabel").status_code == 200


def test_checks_made_on_the_line_follow_to_the_meter_that_really_stood_there(fleet):
    earlier, pk = rows("series-checks", station="101")[0]["id"], swapped_in("TSO", "N-SPARE", "101")
    failed = check(volume_b="8200")
    control(serial="N-SPARE", kind="in_service_check", technique="spin test", accredited=None)
    correct("TSO", pk, serial="N-9", correction="replace")
    assert (measured(earlier), measured(failed)) == (("N-1", "N-2"), ("N-9", "N-2"))
    assert (due("101")["N-9"], due("101")["corrective N-9"]) == ("2036-10-01", "2027-03-01")
    assert rows("controls", serial="N-SPARE") == [] and not world.find(Meter, serial="N-SPARE").spare.in_doubt


def test_a_dso_does_not_move_the_tsos_failure_to_another_meter(fleet):
    pk = swapped_in("NOORD", "N-SPARE", "101")
    passed = check(date="2026-11-01")
    assert correct("NOORD", pk, serial="N-9", correction="replace").status_code == 200
    assert measured(passed) == ("N-9", "N-2")
    check(volume_b="8200")
    assert "recorded by the TSO" in why(correct("NOORD", pk, serial="N-SPARE", correction="replace"))


def test_a_question_and_a_choice_are_both_answered_in_one_form(tso):
    (form := Form(tso, "placement-edit", placement("N-3"))).warned(serial="N-03", removed_on="2080-01-01")
    mark = form.post(correction="rename").context["question"]
    form = Form(tso, "placement-edit", placement("N-3"))
    form.values["confirmed"] = mark
    form.warned(serial="N-03", removed_on="2080-01-01")
    form.save(correction="rename")
    assert due("102") == {"N-03": "2025-06-01"}
