import json
import logging
import re

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError, connection
from django.test import Client

from citygate import logs
from tests import world

FORGED = '\n2026-12-25 12:00:00,000 ERROR forged: a\r{"level": "forged"}\u2028b\x85c\x1b[2K\udcff'


def records(stream):
    return [json.loads(line) for line in stream.getvalue().splitlines()]


def test_each_request_has_one_line_with_its_route_and_user(fleet, log_as):
    page, api, user = world.portal("TSO"), world.api("NOORD"), world.user("TSO")
    log = log_as("json", "")
    answers = [
        page.get("/stations/101/?q=private", headers={"X-Request-ID": "chosen"}),
        api.get("/api/v1/stations/90201/"),
        Client().generic("BREW", "/nowhere/private"),
        Client().get("/healthz"),
    ]
    lines = records(log)
    assert [(line["method"], line["route"], line["status"], line["user_id"]) for line in lines] == [
        ("GET", "/stations/<str:code>/", 200, user.pk),
        ("GET", "/api/v1/stations/<str:code>/", 404, world.user("NOORD").pk),
        ("other", "unknown", 404, None),
        ("GET", "/healthz", 200, None),
    ]
    assert [line["request_id"] for line in lines] == [answer["X-Request-ID"] for answer in answers]
    assert len({line["request_id"] for line in lines}) == 4
    assert lines[0]["duration_ms"] > 0
    assert lines[0]["time"].startswith("2026-12-25T11:0")
    assert not re.search("private|chosen", log.getvalue())


def test_a_failure_has_the_id_of_its_request_and_needs_no_database(empty, log_as):
    def broken(*_query):
        raise OperationalError("It is down.")

    client = world.portal("TSO")
    client.raise_request_exception, log = False, log_as("json")
    with connection.execute_wrapper(broken):
        answer = client.get("/stations/101/")
    failure, request = records(log)
    assert failure["message"] == "Service Unavailable: /stations/<str:code>/"
    assert failure["exception"].endswith("OperationalError: It is down.")
    assert failure["request_id"] == request["request_id"] == answer["X-Request-ID"]
    assert (request["status"], request["user_id"]) == (503, None)


@pytest.mark.parametrize("format", ["plain", "json"])
def test_text_cannot_forge_a_line(log_as, format):
    log = log_as(format)
    logging.getLogger("exchange").error("File %s", FORGED, exc_info=ValueError(FORGED))
    text = log.getvalue()
    assert len([line for line in text.splitlines() if not line.startswith(" ")]) == 1
    assert "\x1b" not in text
    assert format == "plain" or records(log)[0]["message"] == f"File {FORGED}"


def test_the_levels(db, log_as):
    log = log_as("", "")
    assert "X-Request-ID" not in Client().get("/healthz")
    logging.getLogger("exchange").warning("Kept")
    assert re.fullmatch(r"[-\d]{10} [:,\d]{12} WARNING exchange: Kept\n", log.getvalue())

    log = log_as("JSON", "DEBUG")
    for name in ("exchange", "django.db.backends", "botocore.auth", "celery.app.trace"):
        logging.getLogger(name).info("Said")
    assert [line["logger"] for line in records(log)] == ["exchange"]

    with pytest.raises(ImproperlyConfigured, match="CITYGATE_LOG_FORMAT takes one of: plain, json"):
        logs.configuration("xml", "")
    with pytest.raises(ImproperlyConfigured, match="CITYGATE_LOG_LEVEL takes one of: debug, info"):
        logs.configuration("", "loud")
