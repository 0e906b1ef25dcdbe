"""The dark theme and its switch, and what the frame does on a phone."""

import pytest
from playwright.sync_api import expect

from compliance.records.witness import signature_file
from tests import world
from tests.browser import checks
from tests.citygate.portal.map.actions import move
from tests.sweeps.routes import populate

pytestmark = pytest.mark.browser

# Between them these have each kind of badge, notice, field, table and chart.
PAGES = (
    "/",
    "/due/?due_from=never",
    "/due/",
    "/stations/101/",
    "/stations/101/new/series-check/",
    "/history/",
    "/planning/",
    "/planning/board/",
    "/management-report/",
    "/incidents/board/",
    "/map/",
    "/my-day/offline/",
    "/no-such-page/",
    "/admin/accounts/user/",
)
IS_DARK = "getComputedStyle(document.documentElement).colorScheme === 'dark'"
PAINTED = "canvas => canvas.toDataURL()"


def test_the_dark_theme_is_legible_and_the_switch_overrides_the_device(sign_in):
    world.load(world.FLEET)
    populate("NOORD")
    move("101", "51.0", "4.0")
    page = sign_in("TSO", "admin")
    page.emulate_media(color_scheme="dark")
    for path in PAGES:
        assert page.goto(path).status < 500
        assert (page.evaluate(IS_DARK), checks.contrast(page)) == (True, []), path

    page.goto("/new/station/")
    stored = signature_file("Witness", "M0 0L9 9").data.decode()
    page.locator("main").evaluate("(main, svg) => main.insertAdjacentHTML('beforeend', svg)", stored)
    expect(page.locator(".signature path")).to_have_css(
        "stroke", page.evaluate("getComputedStyle(document.body).color")
    )
    page.get_by_label("Name", exact=True).fill("Typed")
    page.get_by_role("button", name="Light").click()
    page.wait_for_function(f"() => !({IS_DARK})")
    expect(page.get_by_label("Name", exact=True)).to_have_value("Typed")
    page.goto("/my-day/offline/")  # which is the same for every browser
    assert not page.evaluate(IS_DARK)

    page.emulate_media(color_scheme="light")
    page.goto("/map/", wait_until="networkidle")
    in_light = page.locator("#map canvas").evaluate(PAINTED)
    page.get_by_role("button", name="Dark").click()
    page.wait_for_function(f"() => {IS_DARK}")
    assert page.locator("#map canvas").evaluate(PAINTED) != in_light
    page.emulate_media(media="print")
    assert not page.evaluate(IS_DARK)


def test_on_a_phone_the_filters_fold_and_the_header_is_one_row(sign_in):
    world.load(world.FLEET)
    page = sign_in("TSO", "admin", 360)
    page.goto("/stations/")
    assert page.locator("header.top").bounding_box()["height"] < 60
    expect(page.locator(".rows tbody tr").first).to_be_in_viewport(ratio=1)
    dso = page.locator(".filters [name=dso]")
    expect(dso).to_be_hidden()
    page.get_by_role("button", name="Filters").click()
    dso.select_option("NOORD")
    page.get_by_role("button", name="Show").first.click()
    expect(page.get_by_role("button", name="Filters (1)")).to_have_attribute("aria-expanded", "false")
    heights = page.locator(".button:visible").evaluate_all("all => all.map(each => each.offsetHeight)")
    assert min(heights) >= 44

    page.get_by_role("button", name="Language and theme").click()
    assert checks.violations(page, "#preferences") == []
    page.get_by_role("button", name="Dark").click()
    page.wait_for_function(f"() => {IS_DARK}")
