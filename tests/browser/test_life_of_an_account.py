import json
import re

import pytest
from playwright.sync_api import expect

from core.notifications.delivery import drain
from tests import world
from tests.browser.people import sign_in_first_time

pytestmark = pytest.mark.browser


def register(page, name, email, mobile, role):
    page.goto("/users/")
    page.click("text=Register a user")
    for field, value in {"name": name, "email": email, "mobile": mobile}.items():
        page.fill(f"main [name={field}]", value)
    page.select_option("main [name=party]", "NOORD")
    page.select_option("main [name=role]", role)
    page.click("main button:text-is('Register the user')")
    expect(page.get_by_text("The user name and the password are on their way.")).to_be_visible()
    return page.url


def test_the_tso_registers_a_spoc_who_registers_an_engineer_whom_the_tso_blocks(
    sign_in, chromium, live_server, smtp, gateway
):
    world.load(world.FLEET)

    def texted(number):
        drain()
        return [sms["text"] for sms in (json.loads(each.body) for each in gateway.requests) if sms["to"] == number][-1]

    def first_sign_in(address, number):
        password, (mail,) = texted(number).split()[-1], smtp.to(address)
        assert password not in mail.text and address not in texted(number)
        page = chromium.new_context(base_url=live_server.url, locale="en-GB").new_page()
        page.goto("/")
        name = re.search(r"Your user name: (\S+)", mail.text)[1]
        sign_in_first_time(page, name, password, lambda: re.search(r"\d{6}", texted(number))[0])
        expect(page.locator("h1")).to_contain_text("Needs me")
        return page

    admin = sign_in("TSO", "admin")
    register(admin, "New SPOC", "new-spoc@noord.example", "0470 11 11 11", "spoc")
    spoc = first_sign_in("new-spoc@noord.example", "+32470111111")
    account = register(spoc, "New Engineer", "new-engineer@noord.example", "0470 22 22 22", "engineer")
    engineer = first_sign_in("new-engineer@noord.example", "+32470222222")

    engineer.goto("/account/")
    engineer.fill("main [name=name]", "script")
    engineer.click("text=Create a token")
    token = {"Authorization": f"Bearer {engineer.locator('.notice code').inner_text()}"}
    engineer.click("text=My calendar link")
    engineer.click("text=Create a link")
    feed = engineer.locator(".notice code").inner_text()
    engineer.goto("/stations/")

    def answers():
        return admin.request.get("/api/v1/stations/", headers=token).status, admin.request.get(feed).status

    assert answers() == (200, 200)
    admin.goto(account)
    admin.click("main a:text-is('Block')")
    admin.select_option("[name=ground]", "request")
    admin.click("main .primary")
    expect(admin.locator("h1 .badge")).to_have_text("Blocked")
    assert answers() == (401, 404)
    engineer.click("main a:text-is('101')")
    expect(engineer.locator("h1")).to_have_text("Sign in")
    for page in (spoc, engineer):
        page.context.close()
