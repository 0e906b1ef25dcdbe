import re
from datetime import UTC, datetime, timedelta

import pyotp
import pytest
from django.test import Client

from accounts.models import User
from accounts.services import second_factor
from accounts.services.passwords import reset_credentials, send_credentials
from core.notifications.delivery import drain
from core.scope import unscoped
from core.writing import commit
from tests import world
from tests.accounts.actions import EMAIL, give_code, give_password, is_signed_in, signs_in, texted_code
from tests.core.notifications.actions import queued
from tests.sweeps.leaks import everything_stored


@pytest.fixture
def user(empty):
    return world.user("TSO")


@pytest.fixture
def app(user, clock):
    """The authenticator app, set up, with the `recovery` codes."""
    browser = world.portal("TSO")
    app = pyotp.TOTP(re.search(r"<code>([A-Z2-7 ]+)</code>", browser.get("/account/app/").text)[1].replace(" ", ""))
    page = browser.post("/account/app/", {"old_password": world.PASSWORD, "code": app.now()})
    app.recovery, app.browser = re.findall(r"<code>([a-z2-9-]+)</code>", page.text), browser
    clock.shift(timedelta(minutes=2))
    return app


def wrong(code):
    return f"{(int(code) + 1) % 10**6:06}"


def events(action):
    rows = everything_stored()["parties.AuditEntry"]
    return [re.search(r'"(\w+)"\]', row["changes"])[1] for row in rows if row["action"] == action]


def test_the_password_alone_opens_nothing_not_even_django_admin(empty):
    world.user("TSO", "admin")
    client = give_password(email="admin@tso.example")
    assert not is_signed_in(client)
    client.post("/admin/login/", {"username": "admin@tso.example", "password": world.PASSWORD})
    assert client.get("/admin/", follow=True).request["PATH_INFO"] == "/sign-in/"
    assert give_code(client) and client.get("/admin/").status_code == 200


def test_the_code_goes_by_sms_alone_and_is_wiped_once_sent(user):
    client, code = give_password(), texted_code()
    (message,) = queued()
    assert (message.medium, message.address, message.urgent) == ("sms", "+32470123456", True)
    drain()
    assert not re.search(rf"\b{code}\b", str([queued()[0].body, queued()[0].subject, dict(client.session)]))
    assert not give_code(client, wrong(code))
    assert give_code(client, f"{code[:3]} {code[3:]}")
    assert (events("failed"), events("sign_in")) == (["code"], ["sms"])


def test_a_code_holds_for_five_minutes_in_its_own_browser_and_until_the_next(user, clock):
    client, first = give_password(), texted_code()
    assert not give_code(Client(), first)
    client.post("/sign-in/code/", {"again": "1"})
    second = texted_code()
    assert first == second or not give_code(client, first)
    clock.shift(timedelta(minutes=5, seconds=1))
    assert not give_code(client, second)


def test_half_a_sign_in_ends_with_a_reset_or_a_block(user):
    for change in ({"password": "other"}, {"is_active": False}):
        client, code = give_password(), texted_code()
        with unscoped():
            User.objects.update(**change)
            assert not give_code(client, code)
            User.objects.update(password=user.password)


def test_cancelling_ends_half_a_sign_in(user):
    client = give_password()
    client.post("/sign-in/code/", {"cancel": "1"})
    assert not give_code(client)


def test_starting_over_still_leads_to_the_page_that_was_asked_for(user):
    client = Client()
    client.post("/sign-in/", {"username": user.email, "password": world.PASSWORD, "next": "/stations/?q=a"})
    assert client.post("/sign-in/code/", {"cancel": "1"}, follow=True).context["next"] == "/stations/?q=a"


def test_at_most_ten_codes_are_sent_in_a_quarter_of_an_hour(user, clock):
    answers = [give_password().answer.status_code for _ in range(11)]
    assert (answers, len(queued())) == ([302] * 10 + [200], 10)
    clock.shift(timedelta(minutes=16))
    assert signs_in()


def test_a_refusal_is_the_same_for_an_unknown_an_expired_and_a_blocked_account(user):
    def refusal(password=world.PASSWORD, email=EMAIL):
        answer = give_password(password, email).answer
        return answer.status_code, re.sub(r'value="[^"]*"', "", answer.text), set(answer.cookies)

    seen = [refusal("wrong"), refusal(email="nobody@tso.example")]
    for state in ({"password_until": world.NOON}, {"password_until": None, "is_active": False}):
        with unscoped():
            User.objects.update(**state)
        seen.append(refusal())
    assert seen == [seen[0]] * 4
    assert "The e-mail address or the password is not right." in seen[0][1]
    assert "nobody@" not in str(everything_stored())


def test_twenty_failures_hold_an_address_back_for_ten_minutes_and_no_other(user, clock):
    for number in range(20):
        give_password("wrong", f"{number}@tso.example", HTTP_X_FORWARDED_FOR=f"192.0.2.{number}")
    held = give_password().answer
    assert (held.status_code, 590 < int(held["Retry-After"]) <= 600) == (429, True)
    assert give_password(REMOTE_ADDR="192.0.2.200").answer.status_code == 302
    clock.shift(timedelta(minutes=10))
    assert signs_in()


def test_the_codes_of_an_app_are_those_of_rfc_6238(clock):
    clock.move_to(datetime.fromtimestamp(1111111109, UTC), tick=False)
    assert second_factor.matching_time_step("GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ", "081804") == 1111111109 // 30


def test_an_app_replaces_sms_and_each_of_its_codes_works_once(app, clock):
    code, client = app.now(), give_password()
    assert queued(medium="sms") == []
    assert not give_code(client, app.at(datetime.now(UTC) + timedelta(minutes=2)))
    assert give_code(client, code)
    assert not give_code(give_password(), code)
    assert app.secret not in str(everything_stored()["parties.AuditEntry"])


def test_each_recovery_code_works_once_and_is_stored_only_as_a_digest(app):
    first = app.recovery[0]
    assert len(set(app.recovery)) == 10
    assert first not in str(everything_stored())
    assert give_code(give_password(), first.upper())
    assert not give_code(give_password(), first)
    assert "Recovery codes left: 9" in app.browser.get("/account/").text


def test_changing_the_second_factor_takes_the_password_and_a_right_code(app):
    browser = app.browser
    browser.get("/account/app/")
    assert browser.post("/account/app/", {"old_password": world.PASSWORD, "code": "12345"}).context["form"].errors
    assert browser.post("/account/app/remove/", {"old_password": "wrong"}).context["form"].errors
    assert world.find(User).authenticator == app.secret
    browser.post("/account/app/remove/", {"old_password": world.PASSWORD})
    assert signs_in() and not give_code(give_password(), app.recovery[0])
    assert len(queued(subject="Your sign-in has changed")) == 2


def test_the_name_goes_by_mail_and_the_password_by_sms_and_neither_is_left_readable(user):
    with unscoped():
        commit(send_credentials, user)
    mail, sms = queued()
    password = sms.body.split()[-1]
    assert (mail.medium, EMAIL in mail.body, password in mail.body) == ("email", True, False)
    assert (sms.medium, EMAIL in sms.body) == ("sms", False)
    drain()
    assert password not in str(everything_stored())
    assert signs_in(password)


def test_a_generated_password_must_be_changed_and_then_the_terms_accepted_before_any_page(empty):
    user = world.user("TSO", "admin")
    with unscoped():
        password = commit(reset_credentials, user).row
        User.objects.update(terms=0)
    client = give_password(password, user.email)
    give_code(client)
    for page in ("/due/", "/admin/", "/account/"):
        assert client.get(page)["Location"].startswith("/account/password/")
    assert client.post("/account/password/", {"new_password1": password, "new_password2": password}).status_code == 400
    own = {"new_password1": "a phrase of my own", "new_password2": "a phrase of my own"}
    assert client.post("/account/password/?next=/due/", own, follow=True).request["PATH_INFO"] == "/terms/"
    assert client.post("/terms/?next=/due/", {"version": "1"}, follow=True).request["PATH_INFO"] == "/due/"
    assert world.find(User).terms_at is not None


def test_a_generated_password_expires_after_72_hours(user, clock):
    with unscoped():
        password = commit(reset_credentials, user).row
    clock.shift(timedelta(hours=71, minutes=59))
    assert give_password(password).answer.status_code == 302
    clock.shift(timedelta(minutes=2))
    assert not signs_in(password)


def test_only_the_demo_has_one_click_sign_in_and_an_inbox(user, settings, client):
    assert (client.get("/demo/inbox/").status_code, is_signed_in(give_password(""))) == (404, False)
    settings.DEMO_PASSWORD, settings.DEMO_USERS = "demo", [user.pk]
    assert is_signed_in(give_password("demo"))
    assert not is_signed_in(give_password("demo", world.user("TSO", "admin").email))
    give_password()
    code = texted_code()
    drain()
    assert code in client.get("/demo/inbox/").text
