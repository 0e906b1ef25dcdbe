import re

import pytest
from django.test import Client

from tests import world
from tests.accounts.people.actions import ODILE, USERS, addresses, at, fresh, messages, register

pytestmark = pytest.mark.usefixtures("fleet")

BREACH = {"ground": "breach", "note": "Notice of 2 December"}


def test_a_block_stops_the_open_page_the_token_and_the_calendar_link_and_is_told():
    user, browser, program = world.user("NOORD"), world.portal("NOORD"), world.api("NOORD")
    untouched, admin = world.portal("NOORD"), world.portal("TSO", "admin")
    world.user("NOORD", "spoc"), world.user("ZUID", "spoc")
    feed = re.search(r"/calendar/[\w-]+\.ics", browser.post("/account/calendar/", {"content": "all"}).text)[0]

    def answers(browser):
        return [each.status_code for each in (browser.get("/"), program.get("/api/v1/stations/"), Client().get(feed))]

    assert answers(browser) == [200, 200, 200]
    assert "Notice of 2 December" in admin.post(f"/users/{user.pk}/block/", BREACH, follow=True).text
    assert answers(browser) == [302, 401, 404]
    assert addresses() == ["engineer@noord.example", "spoc@noord.example"]
    assert "Ground: Breach after notice\n\nNotice of 2 December" in messages()[0].body
    admin.post(f"/users/{user.pk}/unblock/")
    assert answers(untouched) == [302, 200, 200]  # a sign-in from before the block stays ended
    assert addresses(subject="An account is unblocked") == ["engineer@noord.example", "spoc@noord.example"]


def test_only_the_admin_blocks_and_only_on_a_recorded_ground():
    user, admin = world.user("TSO"), world.api("TSO", "admin")
    assert world.api("TSO", "spoc").post(at(user, "block"), BREACH).status_code == 403
    assert admin.post(at(user, "block"), {"ground": "whim"}).json().keys() == {"ground"}
    assert admin.post(at(user, "unblock")).status_code == 400
    assert admin.post(at(user, "block"), {"ground": "technical"}).json()["blocked_for"] == "technical"
    assert admin.post(at(user, "block"), BREACH).status_code == 400


def test_a_spoc_cannot_undo_a_block_in_any_way():
    spoc = world.api("NOORD", "spoc")
    user = register(spoc)
    world.api("TSO", "admin").post(at(user, "block"), BREACH)
    assert len(messages(state="withdrawn", topic=f"password:{user.pk}")) == 2
    attempts = [spoc.post(at(user, step)) for step in ("unblock", "unlock", "reset")]
    attempts += [spoc.delete(at(user)), spoc.patch(at(user), {"email": "other@noord.example"})]
    assert {each.status_code for each in attempts} == {403}
    assert spoc.post(USERS, ODILE).status_code == 400
    assert not fresh(user).is_active


def test_a_dsos_last_spoc_can_be_blocked_but_the_last_admin_cannot():
    admin = world.api("TSO", "admin")
    assert admin.post(at(world.user("NOORD", "spoc"), "block"), BREACH).status_code == 200
    assert "last admin" in admin.post(at(world.user("TSO", "admin"), "block"), BREACH).text
