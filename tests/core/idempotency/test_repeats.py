from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connection

from compliance.models import Cost
from core import writing
from core.exchange import services
from core.exchange.models import InboxFile
from core.idempotency import receipts
from core.idempotency.models import Receipt
from core.parties.tasks import delete_expired_requests
from incidents.models import Entry
from tests import pages, world
from tests.core.exchange.test_concurrency import in_threads
from tests.core.idempotency.actions import browser, count, filled
from tests.incidents.actions import report

COST = {"station": "101", "date": "2026-03-01", "kind": "revision", "amount": "10.00", "paid_by": "dso"}
PERSON = {
    "name": "Zoë Qwerty",
    "email": "zq@noord.example",
    "mobile": "+32470999888",
    "party": "NOORD",
    "role": "reader",
}


def post(client, route="costs", body=COST, key="k", **options):
    return client.post(f"/api/v1/{route}/", body, headers={"Idempotency-Key": key}, **options)


def costs():
    return count(Cost, date="2026-03-01")


def kept():
    with world.unscoped():
        return str(list(Receipt.objects.values()))


def test_a_repeat_gets_the_first_answer_even_when_the_row_has_changed(fleet):
    first = post(client := world.api("NOORD"))
    client.patch(f"/api/v1/costs/{first.json()['id']}/", {"amount": "11.00"})
    second = post(world.api("NOORD"), body=dict(reversed(COST.items())))
    assert (second.status_code, second.json(), second["ETag"], costs()) == (201, first.json(), first["ETag"], 1)


def test_a_key_with_another_body_or_route_is_refused(fleet):
    post(client := world.api("NOORD"))
    assert post(client, body=COST | {"amount": "12.00"}).status_code == 409
    assert post(client, "spares", {"serial": "X", "dso": "NOORD"}).status_code == 409
    assert costs() == 1


def test_keys_are_per_user(fleet):
    answers = [post(world.api("NOORD", role), body=COST | {"reference": role}) for role in ("engineer", "spoc")]
    assert ([each.status_code for each in answers], costs()) == ([201, 201], 2)


def test_a_refused_request_uses_up_no_key(fleet):
    client = world.api("NOORD")
    assert post(client, body=COST | {"station": "90201"}).status_code == 400
    wrong = {"file": world.upload({"volumes": "station\n1"})}
    assert post(client, "files", wrong, format="multipart").status_code == 400  # its report is stored all the same
    assert post(client).status_code == 201


def test_a_file_is_known_by_its_content(fleet):
    def send(serial):
        file = world.upload({"spares": f"serial,dso\n{serial},NOORD"})
        return post(world.api("NOORD"), "files", {"file": file}, format="multipart").status_code

    before = count(InboxFile)
    assert (send("A"), send("A"), send("B"), count(InboxFile)) == (201, 201, 409, before + 1)


def test_a_key_expires_after_a_day(fleet, clock):
    post(client := world.api("NOORD"))
    clock.shift(timedelta(hours=23))
    delete_expired_requests()
    assert post(client, body=COST | {"amount": "12.00"}).status_code == 409
    clock.shift(timedelta(hours=1, seconds=1))
    assert post(client, body=COST | {"date": "2026-03-02"}).status_code == 201
    clock.shift(timedelta(hours=25))
    delete_expired_requests()
    assert count(Receipt) == 0


def test_a_write_that_fails_takes_its_key_along(fleet, monkeypatch):
    client = world.api("NOORD")
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(writing.recording, "record", lambda *_all: 1 / 0)
        post(client)
    assert (count(Receipt), post(client).status_code, costs()) == (0, 201, 1)


def test_a_write_whose_answer_was_lost_is_not_done_again(fleet, monkeypatch):
    monkeypatch.setattr(receipts, "PATIENCE_SECONDS", 0.1)
    monkeypatch.setattr(receipts.Key, "note_answer", lambda *_all: None)
    post(client := world.api("NOORD"))
    assert (post(client).status_code, costs()) == (409, 1)


def test_removing_a_user_erases_the_answers_and_keeps_the_keys(fleet):
    number = post(client := world.api("NOORD", "spoc"), "users", PERSON).json()["id"]
    assert "Qwerty" in kept()
    assert client.delete(f"/api/v1/users/{number}/").status_code == 204
    again = post(client, "users", PERSON)
    assert (again.status_code, again.json()["id"]) == (201, number)
    assert not any(each in kept() + again.text for each in ("Qwerty", "zq@", "999888"))


def test_a_note_is_added_once_and_an_edited_one_is_new(fleet):
    client, url = browser(), f"/incidents/{report('NOORD')}/note/"
    form = filled(client, url, text="Valve shut")
    first, second = client.post(url, form), client.post(url, form, follow=True)
    assert second.redirect_chain == [(first["Location"], 302)]
    assert "This form was sent already" in pages.text_of(second)
    assert count(Entry, text="Valve shut") == 1
    client.post(url, form | {"text": "Valve open"})
    client.post(url, filled(client, url, text="Valve shut"))
    assert (count(Entry, text="Valve open"), count(Entry, text="Valve shut")) == (1, 2)


def test_a_token_is_made_once_and_never_kept(fleet):
    client = browser()
    form = filled(client, "/account/", name="script")
    token = pages.text_of(client.post("/account/", form)).partition("cg_")[2].split()[0]
    again = client.post("/account/", form, follow=True)
    assert token not in kept() + again.text
    assert "What it showed then is not kept" in pages.text_of(again)
    assert len(world.rows(world.api("NOORD"), "tokens")) == 2  # with the one that asks


@pytest.fixture
def together(transactional_db, clock, monkeypatch):
    """Both requests have found their key unused before either writes."""
    world.load(world.FLEET)

    def run(*jobs):
        barrier, receipt, arrived = Barrier(2, timeout=20), receipts.Key.awaited_receipt, []

        def meeting(key):
            found = receipt(key)
            arrived.append(None)
            if len(arrived) <= 2:
                barrier.wait()
            return found

        monkeypatch.setattr(receipts.Key, "awaited_receipt", meeting)
        return in_threads(*jobs)

    return run


@pytest.mark.parametrize("route, body", [("costs", COST), ("spares", {"serial": "X", "dso": "NOORD"})])
def test_two_calls_at_once_get_one_answer(together, route, body):
    clients = world.api("NOORD"), world.api("NOORD")
    before = len(world.rows(clients[0], route))
    one, two = together(*(lambda each=each: post(each, route, body) for each in clients))
    assert (one.status_code, two.status_code, one.json()) == (201, 201, two.json())
    assert len(world.rows(clients[0], route)) == before + 1


def test_two_forms_at_once_get_one_answer(together):
    clients, url = (world.portal("NOORD"), world.portal("NOORD")), f"/incidents/{report('NOORD')}/note/"
    form = filled(clients[0], url, text="Valve shut")
    one, two = together(*(lambda each=each: each.post(url, form) for each in clients))
    assert (one["Location"], count(Entry, text="Valve shut")) == (two["Location"], 1)


def test_a_key_holds_no_transaction_while_a_file_is_read(transactional_db, clock, monkeypatch):
    world.load(world.FLEET)
    examine, held = services.examine, []
    monkeypatch.setattr(services, "examine", lambda *given: held.append(connection.in_atomic_block) or examine(*given))
    file = world.upload({"spares": "serial,dso\nA,NOORD"})
    assert post(world.api("NOORD"), "files", {"file": file}, format="multipart").status_code == 201
    assert held == [False]
