import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client, RequestFactory

from accounts import tasks
from accounts.models import Failure, User
from accounts.throttling import client_address
from core.scope import unscoped
from tests import world
from tests.accounts.actions import EMAIL, give_code, give_password, is_signed_in, signs_in, texted_code
from tests.core.notifications.actions import queued
from tests.sweeps.leaks import everything_stored


@pytest.fixture(autouse=True)
def user(empty):
    return world.user("TSO")


def at(number):
    return Client(REMOTE_ADDR=f"192.0.2.{number}")


def guess(number, times=1, email=EMAIL):
    return [give_password("wrong", email, at(number)).answer.status_code for _ in range(times)]


def gets_in(client):
    return give_password(client=client).answer.status_code == 302 and give_code(client)


def seen(answer):
    text = re.sub(r'value="[^"]*"', "", answer.text)
    return answer.status_code, answer.get("Location"), text, set(answer.cookies)


def test_five_failures_lock_their_source_out_for_ten_minutes_and_no_other(clock):
    assert guess(1, 6) == [200] * 5 + [429]
    held = give_password(client=at(1)).answer
    assert (held.status_code, 590 < int(held["Retry-After"]) <= 600) == (429, True)
    assert gets_in(at(2)) and world.user("TSO").is_locked
    assert give_password(email=world.user("TSO", "admin").email, client=at(1)).answer.status_code == 302
    clock.shift(timedelta(minutes=10))
    assert not world.user("TSO").is_locked and gets_in(at(1))


def test_wrong_codes_count_with_wrong_passwords_and_a_sign_in_forgives_them():
    guess(1, 4)
    assert gets_in(at(1))
    guess(1, 3)
    client, code = give_password(client=at(1)), texted_code()
    assert not give_code(client, "x") and not give_code(client, "x")
    assert not give_code(client, code) and client.answer.status_code == 429


def test_an_address_that_nobody_has_is_locked_alike_and_is_not_stored():
    assert guess(1, 6, "nobody@tso.example") == guess(1, 6)
    stored = str(everything_stored())
    assert "nobody@" not in stored and "192.0.2.1" not in stored


def test_the_owner_is_told_once_a_day(clock):
    guess(1, 5), guess(2, 5)
    assert [each.address for each in queued(subject__contains="Failed sign-ins")] == [EMAIL]
    clock.shift(timedelta(hours=25))
    guess(1, 5)
    assert len(queued(subject__contains="Failed sign-ins")) == 2


def test_a_browser_that_has_signed_in_is_not_locked_out_with_its_ip_address():
    own = at(1)
    assert gets_in(own)
    own.post("/sign-out/")
    for number in range(4):
        guess(1, 5, f"{number}@tso.example" if number else EMAIL)
    assert not gets_in(at(1)) and gets_in(own)
    own.post("/sign-out/")
    assert [give_password("wrong", client=own).answer.status_code for _ in range(6)] == [200] * 5 + [429]


def test_a_browser_is_known_only_for_its_own_user_and_password(user):
    own = at(1)
    assert gets_in(own)
    own.post("/sign-out/")
    admin = world.user("TSO", "admin")
    own.cookies[f"known{admin.pk}"] = own.cookies[f"known{user.pk}"].value
    guess(1, 5, admin.email), guess(1, 5)
    assert give_password(email=admin.email, client=own).answer.status_code == 429
    with unscoped():
        User.objects.update(epoch=1)
    assert give_password(client=own).answer.status_code == 429


def test_after_twenty_guesses_from_anywhere_no_answer_tells_a_right_password_and_the_owner_still_gets_in(clock):
    for email in (EMAIL, "nobody@tso.example"):
        assert [guess(number, 1, email)[0] for number in range(21)] == [200] * 20 + [302]

    def all_that_is_seen(number, password, email=EMAIL):
        client = give_password(password, email, at(number))
        answers = [client.answer, client.get("/sign-in/code/"), client.post("/sign-in/code/", {"again": 1})]
        answers += [client.post("/sign-in/code/", {"again": 1}, follow=True)]
        answers += [client.post("/sign-in/code/", {"code": "x"}) for _ in range(5)]
        assert answers[-1].status_code == 429 and not is_signed_in(client)
        return list(map(seen, answers))

    wrong = all_that_is_seen(101, "wrong")
    assert queued(medium="sms") == []
    assert wrong == all_that_is_seen(102, world.PASSWORD) == all_that_is_seen(103, "wrong", "nobody@tso.example")
    assert gets_in(at(104))
    clock.shift(timedelta(hours=24))
    assert guess(105) == [200]


def test_a_right_code_is_of_no_use_after_a_wrong_password():
    for number in range(20):
        guess(number)
    give_password(client=at(100))
    assert not give_code(give_password("wrong", client=at(101)), texted_code())


def test_codes_without_the_password_cannot_keep_the_owner_out():
    for number in range(40):
        give_code(give_password("wrong", client=at(number)), "x")
    assert gets_in(at(100))


def test_who_has_the_password_gets_fifteen_tries_at_the_code_a_day_from_all_sources(clock):
    own = at(9)
    assert gets_in(own)
    own.post("/sign-out/")
    for number in range(5):
        client = give_password(client=at(number))
        assert not any(give_code(client, "x") for _ in range(3))
    clock.shift(timedelta(hours=23))
    assert not gets_in(at(6)) and gets_in(own)
    clock.shift(timedelta(hours=1))
    assert gets_in(at(6))


def test_wrong_passwords_under_my_account_are_limited_too(clock):
    def errors(password):
        return world.portal("TSO").post("/account/app/remove/", {"old_password": password}).text

    assert all("not right" in errors("wrong") for _ in range(5))
    assert "Too many" in errors(world.PASSWORD) and signs_in()
    clock.shift(timedelta(minutes=10))
    assert errors(world.PASSWORD) == ""


def test_the_database_alone_holds_the_count_and_for_a_day(clock):
    guess(1, 5)
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM accounts_failure")
    assert guess(1) == [200]
    for hours, left in ((23, 1), (1, 0)):
        clock.shift(timedelta(hours=hours))
        tasks.forget_failed_sign_ins()
        with unscoped():
            assert Failure.objects.count() == left


@pytest.mark.parametrize(
    ("forwarded", "address"),
    [
        ("198.51.100.1, 192.0.2.7:50123", "192.0.2.7"),
        ("[2001:db8:1:2::7]:50123", "2001:db8:1:2::/64"),
        ("[2001:db8:1:2::7]", "2001:db8:1:2::/64"),
        ("2001:db8:1:2::7:50123", "2001:db8:1:2::/64"),
        ("2001:db8:1:2:3:4:5:6:443", "2001:db8:1:2::/64"),
        ("[::ffff:192.0.2.7]:50123", "192.0.2.7"),
        ("unknown", "127.0.0.1"),
    ],
)
def test_a_forwarded_address_counts_without_its_port(settings, forwarded, address):
    settings.BEHIND_TLS = True
    assert client_address(RequestFactory().get("/", HTTP_X_FORWARDED_FOR=forwarded)) == address
