"""Works that are over, and works at a station that passes to another DSO."""

import pytest

from compliance.assessments import renew_lapsed
from operations.services.handover import pass_on_notices
from tests import world
from tests.operations.actions import INTERVENTION, WORKS, hand_over, listed, made, messages, patch, post, step
from tests.pages import text_of

pytestmark = pytest.mark.usefixtures("parties")

LAST_YEAR = {"starts_at": "2026-01-11 08:00", "ends_at": "2026-01-12 16:00"}


@pytest.mark.parametrize(
    ("day", "given", "end"),
    [
        ("2027-03-01T09:00", {}, "2027-01-12T16:00"),
        ("2027-01-12T09:00", {}, "2027-01-12T09:00"),
        ("2027-03-01T09:00", {"ends_at": "2027-01-13 10:00"}, "2027-01-13T10:00"),
    ],
)
def test_ending_works_never_lengthens_them_unasked(clock, day, given, end):
    notice = made("TSO", "notices", WORKS)
    clock.move_to(f"{day}+01:00")
    assert step("TSO", "notices", notice, "end", **given).json()["ends_at"] == f"{end}:00+01:00"


@pytest.mark.parametrize("works", [WORKS, INTERVENTION | {"urgent_reason": "It failed"}])
def test_works_in_the_past_are_asked_back_and_then_wait_for_the_other_party(works):
    def waits():
        return "waits for your answer" in text_of(world.portal("NOORD").get("/"))

    asked = post("TSO", "notices", works | LAST_YEAR)
    assert asked.status_code == 400 and "These works are over already" in asked.text
    assert (listed("TSO", "notices"), messages()) == ([], [])
    notice = world.api("TSO").post("/api/v1/notices/?confirm=true", works | LAST_YEAR).json()
    assert notice["status"] == "awaiting" and waits()
    assert step("NOORD", "notices", notice, "confirm").json()["status"] == "ended" and not waits()


def test_a_start_in_the_past_is_asked_back_unless_it_is_recent_or_unchanged(clock):
    notice = made("TSO", "notices", WORKS, starts_at="2026-12-25 11:30")
    made("TSO", "notices", INTERVENTION, starts_at="2026-12-25 03:00", urgent_reason="It failed")
    assert "have begun already" in patch("TSO", "notices", notice, starts_at="2026-01-25 11:30").text
    clock.move_to("2027-01-05T09:00+01:00")
    assert patch("TSO", "notices", notice, ends_at="2027-01-20 16:00").status_code == 200


def test_the_tsos_works_are_sent_anew_to_the_stations_new_dso_without_the_former_dsos_people():
    switching = {"kind": "switching", "both_switch": True, "coordinator": "dso", "coordinator_name": "Wout"}
    step("NOORD", "notices", made("TSO", "notices", WORKS | switching), "confirm")
    made("TSO", "notices", WORKS, station="102")
    step("TSO", "notices", made("TSO", "notices", INTERVENTION), "cancel")
    messages()
    hand_over("101", "ZUID")
    pass_on_notices()
    (notice,) = listed("ZUID", "notices")
    assert (notice["status"], notice["starts_at"]) == ("awaiting", "2027-01-11T08:00:00+01:00")
    assert (notice["description"], notice["coordinator_name"]) == ("Renew the valve", None)
    former, present = messages()
    assert (former.address, former.subject[:20]) == ("dispatching@noord.example", "Cancelled: Switching")
    assert (present.address, present.subject) == ("dispatching@zuid.example", "Switching · 101 Chênée · Transgas")
    assert "zuid" not in former.body.lower() and "Noord" not in present.body


def test_of_the_former_dsos_works_the_new_one_gets_only_the_times_from_the_day_that_it_has_the_station(clock):
    def to_zuid():
        return [each for each in messages() if each.address == "dispatching@zuid.example"]

    notice = made("NOORD", "notices", WORKS)
    change = {"station": "101", "from": "2027-01-01", "dso": "ZUID"}
    assert world.api("TSO", "admin").post("/api/v1/changes/", change).status_code == 201
    assert to_zuid() == []
    clock.move_to("2027-01-01T00:01+01:00")
    for job in (renew_lapsed, pass_on_notices, pass_on_notices):
        job()
    (mail,) = to_zuid()
    assert mail.subject == "Major works · 101 Chênée" and "08:00" in mail.body
    assert "valve" not in mail.body and "Noord" not in mail.body and listed("ZUID", "notices") == []
    assert "zuid" not in step("NOORD", "notices", notice, "cancel").text.lower()
    assert [each.subject for each in to_zuid()] == ["Cancelled: Major works · 101 Chênée"]
