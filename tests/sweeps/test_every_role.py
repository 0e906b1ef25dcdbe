"""Every role sends every request of `calls`. The rules are about the rows that change, so they hold for new routes."""

import re
from collections import defaultdict
from dataclasses import replace

import pytest
import time_machine
from django.test import Client
from rest_framework.test import APIClient

from accounts.models import User
from accounts.services.tokens import create_token
from core.scope import SYSTEM, Role
from core.writing import Batch
from tests import pages, world
from tests.sweeps.calls import calls_about_noord
from tests.sweeps.leaks import mentions_of_zuid, of_zuid
from tests.sweeps.populated import ROLES
from tests.sweeps.references import OfZuid
from tests.sweeps.trials import Trials

# From the table of roles: the least role that changes a model, or any model of an app. For the rest it is an engineer.
LEAST_ROLE = {
    **dict.fromkeys(("parties.PersonalValue", "parties.Receipt"), Role.SPOC),  # erased with a user
    **dict.fromkeys(("parties", "helpdesk", "agreements.AnnexVersion", "people.Block"), Role.ADMIN),
    **dict.fromkeys(("contacts", "accounts", "people"), Role.SPOC),
}
READ_BY = {"admin": Role.ADMIN, "outbox": Role.ADMIN, "users": Role.SPOC}
# Written along with any change or download.
BOOKKEEPING = (
    "parties.AuditEntry",
    "parties.PersonalValue",
    "parties.Receipt",
    "notifications.Outgoing",
    "accounts.Failure",
)

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def calls(both_dsos):
    with time_machine.travel(world.NOON):
        return calls_about_noord()


def caller(*who):
    """Runs a call as this person, in the portal or with a token."""
    browser, program, trials = world.portal(*who), world.api(*who), Trials()
    return lambda call: trials.run(call, program if call.route.is_api else browser)


def rank(role):
    return Role.values.index(role)


def least_role(change, user):
    if change.label in BOOKKEEPING and not change.old:
        return Role.READER
    app = change.model._meta.app_label
    if app in ("accounts", "people") or change.label in ("planning.CalendarLink", "report.Subscription"):
        owner = change.row["id"] if change.model is User else change.row.get("user_id")
        if owner == user.pk or (not change.old and change.row.get("asked_by_id") == user.pk):
            return Role.READER
    return LEAST_ROLE.get(change.label) or LEAST_ROLE.get(app, Role.ENGINEER)


def place_of(call):
    return call.route.url.removeprefix("/api/v1").split("/")[1]


def messages_to(party, changes):
    return [each.row for each in changes if each.label == "notifications.Outgoing" and each.row["party_id"] == party]


@pytest.mark.parametrize("who", ROLES, ids="-".join)
def test_a_role_does_no_more_than_it_may_and_no_route_fails_or_leaks(populated, calls, who):
    run, user, noord = caller(*who), world.user(*who), world.user("NOORD").party_id
    changed = set()
    for call in calls:
        response, changes = run(call)
        assert response.status_code < 500, call
        assert {each.label for each in changes if rank(least_role(each, user)) > rank(user.role)} == set(), call
        if call.method == "get" or response.status_code >= 400:
            assert {each.label for each in changes} <= set(BOOKKEEPING), call
        if rank(READ_BY.get(place_of(call), Role.READER)) > rank(user.role):
            refused = response.status_code in (403, 404, 405) or response.get("Location", "").startswith("/admin/login")
            assert refused, call
        assert who[0] == "TSO" or not of_zuid(response), call
        assert not mentions_of_zuid(str([(row["subject"], row["body"]) for row in messages_to(noord, changes)])), call
        changed |= {name for each in changes for name in (each.label, each.model._meta.app_label)}
    # The payloads are valid, so it is the role that was refused.
    assert "stations" in changed or user.role == Role.READER
    assert user.role != Role.ADMIN or changed >= {*LEAST_ROLE, "parties.Party", "parties.Agreement", "accounts.User"}


def test_a_read_only_token_changes_nothing_even_the_admins(populated, calls):
    token = create_token(batch := Batch(SYSTEM), world.user("TSO", "admin"), "Reads", read_only=True)
    batch.commit()
    program, trials = APIClient(headers={"Authorization": f"Bearer {token}"}), Trials()
    for call in (call for call in calls if call.route.is_api and call.method != "get"):
        response, changes = trials.run(call, program)
        assert (response.status_code, changes) == (403, []), call
    assert len(world.rows(program, "stations")) == 3


def test_no_payload_or_form_reaches_another_dsos_object(populated, calls):
    run, tso = caller("NOORD", "spoc"), caller("TSO", "admin")
    zuid, proved, invalid = OfZuid(Trials().before), set(), {}
    for call in calls:
        # A PATCH carries the whole object too, and takes the same way as a PUT.
        if call.method == "put" or not (swaps := list(zuid.swapped_into(call.body))):
            continue
        if (own := run(call)[0]).status_code < 400:
            proved.add(call.route.pattern)
        elif own.status_code == 400 and tso(call)[0].status_code >= 400:
            invalid[call.route.pattern] = pages.text_of(own.text.rpartition("<h1")[2])[:400]
        for body, value in swaps if own.status_code != 403 else swaps[:1]:
            response, changes = run(replace(call, body=body))
            assert response.status_code < 500 and not of_zuid(response, value), (call, body)
            assert [each for each in changes if zuid.is_touched_by(each)] == [], (call, body)
    assert not invalid, f"Give these a valid payload in examples.py: {invalid}"
    assert len(proved) > 40


@pytest.mark.parametrize("who", ROLES[:-1], ids="-".join)
def test_nobody_raises_their_own_role_or_gives_a_higher_one(populated, calls, who):
    run, user = caller(*who), world.user(*who)
    with_role = [call for call in calls if "role" in call.body and not re.search("contact|part", call.route.url)]
    with_role += [call for call in calls if call.method == "post" and call.route.url == "/account/"]
    assert len(with_role) >= 6
    for call in with_role:
        own = replace(call.route, url=re.sub(r"(?<=/users/)\d+", str(user.pk), call.route.url))
        as_self = replace(call, route=own).but(email=user.email, party=who[0])
        if not call.route.is_api and (shown := re.search(r'name="shown" value="(\w+)"', _page(who, own.url))):
            as_self = as_self.but(shown=shown[1])
        for role in Role.values[rank(user.role) + 1 :]:
            for each in (as_self, call.but(party=who[0])):
                response, changes = run(each.but(role=role))
                assert response.status_code < 500 and response.status_code != 409, each
                assert role not in [change.new["role"] for change in changes if change.model is User], each


def _page(who, url):
    return world.portal(*who).get(url).text


def test_no_message_or_feed_of_a_dso_mentions_another(populated):
    by_party = defaultdict(str)
    for model, rows in Trials().before.items():
        for row in rows.values() if model._meta.label == "notifications.Outgoing" else ():
            by_party[row["party_id"]] += f"{row['name']} {row['address']} {row['subject']} {row['body']} "
    for dso in ("NOORD", "ZUID"):
        feed = Client().get(world.portal(dso).post("/account/calendar/", {"content": "all"}).context["address"])
        assert b"BEGIN:VEVENT" in feed.content and by_party[party := world.user(dso).party_id]
        assert bool(of_zuid(feed)) == bool(mentions_of_zuid(by_party[party])) == (dso == "ZUID")
