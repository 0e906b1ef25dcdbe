import re
from datetime import timedelta

import pytest
from django.test import Client

from accounts.people.services.users import reset_on_server
from accounts.services import passwords
from accounts.services.tokens import create_token
from common.faults import Stale
from core.scope import SYSTEM, unscoped
from core.writing import Batch, commit
from tests import world
from tests.accounts.people.actions import ODILE, USERS, at, fresh, messages, register
from tests.contacts.sample_rows import add_contact
from tests.incidents.actions import link_to, report

pytestmark = pytest.mark.usefixtures("fleet")


def by_the_spoc(user):
    assert world.api("NOORD", "spoc").post(at(user, "reset")).status_code == 200


def on_the_server(user):
    with unscoped():
        commit(reset_on_server, user)


@pytest.mark.parametrize("reset", [by_the_spoc, on_the_server])
def test_a_reset_ends_the_sign_ins_tokens_and_links_of_that_user_and_of_no_colleague(reset):
    user = world.user("NOORD")
    add_contact("NOORD", "dispatching", name=user.name, email=user.email, phone="+3222220002")
    add_contact("NOORD", "dispatching", name="Duty", email="duty@noord.example", phone="+3222220002")
    report("TSO")

    def means_of(role, address):
        browser, program, link = world.portal("NOORD", role), world.api("NOORD", role), link_to(address)
        feed = re.search(r"/calendar/[\w-]+\.ics", browser.post("/account/calendar/", {"content": "all"}).text)[0]
        tries = ((browser, "/"), (program, "/api/v1/stations/"), (Client(), feed), (Client(), link))
        return lambda: [client.get(path).status_code == 200 for client, path in tries]

    own, colleagues = means_of("engineer", user.email), means_of("reader", "duty@noord.example")
    assert own() == colleagues() == [True] * 4
    reset(fresh(user))
    assert (own(), colleagues()) == ([False] * 4, [True] * 4)


def test_a_token_that_is_asked_for_during_a_reset_is_refused():
    create_token(batch := Batch(SYSTEM), user := world.user("NOORD"), "late")
    by_the_spoc(user)
    with pytest.raises(Stale):
        batch.commit()


def test_a_user_gets_three_passwords_an_hour_and_six_a_day_and_a_refused_reset_changes_nothing(clock):
    user, spoc = world.user("NOORD"), world.api("NOORD", "spoc")
    for hours, statuses in ((0, [200, 200, 200]), (2, [200, 200, 200]), (2, [])):
        clock.shift(timedelta(hours=hours))
        assert [spoc.post(at(user, "reset")).status_code for _ in statuses] == statuses
        password = fresh(user).password
        assert "too many SMS" in spoc.post(at(user, "reset")).text and fresh(user).password == password
    assert len(messages(medium="sms")) == 6
    clock.shift(timedelta(hours=21))
    by_the_spoc(user)


def test_changing_a_number_back_and_forth_is_limited_too():
    user, spoc = world.user("NOORD"), world.api("NOORD", "spoc")
    statuses = [spoc.patch(at(user), {"mobile": f"+3247198765{number}"}).status_code for number in range(4)]
    assert (statuses, len(messages(medium="sms"))) == ([200, 200, 200, 400], 3)


def test_registering_and_removing_users_is_limited_for_the_party(monkeypatch):
    monkeypatch.setattr(passwords, "SMS_PER_PARTY_A_DAY", 2)
    spoc = world.api("NOORD", "spoc")
    for _ in range(2):
        assert spoc.delete(at(register(spoc))).status_code == 204
    assert "too many SMS" in spoc.post(USERS, ODILE).text
    register(world.api("ZUID", "spoc"))
