import re
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.people import sign_in_first_time
from tests.citygate.commands.installation import Installation, eventually
from tests.core.notifications.servers import MailServer
from tests.incidents.actions import report, staff
from tests.operations.actions import INTERVENTION, made

pytestmark = pytest.mark.browser


def test_an_incident_reported_while_the_mail_server_is_down_reaches_both_dispatchings_once_it_is_back(
    chromium, tmp_path
):
    citygate, smtp = Installation(tmp_path, is_migrated=True), MailServer()
    citygate.environment |= {"EMAIL_URL": smtp.url, "REDIS_URL": ""}
    citygate.load_with_contacts()
    person = ("--name", "A User", "--mobile", "+32470123456", "--party", "NOORD", "--role", "engineer")
    password = citygate.run("adduser", "engineer@noord.example", *person).stdout.strip()

    def texted_code():
        eventually(lambda: list(citygate.home.glob("outbox/*.txt")))
        return re.search(r"code: (\d+)", next(citygate.home.glob("outbox/*.txt")).read_text())[1]

    with citygate.serving() as server, chromium.new_context(viewport={"width": 360, "height": 740}) as phone:
        page = phone.new_page()
        page.goto(f"{server.address}stations/101/")
        sign_in_first_time(page, "engineer@noord.example", password, texted_code)
        page.click("main >> text=Report an incident")
        page.select_option("[name=category]", "downstream")
        page.fill("[name=summary]", "Smell of gas")
        page.click("text=Report to both dispatchings")
        expect(page.get_by_text("The incident is saved.")).to_be_visible()

        eventually(lambda: citygate.sql("SELECT count(*) FROM notifications_attempt WHERE outcome = 'deferred'") != "0")
        smtp.start()
        try:
            eventually(lambda: smtp.to("dispatching@tso.example") and smtp.to("dispatching@noord.example"))
        finally:
            smtp.stop()
        (mail,) = smtp.to("dispatching@tso.example")
        assert "101 Chênée: Smell of gas" in mail["Subject"]

        with chromium.new_context() as dispatcher:
            link = dispatcher.new_page()
            link.goto(re.search(r"Acknowledge: (\S+)", mail.text)[1])
            link.click("text=Acknowledge for Transgas")
            expect(link.get_by_text("Acknowledged for Transgas")).to_be_visible()
        page.reload()
        expect(page.locator("h1 .badge")).to_have_text("Acknowledged")


@pytest.mark.parametrize("width", [360, 1300])
def test_an_open_page_says_to_telephone_when_nothing_leaves(fleet, sign_in, clock, width):
    staff()
    repair = INTERVENTION | {"starts_at": "2026-12-25 14:00", "urgent_reason": "No signal"}
    paths = f"/incidents/{report('NOORD')}/", "/incidents/board/", f"/notices/{made('NOORD', 'notices', repair)['id']}/"
    windows = [sign_in("NOORD", width=width) for _path in paths]
    for window, path in zip(windows, paths, strict=True):
        window.goto(path)
    clock.shift(timedelta(seconds=31))
    for window in windows:
        expect(window.get_by_text("The messages to Transgas have not left").first).to_be_visible()
