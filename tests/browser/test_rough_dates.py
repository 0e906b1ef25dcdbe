import pytest
from playwright.sync_api import expect

from tests import world
from tests.browser import checks
from tests.compliance.history.conftest import DEPARTMENT

pytestmark = pytest.mark.browser


def test_a_rough_date_is_sharpened_from_the_list_with_the_calendar(sign_in):
    world.load(DEPARTMENT)
    page = sign_in("TSO")
    page.goto("/missing/")
    page.get_by_role("link", name="Dates to sharpen").click()
    page.get_by_role("row").filter(has_text="ca. 1999").get_by_role("link", name="Sharpen").click()
    expect(page.get_by_label("Placed on")).to_have_value("ca. 1999")
    assert checks.keyboard(page, "main") == []
    page.get_by_label("Calendar").first.fill("1999-11-08")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", name="Dates to sharpen")).to_be_visible()
    assert world.due(world.api("TSO"), "41007")["meter_control", "M-21"] == "2029-11-08"
