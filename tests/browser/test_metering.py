"""From an operator's file to its chart, in a browser outside Belgium. What is expected is read from the files."""

import csv
import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests import world
from tests.metering.test_review_cases import REGISTER
from tests.paths import CASES, PUBLIC

pytestmark = pytest.mark.browser

FLUVIUS = PUBLIC / "fluvius-portal-gas-hourly.csv"
DUTCH = FLUVIUS.with_name("fluvius-portal-gas-hourly-dutch.csv")
HOUR = timedelta(hours=1)
# uPlot tells nobody which plots exist, so its constructor is wrapped.
KEEP_THE_PLOT = """addEventListener("DOMContentLoaded", () => {
  if (window.uPlot) window.uPlot = new Proxy(uPlot, { construct: (Plot, given) => (window.plot = new Plot(...given)) });
})"""


@pytest.fixture
def page(sign_in, empty):
    world.load(REGISTER)
    page = sign_in("TSO")
    page.add_init_script(KEEP_THE_PLOT)
    page.context.new_cdp_session(page).send("Emulation.setTimezoneOverride", {"timezoneId": "America/New_York"})
    return page


def load(page, path):
    page.goto("/files/")
    assert page.evaluate("new Date(0).getTimezoneOffset()") == 300
    page.set_input_files("[name=file]", path)
    page.get_by_role("button", name="Upload and preview").click()
    page.get_by_role("button", name="Load this file").click()
    expect(page.locator("main")).to_contain_text("This file is loaded.")


def chart_of(page, day):
    """Each drawn series as (start, value) pairs. The total comes first."""
    expect(page.locator("#chart")).to_be_visible()
    page.evaluate("window.plot = null")
    page.fill("#from", day)
    page.fill("#to", day)
    page.select_option("#by", "hour")
    page.click("#show")
    expect(page.locator("#values")).to_have_attribute("data-here", f"?from={day}&to={day}&by=hour")
    edges, *series = page.evaluate("plot.data.map((each) => Array.from(each))")
    starts = [datetime.fromtimestamp(edge, UTC) for edge in edges]
    assert starts[-1] - starts[-2] == HOUR
    return [list(zip(starts[:-1], values[:-1], strict=True)) for values in series]


def pointed_at(page, hour, hours):
    area = page.locator(".u-over")
    area.hover(position={"x": area.bounding_box()["width"] * (hour - 0.5) / hours, "y": 20})
    return page.locator(".readout")


def hourly(start, values):
    return [(start + index * HOUR, float(value)) for index, value in enumerate(values)]


def number(text):
    return Decimal(text.replace(",", "."))


def test_the_infeed_cases_chart_across_both_clock_changes_and_their_run_is_confirmed(page):
    for month, day, hours, hour_21 in (("march", "2026-03-28", 23, "03:00"), ("october", "2026-10-24", 25, "02:00")):
        path = CASES / f"market/infeed-gcv-{month}.txt"
        written = f"{datetime.fromisoformat(day):%d%m%Y}"
        rows = [line.split(";") for line in path.read_text().splitlines() if line.startswith(written)]
        start = datetime.strptime(f"{rows[0][0]} +0100", "%d%m%Y %H:%M %z")
        one, two = ([number(cell) for cell in row[7:32] if cell] for row in rows if row[5] == "30000")
        assert len(one) == hours

        load(page, path)
        page.get_by_role("link", name="Station 1", exact=True).click()
        total = map(sum, zip(one, two, strict=True))
        assert chart_of(page, day) == [hourly(start, values) for values in (total, one, two)]
        expect(page.locator("#values tbody tr")).to_have_count(hours)
        expect(pointed_at(page, 21, hours)).to_contain_text(hour_21)
        expect(page.locator(".readout")).to_contain_text(f"Line 1: {one[20]:,}")

    # In hours 4 to 9 both lines weigh 0.5, so each meter counted twice what the file gives.
    counted = [2 * sum(line[3:9]) for line in (one, two)]
    page.locator("#menu").get_by_role("link", name="Metering").click()
    page.get_by_role("link", name="Series runs", exact=True).click()
    expect(page.locator("tbody tr")).to_have_count(2)
    run = page.locator("tbody tr", has_text="Oct")
    expect(run).to_contain_text("1.40")
    run.get_by_role("link", name="Confirm").click()
    assert [Decimal(page.input_value(f"[name=volume_{side}]")) for side in "ab"] == counted
    page.get_by_role("button", name="Confirm").click()
    for text in ("The series check is on record.", "1.40%", "Failed", "Estimate of the energy in doubt"):
        expect(page.locator("main")).to_contain_text(text)
    page.goto("/series-runs/")
    expect(page.locator("tbody tr")).to_contain_text(["Mar"])
    expect(page.locator("tbody tr")).to_have_count(1)


@pytest.mark.skipif(not FLUVIUS.exists(), reason="The real Fluvius export is not in ../shared/public.")
def test_the_real_fluvius_export_is_linked_and_charts_both_hours_of_two_oclock(page):
    rows = [row for row in csv.reader(FLUVIUS.read_text("utf-8-sig").splitlines(), delimiter=";") if row[9] == "m³"]
    first = next(index for index, row in enumerate(rows) if row[:2] == ["28/10/2023", "06:00:00"])
    assert [row[1] for row in rows[first + 19 : first + 23]] == ["01:00:00", "02:00:00", "02:00:00", "03:00:00"]
    volumes, start = [number(row[8]) for row in rows[first:]], datetime(2023, 10, 28, 4, tzinfo=UTC)

    load(page, FLUVIUS)
    page.get_by_role("link", name="Points that wait for a link").click()
    page.get_by_role("link", name="123456879123456789").click()
    page.get_by_role("link", name="Link this point").click()
    page.select_option("[name=dso]", "NOORD")
    page.get_by_role("button", name="Link this point").click()
    expect(page.locator("h1")).to_have_text("Access point 123456879123456789")

    assert chart_of(page, "2023-10-28") == [hourly(start, volumes[:25])]
    for hour, season in ((21, "summer time"), (22, "winter time")):
        expect(pointed_at(page, hour, 25)).to_contain_text(season)
        expect(page.locator("#values tbody tr").nth(hour - 1)).to_contain_text(f"02:00 ({season})")
    # That night used no gas, so it is the next morning that would show a shift of an hour.
    assert volumes[25] > 0
    assert chart_of(page, "2023-10-29") == [hourly(start + 25 * HOUR, volumes[25:49])]


@pytest.mark.skipif(not DUTCH.exists(), reason="The real Dutch Fluvius export is not in ../shared/public.")
def test_the_real_dutch_export_loads_with_all_its_energy(page):
    def shows_the_whole_file():
        for text in (r"Total in kWh\s*182\.085", r"Total in m³\s*16\.045", "Rows read: 116"):
            expect(page.locator("main")).to_contain_text(re.compile(text))

    page.goto("/files/")
    page.set_input_files("[name=file]", DUTCH)
    page.get_by_role("button", name="Upload and preview").click()
    shows_the_whole_file()
    page.get_by_role("button", name="Load this file").click()
    expect(page.locator("main")).to_contain_text("This file is loaded.")
    shows_the_whole_file()

    page.get_by_role("link", name="Points that wait for a link").click()
    page.get_by_role("link", name="123456789123456789").click()
    expect(page.locator("#chart")).to_be_visible()
    address = page.url.partition("?")[0]
    page.goto(f"{address}?from=2022-01-01&to=2022-12-31&by=hour&quantity=energy")
    expect(page.locator(".u-over")).to_be_visible()
    drawn = page.evaluate("Array.from(plot.data[1]).slice(0, -1).filter(Number.isFinite)")
    assert sum(Decimal(str(value)) for value in drawn) == Decimal("182.085")
    page.goto(f"{address}?from=2022-01-01&to=2022-01-31&by=month")
    expect(page.locator("#values tbody tr")).to_contain_text([re.compile(r"16\.045.*182\.085", re.DOTALL)])
