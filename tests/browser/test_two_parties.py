"""A DSO's control, disputed by the TSO, defended, corrected and accepted."""

import pytest
from playwright.sync_api import expect

from tests import world
from tests.browser.test_failed_check import click, fill
from tests.stations.actions import due, meter

pytestmark = pytest.mark.browser


def test_a_dsos_control_is_disputed_defended_corrected_and_acknowledged(sign_in):
    world.load(world.FLEET)
    tso, dso = sign_in("TSO"), sign_in("NOORD", width=360)

    dso.goto(f"/meters/{meter('N-3')}/")
    click(dso, "Record a control")
    expect(dso.locator("[name=outcome]")).to_have_value("")
    click(dso, "Test points")
    fill(dso, date="2026-10-01", kind="revision", outcome="pass", as_left="1600; 3.5")
    expect(dso.locator("#preview")).to_contain_text("Does not count: its last test points lie outside the limits")
    fill(dso, as_left="1600; 0.35")
    expect(dso.locator("#preview")).to_contain_text("1 Oct 2041")
    click(dso, "Save")
    expect(dso.locator("#answers")).to_contain_text("waits for the answer of the TSO")

    tso.reload()
    click(tso, "Answer a report")
    click(tso, "With its attachments and follow-up")
    expect(tso.get_by_role("link", name="Edit")).to_have_count(0)
    click(tso, "Dispute")
    fill(tso, comment="The certificate says recalibration.")
    click(tso, "Dispute")
    tso.goto("/")
    tso.locator(".needs li", has_text="compliant only by a disputed record: 1").get_by_role("link").click()
    expect(tso.locator("tbody")).to_contain_text("Without that, its status would be “Overdue”")

    dso.reload()
    click(dso, "Reply")
    fill(dso, comment="We will ask the bench.")
    click(dso, "Reply")
    click(dso, "Edit")
    fill(dso, kind="recalibration")
    expect(dso.locator("#preview")).to_contain_text("1 Oct 2031")
    click(dso, "Save")

    tso.goto("/answers/")
    tso.locator("tbody").get_by_role("checkbox").check()
    click(tso, "Acknowledge the ticked ones")
    click(tso, "Acknowledge")
    expect(tso.locator("tbody")).to_contain_text("Acknowledged")
    assert due("102") == {"N-3": "2031-10-01"}  # five years, without series set-up
