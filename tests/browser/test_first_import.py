import json
from datetime import date

import pytest
from playwright.sync_api import expect

from common.messages import Translator
from tests import world
from tests.paths import CASES

pytestmark = pytest.mark.browser


def test_an_uploaded_spreadsheet_gives_the_expected_due_dates(sign_in):
    page = sign_in("TSO", "admin")
    page.set_input_files("[name=file]", CASES / "flat" / "excel-nl.csv")
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.locator("main")).to_contain_text("nothing has changed yet")
    expect(page.locator("main")).to_contain_text("Chênée")
    page.get_by_role("button", name="Load this file").click()
    expect(page.get_by_role("link", name="Compliance rate")).to_contain_text("50.0%")

    page.locator("#menu").get_by_role("link", name="Compliance").click()
    expect(page.locator("tbody tr")).to_have_count(5)
    cells = [row.locator("td").all_inner_texts() for row in page.locator("tbody tr").all()]
    stations = json.loads((CASES / "flat" / "expected.json").read_text())["stations"]
    assert {(row[2], row[6], row[0]) for row in cells} == {
        (each["station"], own["serial"] or "", Translator(local=True).value(date.fromisoformat(own["due"])))
        for each in stations
        for own in each["obligations"]
    }


def test_on_a_phone_a_swap_makes_an_overdue_station_compliant(sign_in):
    world.load(world.FLEET)
    page = sign_in("NOORD", width=390)
    page.get_by_role("button", name="Menu").click()
    page.locator("#menu").get_by_role("link", name="Stations").click()
    page.get_by_role("link", name="102").click()
    expect(page.locator("h1")).to_contain_text("Overdue")
    page.get_by_role("link", name="Swap").click()
    page.get_by_label("Serial number of the meter").fill("N-SPARE")
    page.get_by_role("button", name="Swap the meter").click()
    expect(page.locator("h1")).to_contain_text("OK")
    expect(page.locator("#due")).to_contain_text("25 Dec 2041")
