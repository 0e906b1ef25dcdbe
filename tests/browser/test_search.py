import pytest
from playwright.sync_api import expect

from tests import world
from tests.browser import checks

pytestmark = pytest.mark.browser


def test_the_search_and_a_station_field_work_by_keyboard_and_survive_a_bad_connection(sign_in):
    world.load(world.FLEET)
    page = sign_in("NOORD", "engineer", width=360)
    box, options = page.get_by_role("search").get_by_role("combobox"), page.get_by_role("listbox").get_by_role("option")
    page.keyboard.press("/")
    expect(box).to_be_focused()

    held = []
    page.route("**/search/suggestions/?q=aye", lambda route: held.append(route))
    with page.expect_request("**/search/suggestions/?q=aye"):
        page.keyboard.insert_text("aye")
    box.fill("chen")
    expect(options).to_have_text(["101 Chênée Stations", "All results"])
    held[0].fulfill(json={"suggestions": [{"label": "Late"}]})
    assert checks.overflow(page) + checks.violations(page) == []
    page.keyboard.press("Escape")
    expect(box).to_have_attribute("aria-expanded", "false")
    page.keyboard.press("ArrowDown")
    expect(options).to_have_count(2)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("101 Chênée")

    page.goto("/incidents/report/")
    station, others = page.locator("#id_station"), page.locator("#id_other_stations")
    station.fill("chen")
    options.click()
    expect(station).to_have_value("101 Chênée")
    page.locator("form details summary").click()
    others.fill("101, ay")
    expect(options).to_have_text(["102 Aye"])
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    page.keyboard.press("/")
    expect(others).to_have_value("101,\n102 Aye\n/")

    page.keyboard.press("Control+k")
    page.keyboard.insert_text("chen")
    expect(options).to_have_count(2)
    page.context.clear_cookies()
    page.keyboard.insert_text("ee")
    expect(options).to_have_count(0)
    expect(box).to_have_value("chenee")
    expect(station).to_have_value("101 Chênée")
