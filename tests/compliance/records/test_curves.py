"""A meter's error curves: their mean, their chart, and the case of one that was found outside its limits."""

from datetime import timedelta

import pytest

from compliance.assessments import differences
from tests import world
from tests.compliance.instruments.actions import patch
from tests.compliance.records.actions import control, page, post, refused, rows, sent, swap
from tests.pages import table_rows, text_of
from tests.stations.actions import Form, meter

pytestmark = pytest.mark.usefixtures("fleet")


def curve(*pairs):
    return [{"flow": flow, "error": error} for flow, error in pairs]


OFF = {"qmax": "1000", "as_found": curve(("100", "1.9"), ("700", "-1.3")), "as_left": curve(("700", "0.1"))}


def cases(party="TSO"):
    assert list(differences()) == []
    return [(row["station"], row["error_percent"], row["status"]) for row in rows("control-cases", party)]


def agree(pk):
    cause = post("TSO", "causes", {"control": pk, "kind": "meter", "description": "Worn bearing"})["id"]
    post("NOORD", f"causes/{cause}/accept")


def test_the_mean_error_is_weighted_by_flow_and_less_so_near_qmax(tso):
    # The weights are 0.1, 0.4, 0.7 and 0.4, and 1,200 m³/h is left out: (0.1 + 0.2 − 0.14 − 0.4) / 1.6.
    points = curve(("100", "1"), ("400", "0.5"), ("700", "-0.2"), ("1000", "-1"), ("1200", "0.9"))
    pk = control(qmax="1000", as_left=points, test_pressure="16")
    (row,) = rows("controls", date="2026-10-01")
    assert (row["mean_error_as_left"], row["mean_error_as_found"], row["test_pressure"]) == ("-0.15", None, "16")
    assert "As left, the flow-weighted mean error is -0.15%" in text_of(page(tso, "control", pk)).replace("−", "-")


def test_a_meters_page_draws_its_successive_curves_on_one_chart(noord):
    control(date="2016-10-01", qmax="1000", as_left=curve(("700", "0.4")), test_pressure="1")
    control(**OFF)
    shown = page(noord, "meter", meter("N-3"))
    chart = text_of(shown.text.split('aria-label="Error curves"')[1].split("</svg>")[0])
    assert chart.endswith("Limit 1 Oct 2026 · As found 1 Oct 2026 · As left 1 Oct 2016 · As left")
    assert table_rows(shown, "Error curves")[1] == ["1 Oct 2016", "1", "", "0.40"]


def test_a_meter_found_outside_its_limits_opens_a_case_that_both_parties_close(spocs, noord):
    swap("1", "N-SPARE", "2026-09-01", station="102")
    sent()
    pk = control(**OFF)
    assert (cases("NOORD"), cases("ZUID")) == ([("102", "-1.3", "open")], [])
    assert sorted(x.address for x in sent() if "Outside its limits" in x.subject) == [
        "spoc@noord.example",
        "spoc@tso.example",
    ]
    assert "found meter N-3 outside its limits" in text_of(page(noord, "station", "102"))
    assert rows("statuses", station="102")[0]["status"] == "ok"
    Form(noord, "control-cause", pk).save(kind="meter", description="Worn bearing")
    assert cases() == [("102", "-1.3", "open")]
    post("TSO", f"causes/{rows('causes')[0]['id']}/accept")
    assert cases() == [("102", "-1.3", "settled")]
    patch("TSO", "controls", pk, as_found=curve(("700", "-2.3")))
    assert cases() == [("102", "-2.3", "open")]
    world.api("TSO").delete(f"/api/v1/controls/{pk}/")
    assert cases() == []


def test_the_case_stays_open_while_the_meter_stands_there_in_doubt():
    agree(
        control(kind="in_service_check", technique="spin test", outcome="fail", qmax="1000", as_found=OFF["as_found"])
    )
    assert (cases(), rows("control-cases")[0]["deadline"]) == ([("102", "-1.3", "open")], "2026-12-30")
    swap("1", "N-SPARE", "2026-12-01", station="102")
    assert cases() == [("102", "-1.3", "settled")]


def test_a_swap_that_is_only_planned_does_not_close_the_case(clock):
    agree(
        control(kind="in_service_check", technique="spin test", outcome="fail", qmax="1000", as_found=OFF["as_found"])
    )
    swap("1", "N-SPARE", "2026-12-28", station="102")
    assert (cases(), rows("control-cases")[0]["deadline"]) == ([("102", "-1.3", "open")], "2026-12-30")
    clock.move_to(world.NOON + timedelta(3))
    assert [row["status"] for row in rows("control-cases")] == ["settled"]


def test_no_case_opens_within_the_limits_or_for_a_meter_that_has_not_measured_since_its_last_bench():
    within = control(**OFF | {"as_found": curve(("100", "2"), ("700", "-1"))})
    control(serial="N-SPARE", **OFF)
    swap("1", "NEW-1", "2026-03-10")
    control(serial="N-1", date="2026-04-01")
    control(serial="N-1", **OFF)
    assert cases() == []
    assert refused("TSO", "post", "causes/", {"control": within, "kind": "meter", "description": "None"}) == (
        400,
        "control",
    )


def test_the_case_stays_with_the_dso_where_the_meter_had_measured_when_the_meter_moves_on(noord):
    swap("1", "N-SPARE", "2026-09-01", station="102")
    pk = control(**OFF)
    swap("1", "N-3", "2026-11-01", station="90201")
    agree(pk)
    assert (cases("NOORD"), cases("ZUID"), rows("causes", "ZUID")) == ([("102", "-1.3", "settled")], [], [])
    assert "90201" not in page(noord, "control", pk).text
    assert not any(word in text_of(page(world.portal("ZUID"), "control", pk)) for word in ("Aye", "Worn bearing"))


def test_the_case_closes_with_its_station():
    control(date="2004-10-01", **OFF)
    world.api("TSO").patch("/api/v1/stations/102/", {"closed_on": "2020-01-01"})
    assert (cases(), rows("control-cases")[0]["closed_on"]) == ([("102", "-1.3", "settled")], "2020-01-01")


def test_a_case_that_moves_to_another_station_takes_a_cause_of_its_own():
    swap("1", "N-SPARE", "2026-09-01", station="102")
    agree(pk := control(**OFF))
    swap("1", "N-3", "2026-09-10", station="90201")
    assert cases() == [("90201", "-1.3", "open")]
    assert world.api("TSO").post(f"/api/v1/causes/{rows('causes')[0]['id']}/accept/").status_code == 400
    assert "Worn bearing" not in text_of(page(world.portal("TSO"), "control", pk))
    cause = post("ZUID", "causes", {"control": pk, "kind": "meter", "description": "Dirt"})["id"]
    post("TSO", f"causes/{cause}/accept")
    assert (cases(), [row["description"] for row in rows("causes", "ZUID")]) == (
        [("90201", "-1.3", "settled")],
        ["Dirt"],
    )
