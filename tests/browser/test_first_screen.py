"""Taps are counted from the first screen of a phone, and each target must be in view without scrolling."""

from playwright.sync_api import expect

from tests import world
from tests.browser.phone import END, START
from tests.compliance.field.actions import plan
from tests.compliance.records.actions import rows, signed_check
from tests.incidents.actions import report


def in_view(target):
    expect(target).to_be_in_viewport(ratio=1)
    return target


def test_a_technician_reaches_todays_check_form_in_two_taps(at_work):
    page = at_work.page
    page.goto("/")
    in_view(page.get_by_role("link", name="Report an incident"))
    in_view(page.get_by_role("link", name="Today’s visit")).click()
    in_view(page.get_by_role("button", name="Record a series check")).click()
    expect(page.locator("#my-day form [name=serial_a]")).to_have_value("N-1")


def test_a_dso_sees_a_reports_result_and_answers_it_in_two_taps(phone):
    world.load(world.FLEET)
    (older, _report), (newer, _report) = signed_check(), signed_check(date="2026-12-02")
    for _each in range(3):  # these come first in the list
        report("TSO", station="101")
    phone.sign_in(world.user("NOORD"))
    page = phone.page
    page.goto("/")

    in_view(page.get_by_role("link", name="Answer a report")).click()
    in_view(page.locator("form.answer").get_by_text("Passed"))
    in_view(page.get_by_role("button", name="Acknowledge")).click()
    expect(page.locator(".notice.success")).to_contain_text("Acknowledged.")
    assert [(row["series_check"], row["state"]) for row in rows("answers")] == [(newer, "acknowledged")]

    in_view(page.get_by_role("link", name="Answer a report")).click()
    in_view(page.get_by_label("Comment")).fill("Line 2 was shut.")
    in_view(page.get_by_role("button", name="Dispute")).click()
    expect(page.get_by_role("link", name="Answer a report")).to_have_count(0)
    assert [row["state"] for row in rows("answers", series_check=older)] == ["disputed"]


def test_the_phones_check_form_names_an_unknown_meter_and_sends_its_stand_in(phone):
    world.load(world.FLEET)
    meters = "station,line,serial,installed_on\n103,1,K-1,2020-01-01\n103,2,,"
    world.load({"stations": "station,name,dso,series\n103,Nameless,NOORD,yes", "meters": meters})
    plan(station="103", kind="meter_control", serial="K-1")
    phone.sign_in(world.user("TSO"))
    page = phone.page
    page.goto("/")
    page.get_by_role("link", name="Today’s visit").click()
    page.get_by_role("button", name="Record a series check").click()
    expect(page.locator("#my-day form [name=serial_b]")).to_have_value("Unknown meter on line 2")
    phone.type(START | END)
    phone.finish()
    phone.expect_stored()
    assert [row["serial_b"] for row in rows("series-checks", station="103")] == ["?103-2-"]
