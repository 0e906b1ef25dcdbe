"""The periodic review of who has access."""

from datetime import UTC, date, datetime

import pytest

from accounts.models import Token
from accounts.people.queries import waiting_for_manager
from core.notifications.reminders import remind
from core.scope import acting_as
from tests import world
from tests.accounts.people.actions import addresses, at

pytestmark = pytest.mark.usefixtures("fleet")

PAGE, ASKED = "/access-review/", "Review who has access"


def test_it_is_asked_six_months_after_the_first_user_and_after_each_confirmation(clock):
    world.user("NOORD")
    clock.move_to(datetime(2027, 6, 24, 10, tzinfo=UTC))
    program = world.api("NOORD", "spoc")
    assert world.rows(program, "access-reviews") == [{"party": "NOORD", "confirmed_at": None, "due_on": "2027-06-25"}]
    assert ASKED not in world.portal("NOORD", "spoc").get("/").text
    clock.move_to(datetime(2027, 8, 31, 10, tzinfo=UTC))
    spoc = world.portal("NOORD", "spoc")
    remind(date(2027, 8, 31))
    assert addresses(body__contains=ASKED) == ["spoc@noord.example"]
    assert ASKED in spoc.get("/").text
    assert ASKED not in world.portal("NOORD").get("/").text
    spoc.post(PAGE, {"seen": spoc.get(PAGE).context["mark"]})
    assert world.rows(program, "access-reviews")[0]["due_on"] == "2028-02-29"
    assert ASKED not in spoc.get("/").text


def test_only_the_partys_own_spoc_confirms_and_only_what_was_shown():
    spoc, confirm = world.portal("NOORD", "spoc"), "/api/v1/access-reviews/confirm/"
    mark = spoc.get(PAGE).context["mark"]
    for who, expected in [(("NOORD", "engineer"), 403), (("TSO", "admin"), 403), (("NOORD", "spoc"), 200)]:
        assert world.api(*who).post(confirm, {"party": "NOORD"}).status_code == expected
    assert spoc.post(PAGE, {"seen": mark}).status_code == 409


def test_a_spoc_sees_and_revokes_the_tokens_of_its_party_but_not_an_admins():
    engineer, admin, spoc = world.api("TSO"), world.api("TSO", "admin"), world.portal("TSO", "spoc")
    world.api("NOORD")
    own, above, other = (
        f"/users/tokens/{world.find(Token, user=world.user(*who)).pk}/revoke/"
        for who in (("TSO", "engineer"), ("TSO", "admin"), ("NOORD", "engineer"))
    )
    assert [link in spoc.get(PAGE).text for link in (own, above, other)] == [True, False, False]
    assert [spoc.post(link).status_code for link in (own, above, other)] == [302, 403, 404]
    assert engineer.get("/api/v1/stations/").status_code == 401
    (token,) = admin.get(at(noord := world.user("NOORD"))).json()["tokens"]
    assert admin.post(at(noord, "revoke-token"), {"token": token["id"]}).json()["tokens"] == []


def test_the_dashboard_asks_in_one_query(django_assert_num_queries):
    for role, queries in {"spoc": 1, "engineer": 0}.items():
        with acting_as(world.user("NOORD", role).viewer()), django_assert_num_queries(queries):
            assert waiting_for_manager() == []
