import json
import re
from datetime import timedelta

import pytest
from django.utils import timezone

from core.scope import unscoped
from incidents.models import Link
from incidents.services import alerts
from tests import world
from tests.contacts.sample_rows import add_contact
from tests.incidents.actions import (
    LEAK,
    MOBILES,
    PHONES,
    UPSTREAM,
    act,
    addresses,
    after,
    deliver,
    link_to,
    outbox,
    post,
    read,
    report,
)
from tests.pages import text_of
from tests.sweeps.leaks import everything_stored


def test_three_fields_suffice_and_both_dispatchings_get_mail_and_sms_at_once(dispatchings):
    add_contact("NOORD", "maintenance")
    answer = post("NOORD").json()
    assert (answer["status"], answer["severity"], answer["awaiting"]) == ("open", "high", ["TSO", "NOORD"])
    assert answer["began_at"] == answer["detected_at"] == answer["reported_at"]
    messages = outbox()
    assert sorted(each.address for each in messages) == addresses("TSO", "NOORD")
    for each in messages:
        assert (each.urgent, each.topic) == (True, f"incident:{answer['id']}")
        assert timedelta(days=6) < each.secret_until - timezone.now() <= timedelta(days=7)
        other = "NOORD" if each.address in addresses("TSO") else "TSO"
        assert all(text in each.body for text in ("101 Chênée", "Smell of gas", PHONES[other], "/a/"))


def test_each_contact_has_their_own_language_and_link_which_is_not_stored(dispatchings):
    add_contact("NOORD", "dispatching", name="Night desk", email="night@noord.example", language="fr")
    report("NOORD")
    (night,) = outbox(address="night@noord.example")
    assert (night.language, "déc." in night.body) == ("fr", True)
    assert link_to("night@noord.example") != link_to("dispatching@noord.example") == link_to(MOBILES["NOORD"])
    with unscoped():
        assert link_to("night@noord.example").split("/")[2] not in str(list(Link.objects.values()))


@pytest.mark.parametrize(("host", "most"), [("gas.example", 260), ("x" * 350, 480)], ids=["usual", "long address"])
def test_an_sms_is_short_and_its_link_whole(dispatchings, settings, host, most):
    settings.PUBLIC_URL = f"https://{host}"
    report("NOORD", summary="w" * 200)
    (sms,) = outbox(address=MOBILES["TSO"])
    assert len(sms.body) <= most
    assert sms.body.endswith(f"https://{host}{link_to('dispatching@tso.example')}")


def test_a_summary_with_line_breaks_stays_one_line(dispatchings):
    answer = post("NOORD", summary="Leak\r\nBcc: x@else.example\u2028{link}").json()
    assert answer["summary"] == "Leak Bcc: x@else.example {link}"
    assert {each.subject.splitlines()[0].endswith(answer["summary"]) for each in outbox()} == {True}


def test_a_report_that_is_rolled_back_queues_nothing(dispatchings, monkeypatch):
    client, alert = world.api("NOORD"), alerts.alert

    def failing(*args, **kwargs):
        alert(*args, **kwargs)
        assert len(outbox()) == 4
        raise ZeroDivisionError

    monkeypatch.setattr(alerts, "alert", failing)
    before = everything_stored()
    with pytest.raises(ZeroDivisionError):
        client.post("/api/v1/incidents/", LEAK)
    assert everything_stored() == before


def test_bad_input_is_refused_at_its_field_and_nothing_is_stored(dispatchings):
    cases = [
        ("NOORD", {"station": "90201"}, "station"),
        ("NOORD", {"station": "Chên"}, "station"),
        ("NOORD", {"other_stations": ["90201"], "category": "upstream"}, "other_stations"),
        ("TSO", {"other_stations": ["90201"], "category": "station_tso"}, "other_stations"),
        ("TSO", {"other_stations": ["102"] * 500}, "other_stations"),
        ("TSO", {"other_stations": "102"}, "other_stations"),
        ("TSO", {"other_stations": ["\ud800", "\0", {}, "\u200b"]}, "other_stations"),
        ("TSO", {"summary": " \n"}, "summary"),
        ("TSO", {"summary": "x" * 201}, "summary"),
        ("TSO", {"category": "weather"}, "category"),
        ("TSO", {"detected_at": "2026-12-25T12:30"}, "detected_at"),
        ("TSO", {"began_at": "2026-12-25T11:30", "detected_at": "2026-12-25T11:00"}, "began_at"),
        ("TSO", {"severty": "low"}, "severty"),
    ]
    for party, changes, field in cases:
        body = json.dumps(LEAK | changes)
        response = world.api(party).post("/api/v1/incidents/", body, content_type="application/json")
        assert (response.status_code, list(response.json())) == (400, [field]), ascii(changes)
    assert (outbox(), world.rows(world.api("TSO"), "incidents")) == ([], [])


def test_a_station_is_named_by_number_name_or_both_but_a_shared_name_is_not_guessed(dispatchings):
    for name in ("101", "chenee", "101 Chênée"):
        assert post("NOORD", station=name, other_stations=["101", "AYE"]).json()["other_stations"] == ["102"]
    world.load({"stations": "station,name,dso,series\n103,Aye,NOORD,no"})
    assert "102 Aye, 103 Aye" in post("NOORD", station="Aye").json()["station"][0]


def test_a_retry_with_the_same_key_gives_the_same_answer_and_one_incident(dispatchings):
    first, again = post("NOORD", key="k-1"), post("NOORD", key="k-1")
    assert (again.status_code, again.json(), len(outbox())) == (201, first.json(), 4)
    assert post("NOORD", key="k-1", summary="Fire").status_code == 409
    others = [post("TSO", key="k-1"), post("NOORD", key="k-2"), post("NOORD"), post("NOORD")]
    assert len({each.json()["id"] for each in (first, *others)}) == 5


def test_a_second_submit_of_the_form_makes_one_incident_unless_it_was_changed(dispatchings):
    browser = world.portal("TSO")
    key = re.search(r'name="request_key" value="(.+?)"', browser.get("/incidents/report/").text)[1]
    form = UPSTREAM | {"request_key": key, "other_stations": "102,\n90201"}
    pages = [browser.post("/incidents/report/", form | change).url for change in ({}, {}, {"summary": "Fire"})]
    assert pages[0] == pages[1] != pages[2]
    assert [row["other_stations"] for row in world.rows(world.api("TSO"), "incidents")] == [["102", "90201"]] * 2


def test_a_party_without_a_reachable_dispatching_is_loud_and_the_next_in_line_is_told(fleet, clock):
    admin = world.portal("TSO", "admin")
    world.user("TSO", "spoc"), world.user("ZUID", "spoc"), world.user("NOORD", "spoc")
    add_contact("TSO", "dispatching")
    add_contact("NOORD", "dispatching", email="", phone=PHONES["NOORD"])
    add_contact("NOORD", "contract")
    answer = post("TSO", UPSTREAM).json()
    assert (answer["unreachable"], len(answer["warnings"])) == (["NOORD", "ZUID"], 2)
    told = ["contract@noord.example", "dispatching@tso.example", "spoc@zuid.example"]
    assert deliver(medium="email") == ["admin@tso.example", "admin@tso.example", *told]
    for page in (f"/incidents/{answer['id']}/", "/incidents/board/"):
        assert "The dispatching of Net Noord could not be told" in text_of(admin.get(page))

    add_contact("ZUID", "dispatching")
    after(clock, 15)
    assert deliver(medium="email") == [*told[:2], "dispatching@zuid.example"]
    assert read("TSO", answer["id"])["unreachable"] == ["NOORD"]


def test_the_page_counts_messages_and_is_loud_when_all_to_a_dispatching_failed(dispatchings):
    number, browser = report("NOORD"), world.portal("NOORD")

    def page():
        return text_of(browser.get(f"/incidents/{number}/"))

    deliver("failed", party__code="TSO", medium="email")
    deliver(party__code="NOORD")
    assert re.findall(r"Messages: .*? failed", page()) == [
        "Messages: 1 waiting, 0 sent, 1 failed",
        "Messages: 0 waiting, 2 sent, 0 failed",
    ]
    assert "Every message" not in page()
    deliver("failed")
    assert "Every message to Transgas has failed" in page()
    act("NOORD", number, "calls", party="TSO")
    assert "Every message" not in page()
