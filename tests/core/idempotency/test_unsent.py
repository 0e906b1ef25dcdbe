from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

import pytest
from django.test import Client
from lxml import html

from accounts.models import User
from accounts.services.users import TERMS_VERSION
from core.idempotency.models import UnsentForm
from core.idempotency.unsent import MOST_PER_USER
from core.parties.models import Party
from core.ui import form_keys
from incidents.models import Incident
from tests import pages, world
from tests.core.idempotency.actions import LEAK, REPORT, browser, count, fields_of, filled
from tests.incidents.actions import report

pytestmark = pytest.mark.usefixtures("fleet")

TYPED = LEAK | {"severity": "low", "description": "\r\nBy the <gate> & “fence”\r\n</textarea>"}


def sent_too_late(client, url, form, **headers):
    """Where the sign-in leads on to."""
    del client.cookies["sessionid"]
    answer = client.post(url, form, headers=headers, follow=True)
    assert "Nothing was sent" in pages.text_of(answer)
    return parse_qs(urlsplit(answer.redirect_chain[0][0]).query)["next"][0]


def test_a_form_comes_back_after_signing_in_and_is_sent_only_by_a_click():
    target = sent_too_late(client := browser(), REPORT, filled(client, REPORT, **TYPED))
    page = (client := browser()).get(target)
    form = fields_of(page)
    assert "Nothing was sent" in pages.text_of(page) and "could not be put back" not in page.text
    assert {name: form[name] for name in TYPED} == TYPED | {"description": TYPED["description"].replace("\r", "")}
    assert count(Incident) == 0
    assert client.post(REPORT, form).status_code == 302
    assert (count(Incident, summary="Smell of gas"), count(UnsentForm)) == (1, 0)


def test_a_form_that_is_corrected_and_then_saved_is_no_longer_unsent():
    form = filled(client := browser(), REPORT, **LEAK | {"began_at": "2030-01-01T00:00"})
    target = sent_too_late(client, REPORT, form)
    page = (client := browser()).get(target)
    (action,) = {each for each in html.fromstring(page.text).xpath("//form/@action") if each.startswith(REPORT)}
    refused = client.post(action, fields_of(page))
    assert refused.status_code == 400
    assert html.fromstring(refused.text).xpath("//main//form[@method='post'][not(@action)]")
    assert client.post(action, fields_of(refused) | {"began_at": ""}).status_code == 302
    assert (count(Incident), count(UnsentForm)) == (1, 0)
    assert "Nothing was sent" not in pages.text_of(client.get(target))


@pytest.mark.parametrize("url", ["/account/password/", "/account/app/", "/account/app/remove/"])
def test_a_wrong_password_that_is_sent_twice_is_refused_twice(url):
    form = filled(client := browser(), url, old_password="not the password")
    assert [client.post(url, form).status_code for _time in range(2)] == [400, 400]


def test_a_form_from_before_the_present_sign_in_comes_back():
    form, client = filled(browser(), REPORT, **LEAK), browser()
    client.get("/")
    assert fields_of(client.post(REPORT, form, follow=True))["summary"] == "Smell of gas"
    assert count(Incident) == 0


def test_a_form_outlasts_new_terms():
    form = filled(client := browser(), REPORT, **LEAK)
    with world.unscoped():
        User.objects.update(terms=0)
    gate = client.post(REPORT, form, follow=True)
    page = client.post(gate.redirect_chain[-1][0], fields_of(gate) | {"version": TERMS_VERSION}, follow=True)
    assert fields_of(page)["summary"] == "Smell of gas"


def test_no_other_user_gets_it():
    form = filled(client := browser(), REPORT, **LEAK)
    target, colleague = sent_too_late(client, REPORT, form), browser("NOORD", "spoc")
    assert "Smell" not in colleague.get(target).text
    answer = colleague.post(REPORT, form)
    assert (answer.status_code, "Smell" in answer.text, count(Incident)) == (403, False, 0)


def test_a_form_with_a_password_is_not_kept():
    for url in ("/account/password/", "/account/app/"):
        client = browser()
        assert sent_too_late(client, url, filled(client, url, old_password=world.PASSWORD, code="123456")) == url
    assert count(UnsentForm) == 0


def test_strangers_store_nothing_and_a_user_only_a_few():
    key = filled(browser(), REPORT)[form_keys.FIELD]
    for wrong in ("", "x", "é", key[::-1], filled(Client(), "/sign-in/")[form_keys.FIELD]):
        assert Client().post(REPORT, LEAK | {form_keys.FIELD: wrong}).status_code == 302
    assert count(UnsentForm) == 0
    for number in range(MOST_PER_USER + 2):
        Client().post(REPORT, {form_keys.FIELD: key, "summary": f"{number}\0"})
    assert count(UnsentForm) == MOST_PER_USER


def test_it_is_gone_after_a_day_or_with_its_user(clock):
    target = sent_too_late(client := browser(), REPORT, filled(client, REPORT, **LEAK))
    clock.shift(timedelta(hours=25))
    assert "Smell" not in browser().get(target).text
    assert world.api("NOORD", "spoc").delete(f"/api/v1/users/{world.user('NOORD').pk}/").status_code == 204
    assert count(UnsentForm) == 0


def test_a_form_that_did_arrive_is_not_called_unsent():
    form = filled(client := browser(), REPORT, **LEAK)
    client.post(REPORT, form)
    del client.cookies["sessionid"]
    text = pages.text_of(client.post(REPORT, form, follow=True))
    assert "sent already" in text and "Nothing was sent" not in text


def test_a_change_made_meanwhile_is_not_undone():
    url = f"/admin/parties/party/{world.find(Party, code='NOORD').pk}/change/"
    client = browser("TSO", "admin")
    target = sent_too_late(client, url, filled(client, url, name="Typed"))
    world.api("TSO", "admin").patch("/api/v1/parties/NOORD/", {"name": "Meanwhile"})
    form = fields_of((client := browser("TSO", "admin")).get(target))
    assert form["name"] == "Typed"
    assert "Someone else changed this" in client.post(url, form).text


def test_a_button_leads_back_to_its_page():
    page = f"/incidents/{report('TSO')}/"
    form = filled(client := browser(), page)
    target = sent_too_late(client, f"{page}acknowledge/", form, Referer=f"http://testserver{page}")
    assert target.startswith(f"{page}?unsent=")


def test_what_was_typed_is_shown_when_its_form_is_gone():
    url = f"/incidents/{report('NOORD')}/note/"
    target = sent_too_late(client := browser(), url, filled(client, url, text="Valve <b>shut"))
    with world.unscoped():
        User.objects.filter(pk=world.user("NOORD").pk).update(role="reader")
    page = browser().get(target)
    assert (page.status_code, "Valve &lt;b&gt;shut" in page.text) == (403, True)
