import re
from datetime import date

from django.test import Client
from icalendar import Calendar

from accounts.models import User
from compliance.planning.models import CalendarLink
from core.scope import unscoped
from tests import world
from tests.compliance.planning.actions import OF_ZUID, OVERDUE, plan


def link(party="NOORD", role="engineer", content="all", language="en"):
    page = world.portal(party, role).post("/account/calendar/", {"content": content}, HTTP_ACCEPT_LANGUAGE=language)
    return re.search(r"<code>http://testserver(.*?)</code>", page.content.decode())[1]


def events(address, client=None):
    response = (client or Client()).get(address)
    assert response["Content-Type"] == "text/calendar; charset=utf-8"
    return Calendar.from_ical(response.content).walk("VEVENT")


def summaries(address, client=None):
    return [str(event["summary"]) for event in events(address, client)]


def test_a_feed_has_my_work_or_all_in_my_scope_whoever_is_signed_in(fleet):
    plan("NOORD")
    plan("TSO", OVERDUE, "2027-01-20")
    plan("ZUID", OF_ZUID)
    assert summaries(link(content="mine")) == ["Series check · 101 Chênée"]
    assert summaries(link(role="reader"), world.portal("TSO")) == [
        "Series check · 101 Chênée",
        "Overdue · Meter control · 102 Aye · N-3",
    ]


def test_an_event_keeps_its_uid_when_its_plan_moves_or_the_station_is_reassessed(fleet):
    target, address = plan("NOORD"), link()
    (before,) = events(address)
    world.api("NOORD").patch(target, {"date": "2027-01-20"})
    world.load({"volumes": "station,year,volume\n101,2024,9000000"})
    (after,) = events(address)
    assert (after["uid"], after["sequence"]) == (before["uid"], before["sequence"] + 1)
    assert (after["dtstart"].dt, after["dtend"].dt) == (date(2027, 1, 20), date(2027, 1, 21))


def test_a_note_stays_text(fleet):
    note = "a;b,c\nEND:VEVENT\nBEGIN:VEVENT"
    plan("NOORD", note=note)
    (event,) = events(link())
    assert str(event["description"]).endswith(note)


def test_a_feed_speaks_the_language_in_which_its_link_was_made(fleet):
    plan("NOORD", OVERDUE)
    assert "Metercontrole" in summaries(link(language="nl"))[0]


def test_the_secret_is_shown_once_and_stored_nowhere(fleet):
    secret = link().removeprefix("/calendar/").removesuffix(".ics")
    audit = world.rows(world.api("NOORD"), "audit")
    assert "planning.calendarlink" in {entry["type"] for entry in audit}
    page = world.portal("NOORD").get("/account/calendar/").content
    assert secret not in f"{page}{audit}{vars(world.find(CalendarLink))}"


def test_a_replaced_or_revoked_link_is_dead_and_a_colleagues_is_not(fleet):
    colleagues, old, new = link(role="spoc"), link(), link()
    assert [Client().get(each).status_code for each in (old, new)] == [404, 200]
    world.portal("NOORD").post("/account/calendar/revoke/")
    assert [Client().get(each).status_code for each in (new, colleagues)] == [404, 200]


def test_a_refused_renewal_leaves_the_link_as_it_is(fleet):
    address = link()
    assert world.portal("NOORD").post("/account/calendar/", {"content": "x"}).status_code == 400
    assert Client().get(address).status_code == 200


def test_a_link_has_its_owners_present_rights(fleet):
    plan("TSO")
    address = link()
    world.load({"changes": "station,from,dso\n101,2026-12-25,ZUID"})
    assert events(address) == []
    with unscoped():
        User.objects.filter(pk=world.user("NOORD").pk).update(is_active=False)
    assert Client().get(address).status_code == 404
