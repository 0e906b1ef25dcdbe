"""Each way in which an edited export used to go wrong, made and mended through the pages."""

from datetime import date

import pytest
from playwright.sync_api import expect

from compliance.models import Control
from tests import world
from tests.browser import checks
from tests.core.exchange.editing import Workbook

pytestmark = pytest.mark.browser


def export(page):
    page.goto("/files/")
    with page.expect_download() as download:
        page.get_by_role("link", name="Export the register").click()
    return Workbook(download.value.path().read_bytes())


def upload(page, data, name="register.xlsx"):
    page.goto("/files/")
    page.set_input_files("[name=file]", {"name": name, "mimeType": "application/octet-stream", "buffer": bytes(data)})
    page.get_by_role("button", name="Upload and preview").click()


def choose(page, *labels):
    expect(page.locator("h1")).to_contain_text("Waiting for an answer")
    expect(page.get_by_role("button", name="Load this file")).to_have_count(0)
    assert checks.violations(page) + checks.overflow(page) == []
    for question, label in zip(page.locator(".questions fieldset").all(), labels, strict=True):
        question.get_by_label(label).check()
    page.get_by_role("button", name="Preview with these answers").click()


def load(page):
    page.get_by_role("button", name="Load this file").click()
    expect(page.locator("body")).to_contain_text("is loaded.")


def expect_due(page, station, serial, day):
    page.goto(f"/stations/{station}/due/")
    expect(page.locator("#due tr", has_text=serial).filter(has_not_text="station control")).to_contain_text(day)


def borne_by_tso():
    """NOORD's statements of the two years."""
    rows = (row for year in (2025, 2026) for row in world.rows(world.api("TSO"), "cost-statements", year=year))
    return {row["year"]: row["borne_by_tso"] for row in rows if row["dso"] == "NOORD" and row["borne_by_tso"] != "0.00"}


def test_edited_dates_correct_their_records_and_a_colleagues_work_stays(sign_in):
    world.load(world.FLEET)
    page = sign_in("TSO")
    book = export(page)
    page.goto("/stations/102/edit/")
    page.get_by_label("Name", exact=True).fill("Hotton")
    page.get_by_role("button", name="Save").click()
    book.row("controls", serial="N-3")["date"] = date(2008, 6, 1)
    book.row("series_checks", station="101")["date"] = date(2025, 11, 1)
    book.row("costs", station="101")["date"] = date(2025, 11, 1)
    book["volumes"].pop()
    upload(page, book)
    expect(page.locator("main")).to_contain_text("Deleting a row changes nothing")
    load(page)
    expect_due(page, "101", "Series check", "1 Nov 2026")
    expect_due(page, "102", "N-3", "1 Jun 2023")
    expect(page.locator("h1")).to_contain_text("Hotton")
    assert borne_by_tso() == {2025: "540.00"}
    upload(page, book)
    expect(page.locator("main")).to_contain_text("already holds everything")


def test_a_conflict_transposed_serials_and_new_names_are_settled_in_the_preview(sign_in):
    world.load(world.FLEET | {"controls": world.FLEET["controls"] + "\nN-1,2020-01-01,revision,,"})
    page = sign_in("TSO")
    book, control = export(page), world.find(Control, meter__serial="N-3").pk
    assert world.api("TSO").patch(f"/api/v1/controls/{control}/", {"date": "2013-06-01"}).status_code == 200
    book.row("controls", serial="N-3")["date"] = date(2012, 6, 1)
    book.row("stations", station="102")["station"] = "0102"
    book.row("meters", serial="N-3").update(serial="N-30", line="A")
    one, two = book.row("meters", serial="N-1"), book.row("meters", serial="N-2")
    one["serial"], two["serial"] = "N-2", "N-1"
    upload(page, book)
    expect(page.locator("legend").first).to_contain_text(
        "1 Jun 2010. In this file: 1 Jun 2012. In the register now: 1 Jun 2013."
    )
    choose(page, "Take the file’s value", "The serial numbers.")
    load(page)
    expect_due(page, "0102", "N-30", "1 Jun 2027")
    expect_due(page, "101", "N-2", "1 Jan 2050")
    expect_due(page, "101", "N-1", "1 Mar 2045")


def test_on_a_phone_near_matches_in_a_list_of_ones_own_are_answered(sign_in):
    world.load(world.FLEET)
    page = sign_in("TSO", width=360)
    tables = {
        "meters": "station,line,serial,installed_on\n101,1,N-11,2015-03-01",
        "controls": "serial,date,kind\nN-3,2010-01-06,revision",
        "costs": "station,date,kind,amount,paid_by,reference\n101,2026-01-02,series_measurement,540,tso,INV-1",
    }
    upload(page, world.zipped(tables), "mine.zip")
    choose(page, "was mistyped", "the same record", "the same record")
    load(page)
    expect_due(page, "102", "N-3", "6 Jan 2025")
    expect_due(page, "101", "N-11", "1 Mar 2045")
    assert borne_by_tso() == {2026: "540.00"}
