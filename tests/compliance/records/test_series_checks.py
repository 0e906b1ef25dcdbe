from datetime import timedelta

import pytest

from compliance.models import Configuration, SeriesCheck
from tests import world
from tests.compliance.records.actions import RUN, check, page, post, preview, refused, rows
from tests.compliance.test_gas import GULF_COAST
from tests.pages import table_rows, text_of
from tests.stations.actions import Form, due

BY_COUNTERS = {
    "date": "2026-12-01",
    "converted_start_a": "100000",
    "converted_end_a": "108000",
    "converted_start_b": "500000",
    "converted_end_b": "508040",
}


def test_each_step_shows_who_took_it_and_when(clock, tso, noord):
    Form(noord, "configuration-add", "101").save(prepared_at="2026-12-01T08:00")
    Form(tso, "series-check-add", "101").save(**BY_COUNTERS, started_at="2026-12-01T09:00", ended_at="2026-12-01T11:30")
    pk = world.find(SeriesCheck, date="2026-12-01").pk
    assert "Not recorded" in text_of(page(noord, "series-check", pk))
    restoring = Form(world.portal("NOORD", "spoc"), "configuration-edit", world.find(Configuration).pk)
    clock.shift(timedelta(minutes=5))
    restoring.save(restored_at="2026-12-01T13:15")
    steps = table_rows(page(world.portal("NOORD", "reader"), "series-check", pk), after="Steps")
    assert [(who, when[-5:]) for _step, who, when in steps] == [
        ("Noord engineer (Net Noord)", "08:00"),
        ("Tso engineer (Transgas)", "11:30"),
        ("Noord spoc (Net Noord)", "13:15"),
    ]


def test_only_the_operator_prepares_and_only_at_times_that_can_be(fleet):
    steps = {"station": "101", "prepared_at": "2026-12-01 08:00"}
    assert refused("TSO", "post", "configurations/", steps) == (403, "detail")
    post("NOORD", "configurations", steps | {"restored_at": "2026-12-01 12:00"})
    for wrong, field in (
        ({"station": "102"}, "station"),
        ({"station": "90201"}, "station"),
        ({}, "prepared_at"),
        ({"prepared_at": "2026-12-01 11:59"}, "prepared_at"),
        ({"prepared_at": "2026-12-25 12:30"}, "prepared_at"),
        ({"prepared_at": "2026-03-29 02:30"}, "prepared_at"),
        ({"prepared_at": "2026-12-02 08:00", "restored_at": "2026-12-02 07:59"}, "restored_at"),
    ):
        assert refused("NOORD", "post", "configurations/", steps | wrong) == (400, field), wrong


def test_the_converted_counters_give_the_volumes_also_across_a_rollover(tso):
    form, typed = Form(tso, "series-check-add", "101"), BY_COUNTERS | {"converted_start_a": "995000"}
    assert form.refused(**typed | {"converted_end_a": "3000"}).keys() == {"converted_end_a"}
    assert form.refused(**typed | {"converted_end_a": "994000"}, rollover_a="yes").keys() == {"converted_end_a"}
    form.save(**typed | {"converted_end_a": "3000"}, rollover_a="yes")
    (row,) = rows("series-checks", date="2026-12-01")
    assert [float(row[name]) for name in ("volume_a", "volume_b", "deviation_percent")] == [8000, 8040, 0.5]


def test_correcting_a_counter_corrects_the_volume_and_the_verdict(tso):
    pk = check(**BY_COUNTERS, volume_a=None, volume_b=None)
    Form(tso, "series-check-edit", pk).save(converted_end_b="508081")
    assert "corrective N-1" in due("101")
    row = world.api("TSO").patch(f"/api/v1/series-checks/{pk}/", {"converted_end_b": "508080"}).json()
    assert (row["volume_b"], row["verdict"]) == ("8080", "pass")


@pytest.mark.slow
def test_a_measurement_that_cannot_be_true_is_refused_at_its_field_and_so_is_a_second_submit(tso):
    form = Form(tso, "series-check-add", "101")
    for wrong, field in (
        ({"index_start_b": "20", "index_end_b": "19"}, "index_end_b"),
        ({"unconverted_end_a": "20"}, "unconverted_start_a"),
        ({"converted_end_a": "100000"}, "converted_end_a"),
        ({"volume_a": "8001"}, "volume_a"),
        ({"started_at": "2026-12-01T10:00", "ended_at": "2026-12-01T10:00"}, "ended_at"),
        ({"started_at": "2026-12-02T00:00"}, "started_at"),
        ({"date": "2026-12-25", "ended_at": "2026-12-25T12:30"}, "ended_at"),
        ({"date": "2026-12-26"}, "date"),
        ({"date": "2015-02-28"}, "line_a"),
        ({"serial_a": "N-3"}, "date"),
    ):
        assert form.refused(**BY_COUNTERS | wrong).keys() == {field}, wrong
    form.save(**BY_COUNTERS)
    assert form.refused(**BY_COUNTERS).keys() == {"reference"}


def test_two_volumes_alone_show_their_verdict_while_they_are_typed(tso):
    form = Form(tso, "series-check-add", "101")
    assert preview(form, volume_a="8000", index_start_a="5") == ""
    assert preview(form, volume_a="8000", volume_b="8080").startswith("Passed: the meters are 1.00% apart")
    assert preview(form, volume_a="8000", volume_b="8200").startswith("Failed: the meters are 2.50% apart")
    assert "below the start" in preview(form, **BY_COUNTERS | {"converted_end_a": "5"})
    assert rows("series-checks", station="101", date_from="2026-02-02") == []


_AT_10_BAR = {"unconverted_start_a": 0, "unconverted_end_a": 800, "pressure": 10, "temperature": 0}
# By NIST's compressibilities, 114 m³ of this gas at 60 bar make 7,944 m³(n) at 0 °C, and 7,088 at 20 °C.
_AT_60_BAR = _AT_10_BAR | {
    "unconverted_end_a": 114,
    "pressure": 60,
    "gas_method": "aga8",
    "gas_composition": GULF_COAST,
}


@pytest.mark.parametrize(
    ("sound", "doubtful", "warning"),
    [
        ({"volume_a": 2000, "volume_b": 2001}, {"volume_a": 1999}, "Measure at least 2,000 m³(n)"),
        (_AT_10_BAR | {"index_start_a": 0, "index_end_a": 803}, {"index_end_a": 804}, "Are pulses being lost?"),
        (_AT_60_BAR, {"temperature": 20}, "make about 7,088 m³(n)"),
    ],
    ids=["resolution", "index", "conversion"],
)
def test_a_doubtful_run_gets_a_warning_and_keeps_its_verdict(noord, sound, doubtful, warning):
    assert post("TSO", "series-checks", RUN | sound)["warnings"] == []
    row = post("TSO", "series-checks", RUN | sound | doubtful | {"reference": "again"})
    assert (len(row["warnings"]), row["verdict"]) == (1, "pass")
    assert warning in text_of(page(noord, "series-check", row["id"]))
