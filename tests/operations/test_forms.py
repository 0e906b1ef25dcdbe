import html
import re

from tests import world
from tests.operations.actions import WORKS, incident, listed, made
from tests.pages import text_of


def submit(party, address, **typed):
    """Open a form, type in some of its fields, and follow it to the next page."""
    browser = world.portal(party)
    markup = browser.get(address).content.decode().partition('class="card form"')[2]
    shown = re.findall(r'<input [^>]*name="(\w+)" value="(.*?)"', markup)
    shown += re.findall(r'<textarea name="(\w+)".*?>\n(.*?)</textarea>', markup, re.S)
    response = browser.post(address, {name: html.unescape(value) for name, value in shown} | typed, follow=True)
    assert response.redirect_chain, text_of(response)
    return response


def test_saving_a_notices_form_unchanged_keeps_its_confirmation_and_a_change_warns_of_an_overlap(parties):
    first = made("NOORD", "notices", WORKS, starts_at="2027-01-13 08:00", ends_at="2027-01-14 08:00")
    page = f"/notices/{made('NOORD', 'notices', WORKS)['id']}/"
    world.portal("TSO").post(f"{page}confirm/", {"version": "1"})
    assert "Confirmed by" in text_of(submit("NOORD", f"{page}edit/"))
    after = text_of(submit("NOORD", f"{page}edit/", ends_at="2027-01-13T09:00"))
    assert "Confirmed by" not in after and after.count(f"overlap with those of notice {first['id']}") == 1


def test_the_form_of_a_coupling_offers_the_partys_own_incidents(parties):
    own, address = incident("NOORD", "101"), "/notices/new/?kind=coupling&station=101"
    incident("ZUID", "90201")
    assert re.findall(r">#\d+ (.*?)</option>", world.portal("NOORD").get(address).content.decode()) == ["NOORD leak"]
    page = submit("NOORD", address, incident=own, other_gos="Noord 2", description="Hold the pressure")
    assert f'href="/incidents/{own}/"' in page.content.decode()


def test_an_operating_scheme_goes_from_pressures_to_a_settled_problem_in_the_portal(parties):
    page = submit("ZUID", "/stations/90201/pressures/", mop="14.7", top="16.2", mip="19.1").redirect_chain[0][0]
    submit("TSO", f"{page}set-points/", settings="Regulator 14 bar")
    submit("ZUID", f"{page}request/")
    submit("TSO", f"{page}share/")
    submit("ZUID", f"{page}problem/", problem="Too low")
    agree = f"/scheme-problems/{listed('ZUID', 'scheme-problems')[0]['id']}/agree/"
    submit("TSO", agree, solution="Raise it")
    after = text_of(submit("ZUID", agree))
    assert "Regulator 14 bar" in after and "Settled Problem Too low Solution Raise it" in after


def test_keys_a_forecast_and_an_inspection_entered_in_the_portal_show_at_their_station(parties):
    submit("NOORD", "/stations/101/keys/", arrangement="At the gatehouse")
    submit("NOORD", "/stations/101/offtake/", peak="9000")
    terms = {"title": "Anodes", "category": "cathodic_protection", "months": "12", "first_due": "2027-01-20"}
    page = submit("NOORD", "/stations/101/inspection/", **terms).redirect_chain[0][0]
    submit("NOORD", f"{page}done/")
    shown = text_of(world.portal("NOORD", "reader").get("/stations/101/operations/"))
    assert "At the gatehouse" in shown and "Anodes OK 25 Dec 2027" in shown and "2026 Given Late 9,000" in shown
