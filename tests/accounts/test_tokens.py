import re
from datetime import date, timedelta

import pytest
from rest_framework.test import APIClient

from accounts import throttling
from accounts.models import Token
from core.notifications.reminders import remind
from tests import world
from tests.core.notifications.actions import queued

pytestmark = pytest.mark.usefixtures("fleet")


def program(role="engineer", **form):
    page = world.portal("TSO", role).post("/account/", {"name": "script", **form})
    return APIClient(headers={"Authorization": f"Bearer {re.search(r'cg_[A-Za-z0-9_-]+', page.text)[0]}"})


def status(client):
    return client.get("/api/v1/stations/").status_code


def test_a_token_works_through_its_last_day_which_is_a_year_ahead_unless_chosen(clock):
    usual, short = program(), program(expires_on="2026-12-26")
    assert [row["expires_on"] for row in world.rows(usual, "tokens")] == ["2026-12-26", "2027-12-25"]
    clock.move_to("2026-12-26T22:59:00+00:00")
    assert status(short) == 200
    clock.move_to("2026-12-26T23:00:00+00:00")
    assert (status(short), status(usual)) == (401, 200)


@pytest.mark.parametrize("day", ["2026-12-24", "2031-12-26", "never"])
def test_an_expiry_in_the_past_or_beyond_five_years_is_refused(day):
    page = world.portal("TSO").post("/account/", {"name": "script", "expires_on": day})
    assert (page.status_code, "cg_" in page.text) == (400, False)


def test_the_last_use_is_noted(clock):
    client = program()
    assert world.find(Token).used_at is None
    for hours in (1, 2):
        clock.move_to(world.NOON + timedelta(hours=hours), tick=False)
        status(client)
        assert world.find(Token).used_at == world.NOON + timedelta(hours=hours)


def test_a_read_only_token_reads_all_that_its_owner_does_and_writes_nothing():
    client = program("admin", read_only="on")
    assert client.get("/api/v1/outbox/").status_code == 200
    assert client.patch("/api/v1/stations/101/", {"name": "Other"}).status_code == 403
    assert client.delete(f"/api/v1/tokens/{world.find(Token).pk}/").status_code == 403


def test_a_token_lists_and_revokes_its_owners_tokens_and_makes_none():
    other, client = world.api("TSO", "spoc"), program("reader")
    (own,) = world.rows(client, "tokens")
    assert other.delete(f"/api/v1/tokens/{own['id']}/").status_code == 404
    assert client.post("/api/v1/tokens/", {"name": "more"}).status_code == 405
    assert (client.delete(f"/api/v1/tokens/{own['id']}/").status_code, status(client)) == (204, 401)


def test_the_owner_of_a_token_in_use_is_reminded_before_it_expires():
    status(program(expires_on="2027-03-01"))
    program(name="never used", expires_on="2027-03-01")
    remind(date(2027, 2, 25))
    (digest,) = queued(address="engineer@tso.example")
    assert "“script”" in digest.body and "never used" not in digest.body


def test_past_the_rate_limit_a_user_waits_but_can_still_report_an_incident(monkeypatch, clock):
    monkeypatch.setattr(throttling.API_REQUESTS, "most", 3)
    busy, other = world.api("TSO"), world.api("NOORD")
    assert [status(busy) for _ in range(4)] + [status(other)] == [200, 200, 200, 429, 200]
    assert 0 < int(busy.get("/api/v1/stations/")["Retry-After"]) <= 60
    incident = {"station": "101", "category": "other", "summary": "Smell"}
    assert busy.post("/api/v1/incidents/", incident).status_code == 201
    clock.shift(timedelta(seconds=61))
    assert status(busy) == 200
