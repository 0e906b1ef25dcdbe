"""Drafting a correction: its figures, and what is refused."""

import pytest

from tests import world
from tests.compliance.energy.actions import DRAFT, by_month, change, draft, measure, read
from tests.compliance.records.actions import check, control, page, post, preview, refused, rows, swap
from tests.pages import text_of
from tests.stations.actions import Form

pytestmark = pytest.mark.usefixtures("fleet")


def test_a_draft_answers_with_its_months_and_follows_the_data():
    found = draft("NOORD")
    assert (found["status"], found["correction_kwh"], found["hours_without_data"]) == ("draft", None, 240)
    measure()
    found = read(found["id"], "NOORD")
    assert (found["correction_kwh"], by_month(found)) == (94_833, {"2026-11": 94_833})
    assert found["goses"] == [{"gos": "Noord 1", "correction_kwh": 94_833}]
    assert (change(found["id"], shape="ramp")["correction_kwh"], rows("corrections", "ZUID")) == (47_210, [])


def test_the_night_that_the_clocks_go_back_has_25_hours():
    measure("2026-10-24", "2026-10-24", KWH=1_250)
    found = draft(error_percent="25", **{"from": "2026-10-24 06:00", "until": "2026-10-25 06:00"})
    assert (found["hours"], found["correction_kwh"]) == (25, -6_250)


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"until": "2026-12-26 06:00"}, "until"),
        ({"until": "2026-12-25 23:00"}, "until"),
        ({"until": "2026-11-01 06:00"}, "until"),
        ({"from": "2026-11-01 06:30"}, "from"),
        ({"from": "2016-11-01 06:00"}, "from"),
        ({"error_percent": "50.1"}, "error_percent"),
        ({"error_percent": "-50.1"}, "error_percent"),
        ({"error_percent": "0"}, "error_percent"),
        ({"error_percent": None}, "error_percent"),
        ({"line": "9"}, "line"),
        ({"station": "90201"}, "station"),
        ({"withdrawn": True}, "withdrawn"),
        ({"series_check": 999}, "series_check"),
        ({"typed_months": [{"year": 2026, "month": 10, "energy": 1}]}, "typed_months"),
        ({"typed_months": [{"year": 2026, "month": 11, "energy": each} for each in (1, 2)]}, "typed_months"),
    ],
)
def test_an_impossible_value_is_refused_at_its_field(values, field):
    assert refused("NOORD", "post", "corrections/", DRAFT | values) == (400, field)


def test_no_hour_of_a_line_is_corrected_twice():
    draft()
    later = {"from": "2026-11-11 05:00", "until": "2026-11-12 06:00"}
    earlier = {"from": "2026-10-30 06:00", "until": "2026-11-01 07:00"}
    assert [refused("NOORD", "post", "corrections/", DRAFT | each) for each in (later, earlier)] == [
        (400, "from"),
        (400, "until"),
    ]
    draft(**later | {"from": "2026-11-11 06:00"})
    draft(line="2")
    assert len(rows("corrections")) == 3


def test_a_record_of_another_line_is_refused():
    assert refused("TSO", "post", "corrections/", DRAFT | {"control": control()}) == (400, "control")


def test_a_period_that_runs_past_a_swap_must_be_confirmed():
    swap("1", "N-SPARE", "2026-11-05")
    response = world.api("TSO").post("/api/v1/corrections/", DRAFT)
    assert (response.status_code, "Meter N-1 left this line on 2026-11-05" in response.text) == (400, True)


def test_typed_energy_is_marked_and_gives_way_to_hourly_data(noord):
    pk = draft(typed_months=[{"year": 2026, "month": 11, "energy": "987000"}])["id"]
    assert (read(pk)["correction_kwh"], read(pk)["months"][0]["typed"]) == (13_000, True)
    assert "2026-11 (typed)" in text_of(page(noord, "correction", pk))
    measure()
    assert (read(pk)["correction_kwh"], read(pk)["months"][0]["typed"]) == (94_833, False)
    assert "The typed energy is not used" in text_of(page(noord, "correction", pk))


def test_a_curve_is_read_at_the_meters_own_flow_and_the_figure_moves_with_it():
    points = [{"flow": "100", "error": "4"}, {"flow": "500", "error": "2"}]
    bench = control(
        serial="N-1", date="2026-11-11", qmax="1000", as_found=points, as_left=[{"flow": "500", "error": "0"}]
    )
    # In series a line weighs a half, so its meter turned at 300 m³/h. The mean is (0.1 × 4 + 0.5 × 2) / 0.6 = 2.33%.
    measure(last="2026-11-01", KWH=[1_030, "1023.3"], MTQ=[150], WEIGHT=["0.5"])
    pk = draft(error_percent=None, control=bench)["id"]
    assert read(pk)["correction_kwh"] == -53
    world.api("TSO").patch(f"/api/v1/controls/{bench}/", {"as_found": [{"flow": "500", "error": "25"}]})
    assert read(pk)["correction_kwh"] == -411  # a fifth of 2,053.3
    world.api("TSO").delete(f"/api/v1/controls/{bench}/")
    assert refused("TSO", "post", f"corrections/{pk}/approve/", {"checksum": read(pk)["checksum"]})[0] == 400


def test_money_is_shown_once_the_tso_has_priced_every_month(noord):
    measure("2026-10-31")
    pk = draft(**{"from": "2026-10-31 06:00"})["id"]
    assert refused("NOORD", "post", "energy-prices/", {"month": "2026-11", "price": "1"})[0] == 403
    post("TSO", "energy-prices", {"month": "2026-11", "price": "35.50"})
    assert ([month["amount"] for month in read(pk)["months"]], read(pk)["amount"]) == ([None, "3366.57"], None)
    post("TSO", "energy-prices", {"month": "2026-10", "price": "30"})
    assert read(pk, "NOORD")["amount"] == "3651.06"  # 9,483 kWh in October
    assert "3,651.06" in text_of(page(noord, "corrections"))


def test_the_form_shows_each_start_and_shape_while_one_types_and_stores_nothing(noord):
    check(date="2026-10-31")
    measure()
    form = Form(noord, "correction-add", "101")
    typed = {name: value for name, value in DRAFT.items() if name != "station"}
    shown = preview(form, **typed)
    assert "The line counted 94,833 kWh too little." in shown
    assert "94,833 47,210 0 Halfway since then 6 Nov 2026, 06:00 47,416 23,605" in shown
    assert rows("corrections") == []
    form.save(**typed)
    assert "Another correction of this line covers" in form.refused(**typed)["from"]


def test_only_its_author_deletes_a_draft():
    measure()
    found = draft("NOORD")
    post("TSO", f"corrections/{found['id']}/dispute", {"checksum": found["checksum"], "comment": "No"})
    assert refused("TSO", "delete", f"corrections/{found['id']}/")[0] == 403
    assert world.api("NOORD").delete(f"/api/v1/corrections/{found['id']}/").status_code == 204
    assert draft()["status"] == "draft"


@pytest.mark.parametrize("error", ["-100", "-90"])
def test_a_curve_that_is_changed_to_beyond_the_limit_gives_no_figure(error):
    about = {"serial": "N-1", "date": "2026-11-11", "qmax": "1000", "as_left": [{"flow": "500", "error": "0"}]}
    bench = control(**about, as_found=[{"flow": "500", "error": "2"}])
    pk = draft(error_percent=None, control=bench)["id"]
    points = [{"flow": "1", "error": error}, {"flow": "500", "error": "2"}]
    assert world.api("TSO").patch(f"/api/v1/controls/{bench}/", {"as_found": points}).status_code == 200
    measure(KWH=1_000, MTQ=1)
    assert read(pk)["correction_kwh"] is None


def test_a_period_that_takes_other_hours_of_a_typed_month_must_be_confirmed():
    pk = draft(typed_months=[{"year": 2026, "month": 11, "energy": "987000"}])["id"]
    response = world.api("TSO").patch(f"/api/v1/corrections/{pk}/", {"from": "2026-11-06 06:00"})
    assert (response.status_code, "other hours of 2026-11" in response.text) == (400, True)
    halved = {"from": "2026-11-06 06:00", "typed_months": [{"year": 2026, "month": 11, "energy": "493500"}]}
    assert change(pk, **halved)["correction_kwh"] == 6_500
