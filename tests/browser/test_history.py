import pytest
from playwright.sync_api import expect

from tests import world
from tests.browser import checks
from tests.compliance.lapses.sample_rows import give_rows

pytestmark = pytest.mark.browser


def test_one_search_and_one_click_tell_whether_a_station_was_ever_late(sign_in):
    world.load(world.FLEET)
    world.load({"stations": "station,name,dso,series\n103,Chênée-Sud,NOORD,no"})
    give_rows("NOORD")
    page, opened = sign_in("NOORD", "reader", width=360), []
    page.on("load", lambda loaded: opened.append(loaded.url))
    page.get_by_role("search").get_by_role("combobox").fill("chenee")
    page.get_by_role("search").get_by_role("combobox").press("Enter")
    page.get_by_role("link", name="101 Chênée", exact=True).first.click()
    answer = page.locator("#past")
    expect(answer).to_contain_text("This station was late once.")
    expect(answer).to_contain_text("Series check: due on 1 Mar 2023, done on 1 Feb 2026, 1,068 days late.")
    expect(answer).to_be_in_viewport(ratio=1)
    assert len(opened) == 2

    answer.get_by_role("link", name="Compliance history").click()
    expect(page.locator("td.year")).to_have_text([*["No records"] * 5, "On time", *["Missed"] * 3, "Late"])
    assert checks.overflow(page) + checks.violations(page) == []
    for tab in ("Lapses", "Rate per month"):
        page.get_by_role("navigation", name="Compliance history").get_by_role("link", name=tab).click()
        assert checks.overflow(page) + checks.violations(page) == []


_CUT_WORDS = """[...document.querySelectorAll('td .year-mark')].filter(mark => {
    const range = document.createRange();
    range.selectNodeContents(mark);
    return mark.scrollWidth > mark.clientWidth || range.getClientRects().length > mark.textContent.split(' ').length;
}).map(mark => mark.textContent)"""


def test_no_word_in_the_grid_is_cut_in_dutch_or_french(sign_in):
    world.load(world.FLEET)
    give_rows("NOORD")
    world.load(
        {
            "controls": "serial,date,kind,outcome\nN-3,2020-03-01,revision,fail\nN-3,2020-03-01,revision,pass",
            "volumes": "station,year,volume\n102,2022,100",
        }
    )
    for language in ("nl", "fr"):
        page = sign_in("NOORD", "reader", locale=language)
        page.goto("/history/")
        assert len(set(page.locator("td .year-mark").all_text_contents())) == 6
        for width in (360, 1300):
            page.set_viewport_size({"width": width, "height": 900})
            assert page.evaluate(_CUT_WORDS) == []
