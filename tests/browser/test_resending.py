import json
import re

import pytest
from playwright.sync_api import expect

from core.notifications.delivery import drain
from incidents.models import Entry, Incident
from tests import world
from tests.core.idempotency.actions import count
from tests.incidents.actions import report

pytestmark = pytest.mark.browser


def type_a_report(page):
    page.goto("/incidents/report/")
    page.fill("main [name=station]", "101")
    page.select_option("[name=category]", "pressure")
    page.fill("[name=summary]", "Outlet at 16,2 bar")
    page.click("main summary")
    page.fill("[name=description]", "Line 1 <shut>\nLine 2 open")


def give_both_factors(page, gateway):
    page.fill("[name=username]", world.user("NOORD").email)
    page.fill("[name=password]", world.PASSWORD)
    page.click("main .primary")
    page.wait_for_selector("[name=code]")
    drain()
    page.fill("[name=code]", re.search(r"\d{6}", json.loads(gateway.requests[-1].body)["text"])[0])
    page.click("main .primary")
    page.wait_for_selector("body.signed-in")


def send_it_knowingly(page):
    expect(page.get_by_role("alert")).to_contain_text("Nothing was sent or saved, and nobody was told")
    expect(page.locator("[name=category]")).to_have_value("pressure")
    expect(page.locator("[name=description]")).to_be_visible()
    assert count(Incident) == 0
    page.click("main .primary")
    expect(page.locator("main")).to_contain_text("Outlet at 16,2 bar")
    assert world.find(Incident).description.splitlines() == ["Line 1 <shut>", "Line 2 open"]


def test_a_report_outlasts_an_expired_sign_in(sign_in, gateway):
    world.load(world.FLEET)
    type_a_report(page := sign_in("NOORD", width=360))
    page.context.clear_cookies(name="sessionid")
    page.click("main .primary")
    expect(page.get_by_text("Nothing was sent or saved, and nobody was told")).to_be_visible()
    give_both_factors(page, gateway)
    send_it_knowingly(page)


def test_a_report_outlasts_a_sign_in_in_another_tab(sign_in, gateway):
    world.load(world.FLEET)
    type_a_report(page := sign_in("NOORD"))
    page.context.clear_cookies(name="sessionid")
    (other := page.context.new_page()).goto("/")
    give_both_factors(other, gateway)
    page.click("main .primary")
    send_it_knowingly(page)


def test_after_back_the_same_note_is_a_repeat_and_an_edited_one_is_new(sign_in):
    world.load(world.FLEET)
    page = sign_in("NOORD")
    page.goto(f"/incidents/{report('NOORD')}/note/")
    for text, is_repeat in (("Valve shut", 0), ("Valve shut", 1), ("Valve open", 0)):
        page.fill("[name=text]", text)
        page.click("main .primary")
        expect(page.locator("h1")).to_contain_text("Open")
        expect(page.get_by_text("This form was sent already")).to_have_count(is_repeat)
        page.go_back()
    assert (count(Entry, text="Valve shut"), count(Entry, text="Valve open")) == (1, 1)
