"""A bulk file in a request."""

import time

import pytest
from django.urls import reverse

from core.exchange import loading
from core.exchange.models import InboxFile
from tests import world
from tests.core.exchange.bulk_files import SOUND, post, raising
from tests.core.exchange.inbox import press, send
from tests.core.exchange.test_concurrency import in_threads


def page(client, file):
    return client.get(reverse("file", args=[file.pk])).text


def test_a_file_is_previewed_and_then_loaded_without_its_faulty_values(fleet, numbers):
    noord = world.portal("NOORD")
    file = send(noord, b"NUMBERS\n5\nmuch\n1.000\nEND")
    preview = page(noord, file)
    assert (file.status, numbers.published, "/numbers/" in preview) == ("previewed", [], False)
    for text in ("refused: 2.", "<dd>5</dd>", ">1.1.5<", 'file">3<', ">Amount<", 'value="comma"'):
        assert text in preview
    assert (press(noord, file, "comma").refused_parts, press(noord, file, "load").status) == (1, "loaded")
    assert press(noord, file, "load").status == "loaded"
    assert numbers.published == [(world.user("NOORD").viewer(), [5, 1000])]
    loaded = page(noord, file)
    assert "loaded, but not all of it. Lines or values refused: 1." in loaded
    assert 'href="/numbers/"' in loaded
    send(noord, {"spares": "serial\nS-1"})
    listed = noord.get(reverse("files"), {"type": "table/hourly"}).text
    assert ("values refused: 1" in listed, ">Hourly table</td>" in listed, ">Register</td>" in listed) == (1, 1, 0)


def test_a_load_has_one_audit_entry_and_only_its_own_party_can_repeat_it(fleet, numbers):
    noord, zuid = world.api("NOORD"), world.api("ZUID")
    early = post(noord, dry_run=True).json()
    first, again, preview, other = post(noord), post(noord), post(noord, dry_run=True), post(zuid)
    late = noord.post(f"/api/v1/files/{early['id']}/confirm/")
    assert (first.status_code, first.json()["progress"], first.json()["report"]["figures"]) == (201, None, {"sum": 3})
    for repeat in (again.json(), preview.json(), late.json()):
        assert (repeat["status"], repeat["same_as"]) == ("unchanged", first.json()["id"])
    assert (other.json()["status"], len(numbers.published)) == ("loaded", 2)
    (entry,) = world.rows(noord, "audit", type="exchange.inboxfile", record_id=first.json()["id"])
    assert (entry["action"], entry["channel"], entry["changes"]["status"]) == ("create", "api", [None, "loaded"])
    assert noord.get(f"/api/v1/files/{again.json()['id']}/original/").getvalue() == SOUND


def test_a_refused_or_failed_file_leaves_nothing_and_can_be_sent_again(fleet, numbers):
    noord = world.api("NOORD")
    cut = post(noord, b"NUMBERS\n" + b"x\n" * 1_500 + b"1")
    assert (cut.status_code, cut.json()["report"]["faults"][-1]["message"]) == (400, "Cut short.")
    assert post(world.api("NOORD", "reader")).status_code == 403
    numbers.meanwhile = raising(MemoryError)
    with pytest.raises(MemoryError):
        post(noord)
    assert (world.rows(noord, "files")[0]["status"], numbers.staged, numbers.published) == ("refused", {}, [])
    numbers.meanwhile = lambda file: None
    assert post(noord).json()["status"] == "loaded"


@pytest.mark.django_db(transaction=True)
def test_of_the_same_file_sent_at_once_one_is_loaded(clock, numbers, monkeypatch):
    clients, look = [world.api("TSO"), world.api("TSO", "spoc")], loading._earlier_copy

    def look_slowly(*key):
        found = look(*key)
        time.sleep(0.2)
        return found

    monkeypatch.setattr(loading, "_earlier_copy", look_slowly)
    in_threads(*(lambda client=client: post(client) for client in clients))
    loaded, repeat = InboxFile._base_manager.order_by("status")
    assert (loaded.status, repeat.status, repeat.same_as, len(numbers.published)) == ("loaded", "unchanged", loaded, 1)


PARTLY = b"NUMBERS\n5\n1.000\nEND"


def test_a_file_that_was_loaded_in_part_is_a_repeat_until_more_of_it_can_be_read(fleet, numbers):
    noord = world.api("NOORD")
    first, again = post(noord, PARTLY).json(), post(noord, PARTLY).json()
    assert (again["status"], again["same_as"], again["refused_parts"]) == ("unchanged", first["id"], 1)
    numbers.upgrade()
    whole, last = post(noord, PARTLY).json(), post(noord, PARTLY).json()
    assert (whole["status"], whole["refused_parts"], last["same_as"]) == ("loaded", 0, whole["id"])
    assert [own for _, own in numbers.published] == [[5], [5, 1000]]


def test_after_an_upgrade_the_page_loads_the_rest_of_a_file(fleet, numbers):
    noord = world.portal("NOORD")
    press(noord, send(noord, PARTLY), "load")
    numbers.upgrade()
    assert press(noord, send(noord, PARTLY), "load").status == "loaded"
    assert numbers.published[-1][1] == [5, 1000]
