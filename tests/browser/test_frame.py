"""What surrounds every page, by keyboard. And that the checks of a page can fail."""

import pytest
from playwright.sync_api import expect

from tests import world
from tests.browser import checks
from tests.market.switching import switch_on
from tests.market.toe.sample_rows import give_rows

pytestmark = pytest.mark.browser

PATHS = "links => links.map(a => a.pathname)"


def test_on_a_laptop_the_due_list_and_the_menu_fit(sign_in):
    world.load(world.FLEET)
    page = sign_in("TSO", "admin", 1280, "nl-BE")
    page.goto("/due/")
    assert page.locator(".card:has(> .rows)").evaluate("card => card.scrollWidth - card.clientWidth") == 0
    page.goto("/costs/")
    assert page.locator("#menu [aria-current=true], .tabs [aria-current=page]").evaluate_all(PATHS) == ["/costs/"] * 2
    assert page.locator("#menu .own").evaluate("own => own.getBoundingClientRect().bottom") < 720


def test_on_a_phone_the_cells_of_a_row_stack_and_a_long_word_stays_in_its_tile(sign_in):
    world.load(world.FLEET)
    world.api("TSO", "admin")
    page = sign_in("TSO", "admin", 360, "nl-BE")
    spills = page.locator(".tile").evaluate_all("tiles => tiles.map(each => each.scrollWidth - each.clientWidth)")
    assert set(spills) == {0}
    page.goto("/account/")
    lefts = page.locator(".rows td:visible").evaluate_all("cells => cells.map(each => each.getBoundingClientRect().x)")
    assert len(set(lefts)) == 1


def test_the_skip_link_and_the_menu_of_a_phone_work_by_keyboard(sign_in):
    page = sign_in("TSO", "admin", 360)
    press, menu = page.keyboard.press, page.locator("#menu")
    press("Tab")
    expect(page.get_by_role("link", name="Skip to the content")).to_be_in_viewport()
    press("Enter")
    press("Tab")
    expect(page.locator("main :focus")).to_have_count(1)

    page.get_by_role("button", name="Menu").press("Enter")
    press("Tab")
    press("Tab")
    expect(menu.get_by_role("link", name="Stations")).to_be_focused()
    assert checks.violations(page, "#menu") + checks.keyboard(page, "#menu") == []
    press("Escape")
    expect(page.get_by_role("button", name="Menu")).to_be_focused()

    press("Enter")
    menu.get_by_role("button", name="Sign out").press("Tab")
    expect(menu).to_be_hidden()


def test_a_click_waits_for_the_style_sheets_of_the_page_that_it_opens(sign_in):
    def late(route):
        page.wait_for_timeout(500)
        route.continue_()

    page = sign_in("TSO", "admin")
    page.route("**/citygate.css", late)
    page.locator("#menu").get_by_role("link", name="Compliance").click()
    sheets = page.evaluate(
        "[...document.styleSheets].map(each => location.pathname + ' ' + each.href.split('/').pop())"
    )
    assert "/due/ citygate.css" in sheets


def test_on_a_phone_the_open_tabs_are_in_sight(sign_in):
    page = sign_in("TSO", width=360, locale="fr-BE")
    page.goto("/history/rate/")
    for tab in (".tabs [aria-current=true]", ".subtabs [aria-current=page]"):
        expect(page.locator(tab)).to_be_in_viewport(ratio=0.99)


def test_the_checks_find_what_is_wrong(chromium):
    page = chromium.new_page(viewport={"width": 360, "height": 600})
    page.set_content("""<main style="width: 400px">
        <p><button style="outline: none">unmarked</button> <button tabindex="-1">skipped</button></p>
        <p><button style="position: relative; z-index: -1">covered</button></p>
        <p><input></p> <button style="position: absolute; top: 0; left: 0; height: 8px">early</button></main>""")
    assert checks.overflow(page) == ["wider than the screen"]
    assert "label" in [each.partition(":")[0] for each in checks.violations(page)]
    assert [each.partition(":")[0] for each in checks.keyboard(page, "main")] == [
        "no visible focus",
        "hidden while it has the focus",
        "out of order",
        "not reached by Tab",
    ]
    page.close()


def test_the_flexibility_volumes_fit_a_laptop_and_the_files_begin_on_a_phones_first_screen(sign_in):
    world.load(world.FLEET)
    switch_on()
    give_rows("NOORD")
    page = sign_in("TSO", "admin", 1280, "nl-BE")
    page.goto("/market/toe/volumes/")
    assert page.locator(".card:has(> .rows)").evaluate("card => card.scrollWidth - card.clientWidth") == 0
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto("/files/")
    expect(page.locator(".rows tbody a").first).to_be_in_viewport(ratio=1)
