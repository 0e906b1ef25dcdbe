"""Renews the manual's screenshots in docs/images/, from a demo that it starts for the purpose.

Some pictures are taken while following the tutorial, so the script fails when the tutorial no longer fits the portal.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs" / "images"
TUTORIAL_STATIONS = ROOT / "docs" / "start" / "fictional-stations.csv"
OWN_WORKBOOK = ROOT / "tests" / "cases" / "department" / "overzicht.xlsx"

_TIMEOUT_MS = 60_000
# Text without coloured edges compresses far better.
_CHROMIUM_ARGS = ["--disable-background-networking", "--disable-gpu", "--disable-lcd-text"]


def main() -> None:
    chromium = find_chromium()
    expect.set_options(timeout=_TIMEOUT_MS)
    with running_demo() as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=_CHROMIUM_ARGS)
        page = browser.new_page(base_url=address, locale="en-GB", viewport={"width": 1280, "height": 900})
        page.set_default_timeout(_TIMEOUT_MS)
        page.goto("/")
        sign_in(page, "Admin", "Demogas Transport")
        photograph_the_guide(page)
        follow_the_tutorial(page)


def find_chromium() -> str:
    names = "chromium-headless-shell", "chromium", "chromium-browser"
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if not path:
        sys.exit("Install Chromium, or give its path in CHROMIUM.")
    return path


@contextmanager
def running_demo() -> Iterator[str]:
    """Runs the demo on a free port and yields its address. The demo makes and removes its own temporary data folder."""
    command = [sys.executable, str(ROOT / "manage.py"), "demo", "--bind", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
        try:
            address = re.search(r"http://[\d.:]+", demo.stdout.readline() if demo.stdout else "")
            if not address:
                sys.exit("The demo did not start.")
            yield address[0]
        finally:
            demo.terminate()


def photograph_the_guide(page: Page) -> None:
    """Takes the pictures that show the demo's own data."""
    save(page, "dashboard", height=720, with_menu=True)

    page.goto("/due/")
    save(page, "due-list", height=578)

    page.goto("/planning/")
    save(page, "planning", height=840)

    page.goto("/planning/board/?weeks=2")
    save(page, "planning-board", height=760)

    page.goto("/incidents/board/")
    save(page, "live-board", height=545)

    page.goto("/metering/stations/50133/")
    save(page, "hourly-data", height=755)

    page.goto("/corrections/1/")
    expect(page.locator("h1")).to_contain_text("Approved")
    save(page, "correction", height=860)

    page.goto("/proposals/")
    page.get_by_role("row").filter(has_text="Series set-up").get_by_role("link", name="Series set-up").click()
    save(page, "proposal", height=760)

    page.goto("/cost-statements/?dso=HEIDE")
    page.locator("tbody").get_by_role("link").first.click()
    save(page, "cost-statement", height=600)

    page.goto("/warnings/")
    click(page, "Drift")
    save(page, "drift", height=560)

    page.goto("/files/")
    page.set_input_files("[name=file]", OWN_WORKBOOK)
    click(page, "Upload and preview")
    save(page, "mapping", height=860)
    click(page, "Discard")


def follow_the_tutorial(page: Page) -> None:
    """Does what docs/start/tutorial.md says, and checks what it promises."""
    heading, content = page.locator("h1"), page.locator("main")

    page.goto("/")
    open_tab(page, "Stations", "Files")
    page.set_input_files("[name=file]", TUTORIAL_STATIONS)
    click(page, "Upload and preview")
    expect(content).to_contain_text("nothing has changed yet")
    save(page, "import-preview", height=440)
    click(page, "Load this file")

    open_station(page, "Northgate", "90001")
    expect(heading).to_contain_text("Overdue")
    save(page, "station", height=680)
    click(page, "To do")
    for due in ("2 Mar 2021", "2 Mar 2035", "2 Mar 2050"):
        expect(page.locator("#due")).to_contain_text(due)
    click(page, "Overview")

    click(page, "Record a series check")
    page.get_by_label("Volume A").fill("10000")
    page.get_by_label("Volume B").fill("10150")
    expect(content).to_contain_text("the meters are 1.50% apart")
    save(page, "series-check", height=680)
    click(page, "Save")
    expect(content).to_contain_text("What would close it")
    save(page, "case", height=645)
    click(page, "Sign and issue")
    expect(content).to_contain_text("Issuing freezes this report")
    click(page, "Sign and issue")

    open_station(page, "Southgate", "90002")
    expect(page.locator("#due")).to_contain_text("5 May 2023")
    click(page, "Swap")
    page.get_by_label("Serial number of the meter").fill("T-202")
    expect(content).to_contain_text("Effect on the due dates")
    click(page, "Swap the meter")
    expect(heading).to_contain_text("OK")

    page.get_by_role("button", name="Sign out").click()
    sign_in(page, "Engineer", "Poldernet")
    open_tab(page, "Compliance", "Answers")
    save(page, "answers", height=585)
    page.goto("/")
    report = content.get_by_role("listitem").filter(has_text="90001").get_by_role("link", name="Answer")
    report.click()
    expect(content).to_contain_text("1.50")
    click(page, "Acknowledge")
    page.goto("/")
    expect(report).to_have_count(0)

    open_station(page, "Northgate", "90001")
    expect(heading).to_contain_text("Due soon")
    click(page, "Documents")
    with page.expect_download():
        click(page, "Dossier")
    click(page, "The demo’s mail and SMS")
    expect(content).to_contain_text("90001")


def sign_in(page: Page, role: str, party: str) -> None:
    page.get_by_role("button", name=f"{role} {party}").click()
    expect(page.locator("h1")).to_contain_text("Needs me")


def open_tab(page: Page, area: str, tab: str) -> None:
    page.locator("#menu").get_by_role("link", name=area, exact=True).click()
    page.locator(".tabs").get_by_role("link", name=tab, exact=True).click()


def open_station(page: Page, name: str, code: str) -> None:
    search = page.get_by_role("banner").get_by_role("combobox")
    search.fill(name)
    search.press("Enter")
    expect(page.locator("h1")).to_contain_text(f"{code} {name}")


def click(page: Page, name: str) -> None:
    """Clicks the first link or button with exactly this name, outside the menu."""
    content = page.locator("main")
    link, button = (content.get_by_role(role, name=name, exact=True) for role in ("link", "button"))
    link.or_(button).first.click()


def save(page: Page, name: str, *, height: int, with_menu: bool = False) -> None:
    """Saves the top of the page, which includes the demo's warning that its data is fictional."""
    page.wait_for_load_state()
    page.mouse.move(0, 0)
    page.evaluate("scrollTo(0, 0)")
    box = page.locator("body" if with_menu else "main").bounding_box()
    if box is None:
        sys.exit(f"{page.url} shows nothing.")
    box["height"] = height
    page.screenshot(path=IMAGES / f"{name}.png", clip=box)
    print(f"{name}.png")


if __name__ == "__main__":
    main()
