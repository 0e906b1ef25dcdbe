"""Requests for access."""

from datetime import date

import pytest

from core.notifications.reminders import remind
from tests import world
from tests.accounts.people.actions import ODILE, addresses, messages

pytestmark = pytest.mark.usefixtures("fleet")

REQUESTS = "/api/v1/access-requests/"


def ask(program, **changes):
    return program.post(REQUESTS, ODILE | {"role": "engineer"} | changes)


def test_the_deadline_is_ten_working_days_after_the_letter_came():
    # From Friday 18 December: 21 to 24, 28 to 31, and 4 and 5 January.
    letter = ODILE | {"role": "spoc", "party": "NOORD", "received_on": "2026-12-18"}
    admin = world.api("TSO", "admin")
    page = world.portal("TSO", "admin").post("/access-requests/ask/", letter, follow=True)
    assert "Indicative deadline" in page.text
    assert [row["deadline"] for row in world.rows(admin, "access-requests")] == ["2027-01-05"]
    assert ask(admin, received_on="2026-12-26").json().keys() == {"received_on"}
    assert ask(world.api("ZUID"), received_on="2026-12-18").json().keys() == {"received_on"}


@pytest.mark.parametrize(("role", "decider"), [("engineer", ("NOORD", "spoc")), ("spoc", ("TSO", "admin"))])
def test_those_who_decide_are_told_and_reminded_until_granting_registers_the_user(role, decider):
    world.user("TSO", "admin"), world.user("NOORD", "spoc"), world.user("ZUID", "spoc")
    number, browser = ask(world.api("NOORD", "reader"), role=role).json()["id"], world.portal(*decider)
    assert addresses() == [world.user(*decider).email]
    remind(date(2027, 1, 12))
    assert addresses(body__contains="Decide on request for access") == [world.user(*decider).email]
    assert "A request for access waits" in browser.get("/").text
    assert browser.post(f"/access-requests/{number}/grant/").status_code == 302
    (made,) = world.rows(world.api(*decider), "users", q="odile")
    assert (made["party"], made["role"], made["status"]) == ("NOORD", role, "invited")
    assert addresses(topic=f"password:{made['id']}") == [ODILE["mobile"], ODILE["email"]]
    assert addresses(body__contains="is granted") == ["reader@noord.example"]
    assert "A request for access waits" not in browser.get("/").text
    remind(date(2027, 1, 30))
    assert len(messages(body__contains="Decide on request for access")) == 1


def test_declining_needs_a_reason_which_is_told_and_is_final():
    spoc, asker = world.api("NOORD", "spoc"), world.api("NOORD")
    path = f"{REQUESTS}{ask(asker).json()['id']}/"
    assert ask(asker).json().keys() == {"email"}
    assert spoc.post(f"{path}decline/", {}).json().keys() == {"reason"}
    spoc.post(f"{path}decline/", {"reason": "Not on the payroll"})
    assert asker.get(path).json().items() >= {"status": "declined", "reason": "Not on the payroll"}.items()
    assert addresses(body__contains="Not on the payroll") == ["engineer@noord.example"]
    assert spoc.post(f"{path}grant/").status_code == 409


def test_a_user_asks_only_for_its_own_party_sees_only_its_own_requests_and_grants_none():
    asker = world.api("NOORD")
    path = f"{REQUESTS}{ask(asker).json()['id']}/"
    assert asker.post(f"{path}grant/").status_code == ask(world.api("TSO"), party="NOORD").status_code == 403
    assert ask(world.api("TSO"), role="admin").json().keys() == {"role"}
    for outsider in (("NOORD", "reader"), ("TSO", "spoc"), ("ZUID", "spoc")):
        assert world.api(*outsider).get(path).status_code == 404
