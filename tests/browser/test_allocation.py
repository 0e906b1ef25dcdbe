"""October under MIG 6, from the DSOs' tables to its publication."""

from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from market.processes import Edition
from tests.market.allocation import worked
from tests.market.allocation.worked import OCTOBER
from tests.market.masterdata.messages import send

pytestmark = pytest.mark.browser


def take_step(page, name):
    page.get_by_role("link", name=name).click()
    page.click("main .primary")


def test_a_month_goes_from_the_board_to_its_publication(sign_in, empty, clock, settings, tmp_path):
    settings.PARTY_FOLDERS = tmp_path / "parties"
    clock.move_to(datetime(2026, 11, 18, 12, tzinfo=UTC))
    worked.set_up(Edition.MIG6)
    worked.load_infeed(OCTOBER)
    worked.opened(OCTOBER, Edition.MIG6)
    send(worked.as_table(worked.table_lines("ZUID", OCTOBER, "0.1.0.0")), "ZUID")
    (tmp_path / "october.csv").write_bytes(worked.as_table(worked.table_lines("NOORD", OCTOBER, "0.1.0.0")).data)

    tso, dso = sign_in("TSO"), sign_in("NOORD")
    tso.goto("/market/allocation/")
    expect(tso.get_by_role("row", name="Shared")).to_contain_text("Net Noord")
    dso.goto("/files/")
    dso.set_input_files("[name=file]", tmp_path / "october.csv")
    dso.get_by_role("button", name="Upload and preview").click()
    dso.get_by_role("button", name="Load this file").click()

    tso.get_by_role("link", name="Shared").click()
    expect(tso.locator("main")).to_contain_text("1.00000000")
    expect(tso.get_by_role("img", name="Infeed against allocation")).to_be_visible()
    take_step(tso, "Accept the allocation")
    for page in (dso, sign_in("ZUID")):
        page.goto(tso.url)
        take_step(page, "Agree")
    dso.reload()
    expect(dso.locator("h1")).to_contain_text("Published")
    # 745 hours of 100 kWh, as the 24th has 25.
    expect(dso.get_by_role("row", name="AMR Consumption")).to_contain_text("74,500.00")
    expect(dso.locator("main")).not_to_contain_text("Shipper Two")
