"""The sender of a notice that was not sent is told to telephone."""

from datetime import timedelta

from core.notifications.delivery import drain
from tests import world
from tests.operations.actions import INTERVENTION, WORKS, incident, made, step
from tests.pages import text_of

REPAIR = INTERVENTION | {"starts_at": "2026-12-25 14:00", "urgent_reason": "No signal"}
LATE = "The messages to Transgas have not left. Telephone them now."


def shown(notice, text, party="NOORD"):
    """Where the alarm is."""
    browser, page = world.portal(party), f"/notices/{notice['id']}/"
    answer = world.api(party).get(f"/api/v1{page}").json()
    assert answer["undelivered"] == bool(answer["warnings"])
    texts = {
        "page": text_of(browser.get(page)),
        "renewal": browser.get(page, headers={"X-Live": "1"}).text,
        "board": text_of(browser.get("/incidents/board/")),
        "dashboard": text_of(browser.get("/")),
        "api": answer["warnings"],
    }
    return {place for place, each in texts.items() if text in each}


EVERYWHERE = {"page", "renewal", "board", "dashboard", "api"}


def test_an_urgent_notice_that_does_not_leave_is_loud_within_a_minute_until_it_is_confirmed(parties, clock):
    notice = made("NOORD", "notices", REPAIR)
    assert shown(notice, LATE) == set()
    clock.shift(timedelta(seconds=50))
    assert shown(notice, LATE) == EVERYWHERE
    assert "Telephone them" not in text_of(world.portal("ZUID").get("/incidents/board/"))
    step("TSO", "notices", notice, "confirm")
    assert shown(notice, LATE) == set()


def test_a_bounce_is_loud_at_once_and_a_routine_one_only_on_its_own_page(parties, smtp, gateway, settings):
    smtp.answers = {"dispatching@noord.example": "550 5.1.1 No such user"}
    settings.SMS_BAD_NUMBER, gateway.status = "You said", 400
    urgent, routine = made("TSO", "notices", REPAIR), made("TSO", "notices", WORKS)
    drain()
    failed = "Every message to Net Noord has failed. Telephone them now."
    assert shown(urgent, failed, "TSO") == EVERYWHERE
    step("NOORD", "notices", urgent, "confirm")
    assert shown(routine, failed, "TSO") == {"page", "renewal", "api"}


def test_the_end_of_a_coupling_must_arrive_as_its_start_did(parties, clock, smtp):
    coupling = {"kind": "coupling", "station": "101", "other_gos": "Noord 2", "description": "Hold the pressure"}
    notice = made("NOORD", "notices", coupling, incident=(number := incident("NOORD", "101")))
    world.api("TSO").post(f"/api/v1/incidents/{number}/acknowledge/")
    drain()
    clock.shift(timedelta(seconds=50))
    assert shown(notice, LATE) == set()
    step("NOORD", "notices", notice, "end")
    clock.shift(timedelta(seconds=50))
    assert shown(notice, LATE) == EVERYWHERE
    drain()
    assert shown(notice, LATE) == set()


def test_spocs_are_no_dispatching(fleet, smtp):
    world.user("NOORD", "spoc")
    notice = made("TSO", "notices", REPAIR)
    drain()
    assert "The dispatching of Net Noord could not be told" in text_of(world.portal("TSO").get("/incidents/board/"))
    assert world.api("TSO").get(f"/api/v1/notices/{notice['id']}/").json()["undelivered"]


def test_a_notice_that_reached_nobody_stops_saying_so_once_it_is_answered(fleet, clock):
    def warnings():
        browser = world.portal("TSO")
        page, listed = (text_of(browser.get(path)) for path in (f"/notices/{notice['id']}/", "/notices/"))
        return ["Nobody told" in page, "Phone them" in page or "Telephone them" in page, "Nobody told" in listed]

    notice = made("TSO", "notices", INTERVENTION)
    assert all(warnings())
    for answer, fields in (("decline", {"reason": "Frost"}), ("confirm", {})):
        assert step("NOORD", "notices", notice, answer, **fields).status_code == 200
        assert not any(warnings())
    clock.shift(timedelta(minutes=1))
    step("TSO", "notices", notice, "cancel")
    assert all(warnings())
