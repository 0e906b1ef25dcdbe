import hashlib

import pytest
from django.core.files.storage import default_storage

from incidents.verification import damaged_attachments
from tests import world
from tests.contacts.sample_rows import add_contact
from tests.incidents.actions import LEAK, UPSTREAM, act, addresses, after, attach, deliver, outbox, read, report
from tests.sweeps.leaks import everything_stored


def kinds(party, number):
    return [entry["kind"] for entry in read(party, number, "timeline/")["results"]]


def test_only_the_party_that_did_not_report_makes_it_acknowledged_and_twice_is_harmless(dispatchings):
    for reporter, other in (("NOORD", "TSO"), ("TSO", "NOORD")):
        number = report(reporter)
        assert act(reporter, number, "acknowledge")["status"] == read(other, number)["status"] == "open"
        first = act(other, number, "acknowledge")
        assert first["status"] == read(reporter, number)["status"] == "acknowledged"
        assert act(other, number, "acknowledge") == first
        assert kinds("TSO", number) == ["reported", "acknowledged", "acknowledged"]


def test_a_logged_call_is_the_acknowledgement_of_the_dispatching_that_was_called(dispatchings, clock):
    number = report("NOORD")
    deliver()
    assert act("NOORD", number, "calls", party="TSO", name="Ann")["status"] == "acknowledged"
    tso = read("NOORD", number, "parties/")["results"][0]
    how = [tso[f"acknowledged_{name}"] for name in ("via", "name", "by")]
    assert how == ["call", "Ann", "Noord engineer (Net Noord)"]
    after(clock, 15)
    assert deliver() == addresses("NOORD")
    assert list(act("TSO", number, "calls", expect=[400], party="ZUID")) == ["party"]


def test_resolving_leaves_nobody_untold_and_closing_waits_for_both(dispatchings, clock):
    number = report("NOORD")
    act("NOORD", number, "close", expect=[409])
    act("NOORD", number, "acknowledge")
    assert act("NOORD", number, "resolve", text="Valve shut")["status"] == "resolved"
    assert [each.state for each in outbox(party__code="TSO")] == ["waiting"] * 3
    assert "Valve shut" in outbox(party__code="TSO")[-1].body
    deliver()
    after(clock, 15)
    assert "(resolved)" in outbox()[-1].subject
    assert deliver() == addresses("TSO")
    assert "Transgas" in act("NOORD", number, "close", expect=[409])["detail"]
    assert act("TSO", number, "acknowledge")["status"] == "resolved"
    assert act("NOORD", number, "close")["status"] == "closed"
    for verb in ("resolve", "close"):
        act("TSO", number, verb, expect=[409])


def test_reopening_tells_both_and_keeps_the_acknowledgement_and_the_timeline(dispatchings):
    number = report("NOORD", measures="Area cordoned off")
    act("TSO", number, "reopen", expect=[409])
    act("TSO", number, "acknowledge")
    act("TSO", number, "resolve")
    deliver()
    answer = act("NOORD", number, "reopen", text="It is back")
    assert (answer["status"], answer["resolved_at"]) == ("acknowledged", None)
    assert deliver() == addresses("TSO", "NOORD")
    assert kinds("NOORD", number) == ["reported", "measure", "acknowledged", "resolved", "reopened"]


@pytest.mark.slow
def test_for_the_tso_an_incident_is_as_far_as_the_dso_that_is_furthest_behind(dispatchings):
    number = report("TSO", UPSTREAM)
    steps = [
        ("NOORD", "acknowledge", ["open", "acknowledged", "open"]),
        ("NOORD", "resolve", ["open", "resolved", "open"]),
        ("ZUID", "acknowledge", ["acknowledged", "resolved", "acknowledged"]),
        ("NOORD", "close", ["acknowledged", "closed", "acknowledged"]),
        ("TSO", "resolve", ["resolved", "closed", "resolved"]),
        ("NOORD", "reopen", ["acknowledged", "acknowledged", "resolved"]),
    ]
    for party, verb, expected in steps:
        act(party, number, verb)
        assert [read(each, number)["status"] for each in ("TSO", "NOORD", "ZUID")] == expected, (party, verb)


def test_a_reader_changes_nothing(dispatchings):
    number, browser, program = report("NOORD"), world.portal("NOORD", "reader"), world.api("NOORD", "reader")
    before, body = everything_stored(), {"party": "TSO", "text": "x", "kind": "note"}
    for verb in ("acknowledge", "calls", "notes", "resolve", "close", "reopen"):
        assert program.post(f"/api/v1/incidents/{number}/{verb}/").status_code == 403
        assert browser.post(f"/incidents/{number}/{verb.removesuffix('s')}/", body).status_code == 403
    assert program.post("/api/v1/incidents/", LEAK).status_code == 403
    assert browser.post("/incidents/report/", LEAK).status_code == 403
    assert everything_stored() == before
    assert "Acknowledge for" not in browser.get(f"/incidents/{number}/").text


def test_an_attachment_is_checked_kept_whole_and_verified(dispatchings):
    number, content = report("NOORD"), b"%PDF-1.7 pressure log %%EOF"
    assert list(attach("NOORD", number, content=b"<html>").json()) == ["attachment"]
    assert list(attach("ZUID", number).json()) == list(attach("NOORD", 10**30).json()) == ["incident"]
    file = attach("NOORD", number, "log.pdf", content).json()
    assert attach("TSO", number, "again.pdf", content).status_code == 400
    assert world.api("TSO").get(f"/api/v1/incident-attachments/{file['id']}/content/").content == content
    assert list(damaged_attachments()) == []
    digest = hashlib.sha256(content).hexdigest()
    default_storage.delete(f"{digest[:2]}/{digest}")
    assert list(damaged_attachments()) == [f"The attachment log.pdf of incident {number} is missing or altered."]


def test_news_of_a_resolution_waits_behind_no_digest_and_reaches_a_dispatching_without_e_mail(fleet):
    add_contact("TSO", "dispatching", email="", mobile="+32470000001")
    add_contact("NOORD", "dispatching", mobile="+32470000002")
    number = report("NOORD")
    deliver()
    act("NOORD", number, "resolve")
    told = [(each.address, each.urgent) for each in outbox(state="waiting")]
    assert told == [("+32470000001", True), ("dispatching@noord.example", True)]
