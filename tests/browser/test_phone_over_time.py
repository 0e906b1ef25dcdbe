"""What a phone holds when days pass, a user goes, or the portal goes back in time."""

from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from accounts.models import User
from compliance.field.models import Delivery
from compliance.models import Attachment, Measurement, SeriesCheck
from tests import world
from tests.browser.phone import START, stored_once_with_its_photo
from tests.citygate.commands.installation import eventually
from tests.compliance.field.actions import TODAY
from tests.compliance.records.actions import post

pytestmark = pytest.mark.browser


def test_a_form_that_was_only_looked_at_keeps_neither_its_day_nor_its_meters(at_work, clock):
    phone = at_work
    phone.open_visit("101")
    phone.set_coverage(False)
    phone.press("Record a series check")
    phone.page.get_by_role("link", name="Go on later").click()
    phone.expect_unsent(0)
    phone.press("Swap", "li:has-text('N-2')")
    phone.type({"serial": "N-SPARE"})
    phone.finish()
    phone.press("Record a series check")
    expect(phone.page.locator("[name=serial_b]")).to_have_value("N-SPARE")
    expect(phone.page.locator("[name=date]")).to_have_value(TODAY)
    phone.add_photo()

    # The day is that of the first reading, and stays so overnight.
    for days in (1, 2):
        clock.move_to(world.NOON + timedelta(days))
        phone.restart()
        phone.page.goto("/my-day/")
        phone.press("Continue")
        phone.type(START)
        expect(phone.page.locator("[name=date]")).to_have_value("2026-12-26")

    phone.context.clock.set_system_time(world.NOON - timedelta(1))
    phone.page.reload()
    expect(phone.page.get_by_text("This phone’s clock is wrong")).to_be_visible()


def test_a_blocked_users_phone_drops_its_copy_and_keeps_the_readings(at_work):
    phone, page = at_work, at_work.page
    post("NOORD", "key-arrangements", {"station": "101", "arrangement": "Code 4711"})
    phone.open_visit("101")
    phone.press("Record a series check")
    phone.type(START)
    Session.objects.all().delete()
    with page.expect_response("**/my-day/revoked/") as asked:
        page.goto("/my-day/")
    assert asked.value.json() == {"revoked": False} and "Code 4711" in phone.kept()

    User._base_manager.filter(pk=world.user("TSO").pk).update(is_active=False)
    page.reload()
    eventually(lambda: "Code 4711" not in phone.kept())
    assert "250000,5" in phone.kept()


def test_a_touch_screen_takes_the_copy_unasked_and_the_admins_log_out_clears_it(phone):
    page, admin = phone.page, world.user("TSO", "admin")
    phone.context.new_cdp_session(page).send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    phone.sign_in(admin)
    page.goto("/admin/")
    eventually(lambda: "dispatchings" in phone.kept())
    page.get_by_role("button", name="Log out").click()
    page.wait_for_url(lambda url: "/sign-in/" in url)
    assert phone.kept() == "[[],[],[]]"


def test_an_entry_that_a_restore_took_away_can_be_sent_again(at_work):
    phone = at_work
    phone.open_visit("101")
    phone.record_check()
    phone.expect_stored()
    check = stored_once_with_its_photo("101")
    for model in (Attachment, Measurement, Delivery):
        model._base_manager.all().delete()
    SeriesCheck._base_manager.filter(pk=check.pk).delete()

    phone.open_my_day()
    expect(phone.page.locator("article.refused")).to_contain_text("no longer has it")
    phone.press("Send again")
    phone.expect_stored()
    assert stored_once_with_its_photo("101")
