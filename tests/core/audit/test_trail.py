import hashlib
import json
from datetime import datetime, timedelta

import pytest
from django.db import transaction

from accounts.people.models import Review
from core.audit.models import AuditEntry, PersonalValue
from core.audit.sealing import breaks_in_chain, seal_waiting
from core.models import Tracked
from core.scope import unscoped
from tests import world
from tests.sweeps.leaks import everything_stored, project_models


def entries():
    return everything_stored()["parties.AuditEntry"]


@pytest.fixture
def sealed(fleet):
    world.user("NOORD")
    seal_waiting()
    with unscoped():
        yield


def test_every_stored_fact_has_the_entry_that_created_it(fleet):
    world.api("NOORD")
    stored = everything_stored()
    facts = {
        (model._meta.label_lower, row["id"])
        for model in project_models()
        if issubclass(model, Tracked) and model is not Review  # its first day follows from the party's first user
        for row in stored[model._meta.label]
    }
    assert {(each["subject_type"], each["subject_id"]) for each in entries() if each["action"] == "create"} == facts


def test_an_entry_says_who_when_through_what_and_the_old_and_new_values(fleet):
    noord = world.api("NOORD")
    cost = {"station": "102", "date": "2026-03-01", "kind": "revision", "amount": "10.50", "paid_by": "dso"}
    url = f"/api/v1/costs/{noord.post('/api/v1/costs/', cost).json()['id']}/"
    noord.patch(url, {"amount": "12.25", "paid_by": "dso"})
    world.portal("NOORD", "spoc").post(f"{url.removeprefix('/api/v1')}delete/")
    deleted, changed, created = [row for row in world.rows(noord, "audit") if row["type"] == "compliance.cost"][:3]
    assert (created["action"], created["changes"]["date"]) == ("create", [None, "2026-03-01"])
    assert (changed["action"], changed["changes"]) == ("change", {"amount": ["10.50", "12.25"]})
    assert (changed["user"], changed["party"], changed["channel"]) == ("Noord engineer", "Net Noord", "api")
    assert abs(datetime.fromisoformat(changed["at"]) - world.NOON) < timedelta(minutes=1)
    assert (deleted["action"], deleted["changes"]["amount"]) == ("delete", ["12.25", None])
    assert (deleted["user"], deleted["channel"]) == ("Noord spoc", "portal")


def test_a_refused_write_and_one_that_changes_nothing_leave_no_entry(fleet):
    noord = world.api("NOORD")
    before = everything_stored()
    # That two meters would stand on one line is found only after the rows are written.
    overlap = {"station": "101", "line": "1", "serial": "N-9", "installed_on": "2020-01-01"}
    assert noord.post("/api/v1/meters/", overlap).status_code == 400
    assert noord.patch("/api/v1/stations/102/", {"name": "Aye"}).status_code == 200
    with transaction.atomic():
        assert noord.patch("/api/v1/stations/102/", {"name": "Other"}).status_code == 200
        transaction.set_rollback(True)
    assert everything_stored() == before


def test_personal_values_are_digests_with_a_salt_each(fleet):
    world.user("NOORD"), world.user("ZUID")
    users = [json.loads(each["changes"]) for each in entries() if each["subject_type"] == "accounts.user"]
    assert users[0]["mobile"] != users[1]["mobile"]  # the same number
    kept = world.find(PersonalValue, digest=users[0]["mobile"][1]["personal"])
    assert kept.digest == hashlib.sha256(f"{kept.salt}:+32470123456".encode()).hexdigest()
    assert not [text for text in ("470123456", "Noord engineer", "noord.example") if text in str(entries())]


def test_a_seal_is_the_documented_hash_of_the_entry_and_the_seal_before_it(sealed):
    previous = ""
    for number, each in enumerate(entries(), 1):
        names = "user_id user_party_id channel file action subject_type subject_id label topic party_id changes"
        content = [
            previous,
            number,
            f"{each['at']:%Y-%m-%dT%H:%M:%S.%f}+00:00",
            *(each[name] for name in names.split()),
        ]
        previous = hashlib.sha256(json.dumps(content, separators=(",", ":"), ensure_ascii=False).encode()).hexdigest()
        assert (each["sequence"], each["seal"]) == (number, previous)
    assert previous


def test_later_entries_wait_unsealed_and_then_extend_the_chain(sealed):
    world.user("ZUID")
    assert entries()[-1]["sequence"] is None
    assert list(breaks_in_chain()) == []
    assert (seal_waiting(), seal_waiting()) == (1, 0)
    assert entries()[-1]["sequence"] == len(entries())
    assert list(breaks_in_chain()) == []


def test_an_alteration_of_any_part_of_an_entry_is_found(sealed):
    entry = AuditEntry.objects.filter(sequence=3)
    for name, value in entry.values().get().items():
        if name not in ("id", "sequence", "seal"):
            other = value + timedelta(seconds=1) if name == "at" else "x" if isinstance(value, str) else 10**9
            entry.update(**{name: other})
            assert list(breaks_in_chain()) == ["Audit entry 3 was altered."], name
            entry.update(**{name: value})


def test_missing_entries_are_found(sealed):
    AuditEntry.objects.filter(sequence__in=(1, 2, 5, 6)).delete()
    assert list(breaks_in_chain()) == ["Audit entries 1 to 2 are missing.", "Audit entries 5 to 6 are missing."]


def test_a_personal_value_may_be_erased_but_not_altered(sealed):
    name = PersonalValue.objects.filter(value="Noord engineer")
    pk = name.get().pk
    name.update(value="Someone else")
    assert ["was altered" in each for each in breaks_in_chain()] == [True]
    PersonalValue.objects.filter(pk=pk).delete()
    assert list(breaks_in_chain()) == []
    (entry,) = [row for row in world.rows(world.api("NOORD"), "audit") if row["type"] == "accounts.user"]
    assert (entry["changes"]["name"], entry["changes"]["mobile"]) == ([None, "Erased"], [None, "+32470123456"])
