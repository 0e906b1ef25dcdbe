"""The portal's own forms of a check and a test, at a station without coverage and without a planned visit."""

import pytest
from playwright.sync_api import expect

from compliance.models import InstrumentTest
from tests import world
from tests.browser import checks
from tests.browser.phone import PASSED, stored_once_with_its_photo
from tests.compliance.field.actions import place, todays_checks
from tests.compliance.records.actions import rows

pytestmark = pytest.mark.browser

GO_ON = "Go on without coverage"


@pytest.fixture
def page(phone):
    """The TSO's engineer has no plans, and has never opened My day."""
    world.load(world.FLEET)
    phone.sign_in(world.user("TSO"))
    return phone.page


def open_form(page, address):
    page.goto(address)
    expect(page.get_by_role("button", name=GO_ON)).to_be_visible()
    page.wait_for_function("() => navigator.serviceWorker.controller")


def test_save_keeps_the_readings_and_my_day_gives_the_verdict(phone, page):
    open_form(page, "/stations/101/new/series-check/")
    page.fill("[name=volume_a]", "8000")
    page.fill("[name=volume_b]", "8010")
    expect(page.locator("#preview")).to_contain_text(PASSED)
    phone.coverage.is_on = False  # The phone believes that it has a connection.
    page.click("main .primary")
    expect(page.get_by_text("The portal does not answer")).to_be_in_viewport()
    expect(page.locator("[name=volume_b]")).to_have_value("8010")
    assert checks.overflow(page) + checks.violations(page, "main") == []

    page.get_by_text("or without readings").click()
    page.fill("[name=deviation]", "0.1")
    phone.press(GO_ON, ".buttons")
    expect(page.locator("#preview")).to_contain_text("My day does not take: Deviation")
    page.fill("[name=deviation]", "")
    phone.press(GO_ON, ".buttons")
    expect(page.locator("#my-day .verdict")).to_contain_text(PASSED)
    phone.add_photo()
    phone.finish()
    phone.set_coverage(False)
    phone.restart()
    phone.page.goto("/my-day/")
    phone.expect_unsent(1)
    phone.set_coverage(True)
    phone.expect_stored()
    assert stored_once_with_its_photo("101").meter_b.serial == "N-2"


def test_an_instruments_test_moves_to_my_day_too(phone, page):
    place("PT-1", "pressure_transmitter")
    open_form(page, f"/instruments/{rows('instruments')[0]['id']}/new/test/")
    phone.set_coverage(False)
    page.fill("[name=as_found]", "15; 15,3")
    phone.press(GO_ON, "#preview")
    expect(page.locator("#my-day .verdict")).to_contain_text("Failed: the largest error is 1.961 %")
    phone.finish()
    phone.set_coverage(True)
    phone.expect_stored()
    assert world.find(InstrumentTest).verdict == "fail"


def test_the_form_is_saved_once_the_connection_is_back(phone, page):
    open_form(page, "/stations/101/new/series-check/")
    page.fill("[name=volume_a]", "8000")
    page.fill("[name=volume_b]", "8010")
    phone.set_coverage(False)
    page.click("main .primary")
    expect(page.get_by_text("There is no connection, so nothing was sent")).to_be_in_viewport()
    phone.set_coverage(True)
    # A computer without a network can still reach a portal that it runs itself.
    page.evaluate("Object.defineProperty(navigator, 'onLine', { value: false }) && 0")
    page.click("main .primary")
    expect(page.locator(".report")).to_contain_text(PASSED)
    assert len(todays_checks()) == 1
