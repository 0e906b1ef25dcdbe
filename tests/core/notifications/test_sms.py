import json
from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

import pytest

from core.notifications.delivery import drain
from tests import world
from tests.core.notifications.actions import now, post
from tests.core.notifications.servers import free_port

pytestmark = pytest.mark.usefixtures("fleet")

NUMBER = "+32470123456"
TEXT = 'Chênée "1" & {to}=2\\\n#3'


def test_the_default_request_is_json_with_a_key_against_repeats(gateway, settings):
    settings.SMS_AUTHORIZATION = "Bearer key"
    message = post(mobile=NUMBER, body=TEXT)
    drain()
    (request,) = gateway.requests
    assert (request.command, request.path, request.headers["Content-Type"]) == ("POST", "/send", "application/json")
    assert json.loads(request.body) == {"to": NUMBER, "text": TEXT, "id": str(message.uid)}
    assert (request.headers["Idempotency-Key"], request.headers["Authorization"]) == (str(message.uid), "Bearer key")


def test_a_form_with_basic_authentication_can_be_set(gateway, settings):
    settings.SMS_URL = gateway.url.replace("//", "//me:p%40ss@")
    settings.SMS_BODY = "From=citygate&To={to}&Body={text}"
    post(mobile=NUMBER, body=TEXT)
    drain()
    (request,) = gateway.requests
    assert parse_qs(request.body.decode()) == {"From": ["citygate"], "To": [NUMBER], "Body": [TEXT]}
    assert request.headers["Authorization"] == "Basic bWU6cEBzcw=="  # me:p@ss


def test_an_address_with_placeholders_is_fetched(gateway, settings):
    settings.SMS_URL = gateway.url + "/sendsms?user=me&to={to}&text={text}"
    post(mobile=NUMBER, body=TEXT)
    drain()
    (request,) = gateway.requests
    assert (request.command, parse_qs(urlsplit(request.path).query)) == (
        "GET",
        {"user": ["me"], "to": [NUMBER], "text": [TEXT]},
    )


def test_no_status_alone_makes_a_refusal_final(gateway, clock):
    message = post(mobile=NUMBER)
    statuses = (302, 400, 401, 404, 410, 413, 422, 429, 500)
    for gateway.status in statuses:
        clock.shift(timedelta(hours=1))
        drain()
        assert (now(message).state, now(message).cause[:8]) == ("waiting", f"HTTP {gateway.status}")
    assert len(gateway.requests) == len(statuses)
    gateway.status = 200
    clock.shift(timedelta(hours=1))
    drain()
    assert now(message).state == "sent"


@pytest.mark.parametrize(
    ("status", "answer", "state"),
    [
        (200, "status=0", "sent"),
        (200, "status=9 no credit", "waiting"),
        (200, "status=3 unknown number", "failed"),
        (400, "status=3 unknown number", "failed"),
        (400, "status=15 unknown sender", "waiting"),
        (500, "status=0", "waiting"),
    ],
)
def test_settings_say_what_success_and_a_bad_number_look_like(gateway, settings, status, answer, state):
    settings.SMS_SUCCESS, settings.SMS_BAD_NUMBER, gateway.status = r"status=0\b", r"status=3\b", status
    message = post(mobile=NUMBER, body=answer)  # which this gateway says back
    drain()
    assert now(message).state == state
    assert (answer in now(message).cause) == (state != "sent")


def test_a_cause_holds_neither_the_gateways_password_nor_a_secret_text(gateway, settings):
    gateway.status = 400
    echoed = post(mobile=NUMBER, body="code 1234", secret_until=world.NOON + timedelta(hours=1))
    drain()
    settings.SMS_URL = f"http://me:hunter2@127.0.0.1:{free_port()}/?key=hunter2"
    unreached = post(mobile=NUMBER)
    drain()
    assert now(echoed).cause == "HTTP 400"
    assert "127.0.0.1" in now(unreached).cause
    assert "hunter2" not in now(unreached).cause


def test_a_number_that_the_gateway_bars_does_not_keep_the_others_back(gateway, clock):
    gateway.statuses = {NUMBER: 403}
    barred, fine = post(mobile=NUMBER, urgent=True), post(mobile="+32470654321", urgent=True)
    drain()
    clock.shift(timedelta(seconds=31))
    drain()
    assert (now(barred).state, now(fine).state) == ("waiting", "sent")
