"""Each mistake is made and mended in the browser, and the due dates are right afterwards."""

import pytest
from playwright.sync_api import expect

from tests import world
from tests.browser import checks
from tests.browser.test_failed_check import click, fill
from tests.compliance.corrections.cases import TWO_PLACES, UNKNOWN, is_sound, stock
from tests.market.switching import switch_on
from tests.stations.actions import due

pytestmark = pytest.mark.browser


@pytest.fixture
def tso(sign_in):
    world.load(world.FLEET)
    yield sign_in("TSO")
    assert is_sound()


def on_line(page, station, line, button):
    page.goto(f"/stations/{station}/")
    article = page.locator("#lines article").nth(line - 1)
    for folded in article.locator("summary").all():
        folded.click()
    article.get_by_text(button, exact=True).click()


def swap(page, station, serial, day="2026-09-01"):
    on_line(page, station, 1, "Swap")
    fill(page, serial=serial, installed_on=day)


def correct(page, station, serial, line=1):
    on_line(page, station, line, "Correct")
    fill(page, serial=serial)
    click(page, "Save")


def choose(page, kind):
    assert checks.overflow(page) + checks.violations(page) == []
    page.check(f"[name=correction][value={kind}]")
    click(page, "Save")
    expect(page.locator(".notice.success")).to_have_text("Saved.")


def remove(page):
    click(page, "Remove from the register")
    fill(page, reason="Entered by mistake")
    assert checks.overflow(page) + checks.violations(page) == []
    click(page, "Remove from the register")
    expect(page.locator(".notice.success")).to_have_text("Removed from the register.")


def test_a_mistyped_serial_of_a_meter_that_stood_in_two_places_is_renamed(tso):
    world.load(TWO_PLACES)
    correct(tso, "104", "M-01")
    expect(tso.locator("[name=correction]:checked")).to_have_count(0)
    expect(tso.locator("#replace")).to_contain_text("1 Jan 2041")
    choose(tso, "rename")
    expect(tso.locator("h1")).to_contain_text("Overdue")
    assert due("104") == {"M-01": "2015-01-01", "corrective M-01": "2026-05-30"}


def test_an_unknown_meter_is_merged_with_its_record_in_stock(tso, sign_in):
    world.load(UNKNOWN)
    correct(dso := sign_in("NOORD", width=360), "103", "U-1")
    choose(dso, "merge")
    click(dso, "To do")
    expect(dso.locator("#due")).to_contain_text("1 May 2035")
    assert list(stock("NOORD")) == ["N-SPARE"]


def test_a_swap_that_named_the_wrong_spare_is_corrected(tso):
    swap(tso, "102", "ZUID-SPARE")
    click(tso, "Swap the meter")
    correct(tso, "102", "N-9")
    choose(tso, "replace")
    assert due("102") == {"N-9": "2041-09-01"}
    assert stock()["ZUID-SPARE"] == "ZUID"


def test_two_transposed_serials_are_exchanged(tso, sign_in):
    world.load({"controls": "serial,date,kind,accredited\nN-1,2020-03-01,revision,yes"})
    correct(phone := sign_in("TSO", width=360), "101", "N-2")
    choose(phone, "exchange")
    expect(phone.locator("#lines article .code")).to_have_text(["N-2", "N-1"])
    assert (due("101")["N-1"], due("101")["N-2"]) == ("2050-03-01", "2045-03-01")


def test_a_swap_in_2080_is_questioned_and_undone(tso):
    swap(tso, "101", "ZUID-SPARE", "2080-09-01")
    click(tso, "Swap the meter")
    expect(tso.locator(".field.invalid")).to_contain_text("more than 2 years ahead")
    tso.check("[name=confirmed]")
    click(tso, "Swap the meter")
    on_line(tso, "101", 1, "Undo the swap")
    click(tso, "Undo the swap")
    expect(tso.locator(".notice.success")).to_have_text("The swap is undone.")
    assert world.due(world.api("TSO"), "101", as_of="2081-01-01")["meter_control", "N-1"] == "2045-03-01"
    assert stock()["ZUID-SPARE"] == "ZUID"


def test_a_dso_undoes_its_swap_with_the_cost(tso, sign_in):
    swap(dso := sign_in("NOORD", width=360), "102", "N-9")
    click(dso, "Cost of the replacement")
    fill(dso, amount="18000", paid_by="dso")
    click(dso, "Swap the meter")
    on_line(dso, "102", 1, "Undo the swap")
    expect(dso.locator("#goes")).to_contain_text("Cost: 102 · 2026-09-01")
    assert checks.overflow(dso) + checks.violations(dso) == []
    click(dso, "Undo the swap")
    expect(dso.locator("#due")).to_contain_text("1 Jun 2025")
    assert list(stock("NOORD")) == ["N-SPARE"]


def test_a_meter_built_after_it_was_placed_is_questioned(tso):
    on_line(tso, "102", 1, "Correct")
    fill(tso, year_built="2019")
    click(tso, "Save")
    expect(tso.locator(".field.invalid")).to_contain_text("would be built in 2019")
    fill(tso, year_built="1999")
    click(tso, "Save")
    expect(tso.locator("#due")).to_contain_text("1 Jun 2025")


def test_a_mistaken_line_meter_and_station_are_removed(tso):
    world.load({"meters": "station,line,serial,installed_on\n101,3,X-1,2020-01-01\n101,4,X-2,2021-01-01"})
    assert due("101")["series_check"] == "2021-01-01"
    on_line(tso, "101", 3, "Edit")
    remove(tso)
    assert due("101")["series_check"] == "2022-01-01"
    on_line(tso, "101", 3, "X-2")
    click(tso, "Edit")
    remove(tso)
    assert due("101")["series_check"] == "2027-02-01"
    tso.goto("/stations/102/details/")
    click(tso, "Edit")
    remove(tso)
    tso.goto("/audit/?type=stations.station&action=delete")
    expect(tso.locator("tbody")).to_contain_text("Reason: Entered by mistake")
    assert due("102") == {}


def test_a_mistaken_market_party_is_removed(tso):
    switch_on()
    tso.goto("/market/parties/add/")
    fill(tso, gln="2000000001012", role="shipper", name="Shipper Won")
    click(tso, "Save")
    click(tso, "Edit")
    remove(tso)
    expect(tso.locator("main")).not_to_contain_text("Shipper Won")
