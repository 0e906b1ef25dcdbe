from core.notifications.models import Outgoing
from core.notifications.transports.mail import compose
from core.scope import unscoped
from tests import world
from tests.compliance.planning.test_feed import link
from tests.pages import text_of


def test_no_mail_invitation_feed_or_notice_shows_a_stand_in_serial_number(desk, client):
    world.load({"meters": "station,line,serial,installed_on\n102,2,,2001-05-14"})
    plan = desk.plan(work={"station": "102", "kind": "meter_control", "serial": "?102-2-2001-05-14"})
    notice = desk.step("NOORD", plan, "accept")["notice"]
    texts = {page: text_of(world.portal("NOORD").get(page)) for page in (f"/notices/{notice}/", "/notices/")}
    texts["feed"] = client.get(link()).text
    with unscoped():
        for mail in Outgoing.objects.filter(address__contains="@"):
            parts = (each for each in compose(mail).message().walk() if each.get_content_maintype() == "text")
            texts[f"{mail.address}: {mail.subject}"] = " ".join(
                each.get_payload(decode=True).decode() for each in parts
            )
    texts = {name: text.replace("\r\n ", "") for name, text in texts.items()}
    assert {name: text for name, text in texts.items() if "?102-" in name + text} == {}
    assert sum("nknown meter" in text for text in texts.values()) >= 4
