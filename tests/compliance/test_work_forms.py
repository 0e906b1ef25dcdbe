from decimal import Decimal

import pytest
from django.urls import reverse

from compliance.models import Control, Cost, SeriesCheck, Technique
from tests import world
from tests.stations.actions import Form, due, meter, placement, stored


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({"kind": "revision"}, {"N-3": "2041-10-01"}),
        ({"kind": "recalibration"}, {"N-3": "2031-10-01"}),
        ({"kind": "in_service_check", "technique": "spin test"}, {"N-3": "2031-10-01"}),
        ({"kind": "revision", "accredited": "no"}, {"N-3": "2025-06-01"}),
        ({"kind": "revision", "outcome": "info"}, {"N-3": "2025-06-01"}),
        ({"kind": "recalibration", "outcome": "fail"}, {"N-3": "2025-06-01", "corrective N-3": "2026-12-30"}),
    ],
)
def test_a_control_starts_the_term_of_its_kind_if_it_counts(noord, typed, expected):
    Form(noord, "control-add", meter("N-3")).save(date="2026-10-01", **{"outcome": "pass"} | typed)
    assert due("102") == expected


def test_a_control_that_cannot_be_true_is_refused_at_its_field(noord):
    form = Form(noord, "control-add", meter("N-3"))
    assert form.refused(date="2026-10-01", kind="revision").keys() == {"outcome"}  # it has no default
    form.values["outcome"] = "pass"
    assert form.refused(date="2026-12-26", kind="revision").keys() == {"date"}
    assert form.refused(date="2000-05-31", kind="in_service_check").keys() == {"date"}
    assert form.refused(date="2020-01-01", kind="revision", technique="spin test").keys() == {"technique"}
    assert form.refused(date="2010-06-01", kind="revision").keys() == {"date"}


def test_as_found_and_as_left_on_one_day_leave_no_doubt(noord):
    for outcome in ("fail", "pass"):
        Form(noord, "control-add", meter("N-3")).save(date="2026-10-01", kind="recalibration", outcome=outcome)
    assert due("102") == {"N-3": "2031-10-01"}


def test_a_corrected_control_moves_the_term_and_a_voided_one_leaves_the_meter_new(tso):
    pk = world.find(Control, meter__serial="N-3").pk
    late = Form(tso, "control-edit", pk)
    Form(tso, "control-edit", pk).save(date="2012-06-01")
    assert due("102") == {"N-3": "2027-06-01"}
    late.refused(409, bench="Other")
    Form(tso, "control-void", pk).save(reason="Another meter’s")
    assert due("102") == {"N-3": "2015-06-01"}


def test_a_series_check_passes_up_to_one_percent_and_restarts_the_year_either_way(tso):
    form, typed = Form(tso, "series-check-add", "101"), {"date": "2026-11-01", "volume_a": "1000", "volume_b": "1010"}
    form.save(**typed)
    passed = {"N-1": "2045-03-01", "N-2": "2045-03-01", "series_check": "2027-11-01", "station_control": "2030-03-01"}
    assert due("101") == passed
    assert form.refused(**typed).keys() == {"reference"}
    pk = world.find(SeriesCheck, date="2026-11-01").pk
    Form(tso, "series-check-edit", pk).save(volume_b="1010.01")
    assert due("101") == passed | {"corrective N-1": "2027-01-30", "corrective N-2": "2027-01-30"}
    Form(tso, "series-check-void", pk).save(reason="Another station’s")
    assert due("101") == passed | {"series_check": "2027-02-01"}


def test_a_check_without_readings_counts_and_can_get_them_later(tso):
    Form(tso, "series-check-add", "101").save(date="2026-11-01", verdict="pass")
    assert due("101")["series_check"] == "2027-11-01"
    form = Form(tso, "series-check-edit", world.find(SeriesCheck, date="2026-11-01").pk)
    form.save(line_a="1", volume_a="100", line_b="2", volume_b="102", verdict="")
    assert due("101")["corrective N-2"] == "2027-01-30"


def test_a_series_check_that_cannot_be_true_is_refused_at_its_field(tso):
    form, sound = Form(tso, "series-check-add", "101"), {"date": "2026-11-01", "volume_a": "100", "volume_b": "100"}
    for typed, field in (
        ({"date": "2026-12-26"}, "date"),
        ({"date": "2015-02-28"}, "line_a"),
        ({"volume_a": "0"}, "volume_a"),
        ({"volume_b": ""}, "volume_b"),
        ({"line_b": "1"}, "line_b"),
        ({"volume_b": "102", "verdict": "pass"}, "verdict"),
        ({"serial_b": "nobody"}, "serial_b"),
    ):
        assert form.refused(**sound | typed).keys() == {field}


def test_on_the_day_of_a_swap_a_check_needs_the_serial_number(tso):
    Form(tso, "placement-swap", placement("N-2")).save(serial="N-9", installed_on="2026-11-01")
    form, typed = Form(tso, "series-check-add", "101"), {"date": "2026-11-01", "volume_a": "100", "volume_b": "105"}
    assert form.refused(**typed).keys() == {"serial_b"}
    form.save(**typed, serial_b="N-2")
    assert [name for name in due("101") if name.startswith("corrective")] == ["corrective N-1"]


def test_only_the_tso_records_changes_or_voids_a_series_check(noord):
    api, pk, before = world.api("NOORD"), world.find(SeriesCheck, reference="SC-1").pk, stored()
    check = {"station": "101", "date": "2026-11-01", "verdict": "pass"}
    voiding = Form(world.portal("TSO"), "series-check-void", pk)
    answers = (
        noord.post(reverse("series-check-add", args=["101"]), check),
        noord.get(reverse("series-check-void", args=[pk])),
        noord.post(voiding.url, voiding.values | {"reason": "Wrong"}),
        api.post("/api/v1/series-checks/", check, format="json"),
        api.patch(f"/api/v1/series-checks/{pk}/", {"date": "2026-11-01"}, format="json"),
        api.delete(f"/api/v1/series-checks/{pk}/"),
    )
    assert {answer.status_code for answer in answers} == {403}
    assert stored() == before


def test_a_check_counts_once_each_side_has_recognised_the_technique_for_itself(noord, tso):
    Form(noord, "technique-add").save(technique="Tracer", accuracy="0.8", dso_recognised_on="2020-01-01")
    Form(noord, "control-add", meter("N-3")).save(
        date="2026-10-01", kind="in_service_check", technique="Tracer", outcome="pass"
    )
    pk = world.find(Technique, name="Tracer").pk
    for who, theirs in ((("NOORD",), "tso_recognised_on"), (("TSO", "admin"), "dso_recognised_on")):
        answer = world.api(*who).patch(f"/api/v1/techniques/{pk}/", {theirs: "2019-01-01"}, format="json")
        assert answer.status_code == 403
    Form(tso, "technique-edit", pk).save(tso_recognised_on="2026-10-02")
    assert due("102") == {"N-3": "2025-06-01"}
    Form(tso, "technique-edit", pk).save(tso_recognised_on="2026-10-01")
    assert due("102") == {"N-3": "2031-10-01"}
    assert Form(noord, "technique-edit", pk).refused(403, accuracy="0.5").keys() == {"accuracy"}


def test_a_cost_is_kept_to_the_cent_and_once(noord):
    form, typed = Form(noord, "cost-add", "102"), {"kind": "revision", "amount": "-1234.56", "paid_by": "dso"}
    assert form.refused(**typed | {"amount": "1.2345"}).keys() == {"amount"}
    form.save(**typed)
    assert form.refused(**typed).keys() == {"reference"}
    cost = world.find(Cost, station__code="102")
    assert (cost.amount, cost.date) == (Decimal("-1234.56"), world.TODAY)
    Form(noord, "cost-edit", cost.pk).save(amount="0.1")
    assert world.find(Cost, pk=cost.pk).amount == Decimal("0.10")
    Form(noord, "cost-delete", cost.pk).save()
    assert len(stored()["costs"]) == 2


def test_costs_stay_with_the_dso_of_their_day(admin):
    Form(admin, "change-add", "101").save(**{"from": "2026-07-01"}, dso="ZUID")
    assert [row["reference"] for row in world.rows(world.api("NOORD"), "costs")] == ["INV-1"]
    form = Form(world.portal("ZUID"), "cost-add", "101")
    assert form.refused(403, date="2026-06-30", kind="revision", amount="1", paid_by="dso").keys() == {"date"}
