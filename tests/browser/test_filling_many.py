"""A column from a spreadsheet is pasted down the table of missing facts."""

import pytest
from playwright.sync_api import expect

from tests import world
from tests.browser import checks
from tests.browser.test_failed_check import click
from tests.compliance.test_filling_many import GAPS

pytestmark = pytest.mark.browser

_PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


@pytest.mark.parametrize("width", [1300, 360])
def test_pasted_cells_and_one_value_for_all_ticked_rows_are_saved(sign_in, width):
    world.load(world.FLEET)
    world.load(GAPS)
    page = sign_in("TSO", width=width)
    page.goto("/missing/?dso=NOORD")
    click(page, "Fill in many at once")
    first = page.get_by_label("Placed on: 201 G-1")
    first.evaluate(_PASTE, "1\n2\n3\n")
    expect(page.get_by_text("Nothing was pasted")).to_be_visible()
    first.evaluate(_PASTE, "15/03/2014\t\r\n\t20016\r\n")
    click(page, "Save")
    year = page.get_by_label("Year of construction: 202 G-2")
    expect(year).to_be_focused()
    assert checks.overflow(page) + checks.violations(page) == []
    year.fill("2016")
    click(page, "Save")
    expect(page.get_by_text("Rows saved: 2")).to_be_visible()
    assert world.due(world.api("TSO"), "201")["meter_control", "G-1"] == "2029-03-15"

    click(page, "Operator (3)")
    click(page, "Tick or untick all")
    page.fill("[name=all-operator]", "DSO")
    click(page, "Save")
    expect(page.get_by_text("Rows saved: 3")).to_be_visible()
