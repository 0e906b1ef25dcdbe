import re

import pytest
from playwright.sync_api import expect

from tests.browser.people import sign_in_first_time
from tests.commands.installation import Installation, eventually
from tests.notifications.servers import MailServer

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
