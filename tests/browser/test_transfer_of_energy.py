"""From a DSO's table of October's long day to the file that an FSP gets."""

import pytest
from playwright.sync_api import expect

from market.processes import Process
from tests.market.switching import switch_on
from tests.market.toe.tables import FSP, POINT_2, observations, row, table

pytestmark = pytest.mark.browser


def test_a_dso_loads_the_long_day_and_the_tso_sends_the_files(sign_in, fleet, settings, tmp_path):
    settings.PARTY_FOLDERS = tmp_path / "parties"
    switch_on(Process.TOE)
    starts = [f"25/10/2026 {hour}:{minute:02}" for hour in (0, 1, 2, *range(2, 24)) for minute in (0, 15, 30, 45)]
    rows = [row(start, index + 1) for index, start in enumerate(starts)]
    (tmp_path / "flex.csv").write_text(table(*rows, row(starts[0], 8, POINT_2, regime="pass through")))

    page = sign_in("NOORD")
    page.goto("/market/toe/months/")
    page.get_by_role("link", name="Load volumes").click()
    page.set_input_files("[name=file]", tmp_path / "flex.csv")
    page.get_by_role("button", name="Upload and preview").click()
    page.get_by_role("button", name="Load this file").click()
    page.get_by_role("link", name="Transfer of energy of 2026-10").click()
    expect(page.locator("main")).to_contain_text("Files to be made")

    tso = sign_in("TSO")
    tso.goto(page.url)
    tso.get_by_role("link", name="Make the files").click()
    tso.get_by_role("button", name="Make the files").click()
    expect(tso.locator("main")).to_contain_text("TOE01, TOE02 and TOE04 sum to the same total")
    expect(tso.get_by_role("cell", name="5,050.000")).to_have_count(3)
    expect(tso.get_by_role("link", name="TOE03-02-")).to_have_count(1)
    with tso.expect_download() as download:
        tso.get_by_role("link", name="TOE01-02-").click()
    sent = settings.PARTY_FOLDERS / f"@{FSP}/outbox" / download.value.suggested_filename
    assert sent.read_bytes() == download.value.path().read_bytes()
    assert [*observations(sent.read_bytes()).values()] == [{24 * 96 + each: f"{each}.000" for each in range(1, 101)}]
