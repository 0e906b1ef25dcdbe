"""From a changed share of two lines to a correction that both parties approve, with the spec's figures."""

import re

import pytest
from playwright.sync_api import expect

from tests import world
from tests.browser.test_failed_check import click, downloaded, fill
from tests.compliance.energy.actions import measure

pytestmark = pytest.mark.browser

# The correction is 30,000 × (1 / 0.987 − 1) = 395.137 kWh in each of 240 hours.
STEP, RAMP = "94,833", "47,210"


def test_a_drift_is_flagged_confirmed_traced_to_a_meter_and_corrected(sign_in):
    world.load(world.FLEET)
    # Line 2 carries 0.987 of what line 1 does. On gas days 1 to 10 December, meter 1 counts 1.3% too little.
    days = [24_000 + 1_000 * (day * 5 % 13) for day in range(91)]
    hours = [days[min(hour // 24, 90)] for hour in range(91 * 24 + 1)]  # one day in October has 25
    measure("2026-09-01", "2026-11-30", line="1", KWH=hours)
    measure("2026-09-01", "2026-11-30", line="2", KWH=[each * 987 // 1_000 for each in hours])
    for line in "12":
        measure("2026-12-01", "2026-12-10", line=line, KWH=30_000)
    tso, dso = sign_in("TSO"), sign_in("NOORD", width=390)

    tso.goto("/metering/flags/")
    tso.locator("tbody tr", has_text="ratio").get_by_role("link", name=re.compile("share", re.I)).click()
    expect(tso.locator("main")).to_contain_text(re.compile(r"changed by [-−]1\.30?% since gas day 1.Dec.2026"))
    expect(tso.locator("main .scrolls svg")).to_be_visible()
    expect(tso.get_by_role("link", name="Plan a series check")).to_be_visible()

    # 7,896 is 1.3% below 8,000, and 8,000 is 1.32% above 7,896.
    tso.locator("h1").get_by_role("link").click()
    click(tso, "Record a series check")
    fill(tso, date="2026-12-10", volume_a="7896", volume_b="8000")
    expect(tso.locator("#preview")).to_contain_text("Failed: the meters are 1.32% apart")
    click(tso, "Save")
    case_page = tso.url

    dso.goto(case_page)
    dso.locator("#case article", has_text="N-1").get_by_role("link", name="Swap").click()
    fill(dso, installed_on="2026-12-11", serial="N-SPARE")
    click(dso, "Swap the meter")
    dso.locator("#case").get_by_role("link", name="N-1", exact=True).first.click()
    click(dso, "Record a control")
    click(dso, "Test points")
    fill(dso, date="2026-12-20", kind="revision", outcome="pass", bench="Flow lab", accredited="yes", qmax="1000")
    fill(dso, as_found="250; -1.3\n700; -1.3", as_left="250; 0.1\n700; 0")
    click(dso, "Save")
    expect(dso.get_by_role("link", name="Correct the energy of line 1 at 101")).to_be_visible()

    dso.goto(case_page)
    click(dso, "Correct the energy of line 1 at 101")
    expect(dso.locator("main")).to_contain_text(re.compile(r"curve as found on 20.Dec.2026, whose mean is [-−]1\.30?%"))
    filled_in = [dso.input_value(f"main [name={name}]") for name in ("line", "from", "until", "shape", "error_percent")]
    assert filled_in == ["1", "2026-12-01T06:00", "2026-12-11T06:00", "step", ""]
    fill(dso, shape="ramp")
    expect(dso.locator("#preview h2")).to_have_text(f"The line counted {RAMP} kWh too little.")
    fill(dso, shape="step", remark="The main bearing was worn.")
    expect(dso.locator("#preview h2")).to_have_text(f"The line counted {STEP} kWh too little.")
    click(dso, "Save")
    expect(dso.locator("#choices tbody tr")).to_have_count(3)
    from_the_flag = dso.locator("#choices tbody tr", has_text="share changed")
    expect(from_the_flag.locator("td.number")).to_contain_text([STEP, RAMP])
    assert dso.evaluate("document.documentElement.scrollWidth") <= 390

    tso.goto(dso.url)
    for page, button in ((dso, "Approve for the DSO"), (tso, "Approve for the TSO")):
        expect(page.locator("h1")).not_to_contain_text("Approved")
        click(page, "Approve…")
        click(page, button)
    expect(tso.locator("h1")).to_contain_text("Approved")
    dso.reload()
    report = downloaded(dso, "PDF")
    for fact in (f"{STEP} kWh too little", "7,200,000", "Tso engineer", "Noord engineer", "main bearing was worn"):
        assert fact in report

    # A day has 24 × 30,000 kWh as measured, and 720,000 / 0.987 = 729,483.3 as corrected.
    click(tso, "Hourly data")
    days = tso.locator("#values tbody tr")
    expect(tso.locator("main")).to_contain_text("These values are as measured.")
    expect(days).to_contain_text(["720,000"] * 10)
    click(tso, "Show corrected values")
    expect(tso.locator("main")).to_contain_text("These values are corrected")
    expect(days).to_contain_text(["729,483"] * 10)
