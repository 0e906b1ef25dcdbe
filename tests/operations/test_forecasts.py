from datetime import date

from core.notifications.due import items_on
from core.scope import unscoped
from tests import world
from tests.operations.actions import hand_over, listed, made, messages, patch, post, refused, step
from tests.pages import table_rows

ROUTE = "offtake-forecasts"


def reminders(day, about):
    with unscoped():
        items = [item for item in items_on(day) if item.key.startswith(about)]
    return sorted((item.stage, [each.email for each in item.recipients], str(item.notes[0])) for item in items)


def test_the_dso_gives_one_forecast_a_year_and_one_above_capacity_is_flagged(parties):
    world.api("TSO").patch("/api/v1/stations/101/", {"capacity": 10_000})
    assert post("TSO", ROUTE, station="101", peak=1).status_code == 403
    forecast = made("NOORD", ROUTE, station="101", peak=10_000)
    assert (forecast["year"], forecast["status"], forecast["warnings"]) == (2026, "given", [])
    assert refused(patch("NOORD", ROUTE, forecast, year=2025)) == {"year"}
    above = post("NOORD", ROUTE, station="101", peak=10_001).json()
    assert (above["id"], above["status"]) == (forecast["id"], "above_capacity")
    assert [(each.address, "above the station’s capacity" in each.body) for each in messages()] == [
        ("contract@tso.example", False),
        ("contract@tso.example", True),
    ]


def test_the_round_shows_which_forecasts_are_missing_and_which_came_after_the_third_quarter(parties, clock):
    clock.move_to("2027-09-30T23:00+02:00")
    made("NOORD", ROUTE, station="101", peak=900)
    made("NOORD", ROUTE, station="102", peak=900, year=2026)
    clock.move_to("2027-10-01T00:30+02:00")
    made("ZUID", ROUTE, station="90201", peak=900)
    assert [(row["station"], row["status"], row["late"]) for row in listed("TSO", "offtake-round")] == [
        ("101", "given", False),
        ("102", "missing", True),
        ("90201", "given", True),
    ]
    assert [row[0] for row in table_rows(world.portal("NOORD").get(f"/{ROUTE}/?status=missing&year=2026"))] == ["101"]


def test_a_stations_next_dso_does_not_read_the_former_ones_forecast(parties):
    made("NOORD", ROUTE, station="101", peak=900)
    hand_over("101", "ZUID")
    assert [(row["status"], row["peak"]) for row in listed("ZUID", "offtake-round")] == [("missing", None)] * 2
    assert made("ZUID", ROUTE, station="101", peak=800)["dso"] == "ZUID"


def test_the_digest_has_one_item_per_dso_with_missing_forecasts_and_tells_the_tso_once_overdue(parties, clock):
    clock.move_to("2027-07-15T12:00+02:00")
    made("ZUID", ROUTE, station="90201", peak=900)
    note = "Stations without a forecast: 2."
    assert reminders(date(2027, 7, 31), "offtake") == []  # 61 days ahead
    assert reminders(date(2027, 8, 1), "offtake") == [(-60, ["contract@noord.example"], note)]
    assert reminders(date(2027, 10, 1), "offtake") == [(1, ["contract@noord.example", "contract@tso.example"], note)]


def test_both_parties_are_reminded_of_the_consultation_until_one_is_arranged_for_that_year(parties):
    meeting = {"kind": "consultation", "description": "Winter", "starts_at": "2027-06-30 23:00"}
    notice = made("ZUID", "notices", meeting, ends_at="2027-07-01 01:00")
    assert notice["warnings"] == []
    assert [to for _stage, to, _note in reminders(date(2027, 6, 1), "consultation")] == [
        ["contract@noord.example", "contract@tso.example"]
    ]
    moved = patch("ZUID", "notices", notice, starts_at="2027-07-01 00:00").json()
    assert moved["warnings"] == ["The contract has this consultation in the second quarter."]
    step("ZUID", "notices", notice, "cancel")
    assert len(reminders(date(2027, 6, 1), "consultation")) == 2


def test_a_dso_is_not_chased_for_a_round_that_closed_before_it_was_added(parties):
    assert reminders(date(2026, 12, 25), "offtake") == []
