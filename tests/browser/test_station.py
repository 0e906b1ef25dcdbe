import pytest
from playwright.sync_api import expect

from tests import world
from tests.browser import checks

pytestmark = pytest.mark.browser


def test_a_phones_first_screen_has_the_next_step_and_explains_its_terms_in_place(sign_in):
    world.load(world.FLEET)
    page = sign_in("TSO", width=360)
    page.set_viewport_size({"width": 360, "height": 640})
    page.goto("/stations/101/")
    for name in ("Record a series check", "Report an incident"):
        expect(page.get_by_role("link", name=name)).to_be_in_viewport(ratio=1)

    term = page.locator("#due").get_by_role("link", name="Series check", exact=True)
    term.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("two meters through which the same gas flows")
    assert checks.overflow(page) + checks.violations(page) == []
    page.keyboard.press("Escape")
    expect(term).to_be_focused()

    page.get_by_role("link", name="Record a series check").click()
    page.get_by_label("Volume A").fill("8000")
    page.get_by_role("link", name="Explain the terms").click()
    page.get_by_role("dialog").get_by_role("button").click()
    expect(page.get_by_label("Volume A")).to_have_value("8000")
