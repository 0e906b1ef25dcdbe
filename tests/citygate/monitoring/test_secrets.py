"""Each test plants secrets, provokes the lines that would hold them, and checks that those lines did come."""

import json
import logging
import subprocess
import sys
from base64 import b64encode

import pytest
from celery import Celery
from django.db import Error, connection, transaction
from django.test import Client

from tests.core.notifications.actions import post
from tests.paths import ROOT

both_formats = pytest.mark.parametrize("format", ["plain", "json"])
LINK, FEED = "Planted-ack_0123", "Planted-feed_0123456789abcdefghijklmnopqrst"
ENVIRONMENT = {
    "DATABASE_URL": "postgres://citygate:Planted%2Fdatabase@127.0.0.1/citygate?sslpassword=Planted-ssl",
    "REDIS_URL": "redis://:Planted-redis@127.0.0.1:6379/0",
    "EMAIL_URL": "smtp+tls://portal:Planted%5Cmail@mail.example",
    "SMS_URL": "https://account:Planted-sms@sms.example/Planted-in-the-path-0123/send?apikey=Planted-key&to={to}",
    "SMS_BODY": '{"api_secret": "Planted-body", "text": "{text}"}',
    "SMS_AUTHORIZATION": "AccessKey Planted-header",
    "CITYGATE_S3_SECRET_KEY": "Planted/s3+key",
    "CITYGATE_SECRET_KEY": "Planted-django",
    "CITYGATE_METRICS_TOKEN": "Planted-metrics",
}
# As a library would quote them: decoded, and on their own.
DECODED = [
    "Planted/database",
    "Planted\\mail",
    *(f"Planted-{each}" for each in ("ssl", "redis", "key", "body", "header", "file")),
]


@both_formats
def test_what_a_request_carries_stays_out(db, log_as, format):
    def quoting_the_request(*_query):
        raise ValueError(f"Quoted: {carried}")

    log, client = log_as(format), Client(raise_request_exception=False)
    with connection.execute_wrapper(quoting_the_request):
        for path in (f"/a/{LINK}/", f"/calendar/{FEED}.ics", f"/A/{LINK}", f"/sign-in/?next=/x/{LINK}"):
            carried = "" if path.startswith("/A") else path
            assert client.get(path).status_code == 500
        carried = "Planted-token"
        client.get("/api/v1/stations/", headers={"Authorization": f"Bearer {carried}"})
    elsewhere = {"Referer": f"https://other.example/a/{LINK}/?code=Planted"}
    assert Client(enforce_csrf_checks=True).post("/sign-in/", secure=True, headers=elsewhere).status_code == 403
    text = log.getvalue()
    assert text.count("ValueError: Quoted") == 5
    assert "Internal Server Error: /calendar/<slug:secret>.ics" in text
    assert "Referer checking failed" in text
    assert "Planted" not in text


@both_formats
def test_a_password_or_code_that_an_error_quotes_stays_out(db, log_as, monkeypatch, format):
    def quoting_the_form(form):
        raise ValueError(f"Quoted: {form.data}")

    monkeypatch.setattr("django.forms.Form.is_valid", quoting_the_form)
    log, typed = log_as(format), {"username": "a@tso.example", "password": "Planted 'pass\\word", "code": "907153"}
    assert Client(raise_request_exception=False).post("/sign-in/", typed).status_code == 500
    assert "a@tso.example" in log.getvalue()
    assert "Planted" not in log.getvalue()
    assert "'907153'" not in log.getvalue()


@both_formats
def test_credentials_of_the_settings_stay_out_of_celerys_messages(log_as, monkeypatch, tmp_path, format):
    for name, value in ENVIRONMENT.items():
        monkeypatch.setenv(name, value)
    (tmp_path / "password").write_text("Planted-file\n")
    monkeypatch.setenv("DATABASE_PASSWORD_FILE", str(tmp_path / "password"))
    app, basic = Celery(set_as_current=False, fixups=[]), b64encode(b"account:Planted-sms").decode()

    @app.task(shared=False)
    def fails(secret):
        raise OSError(f"Refused: {secret}")

    log = log_as(format)
    planted = [*ENVIRONMENT.values(), *DECODED, basic, "cg_Planted0123456789abcdefghij", "amqp://other:Planted@host"]
    for secret in planted:
        fails.apply([secret])
    logging.getLogger("exchange").error("Too few %s %s", "Planted")
    assert log.getvalue().count("raised unexpected: OSError") == len(planted)
    assert "Too few" in log.getvalue()
    assert "Planted" not in log.getvalue()
    assert basic not in log.getvalue()


def test_a_row_that_the_database_quotes_stays_out(fleet, log_as):
    """SQLite quotes nothing, so this says most on PostgreSQL."""
    message, errors = post(mobile="+32470000001", body="Code\nPlanted"), []
    for statement in (
        "UPDATE notifications_outgoing SET topic = NULL WHERE body = %s",
        "SELECT nothing_of_the_kind, %s",
        "UPDATE notifications_outgoing SET id = %s",
    ):
        with pytest.raises(Error) as caught, transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement, [message.body])
        errors.append(caught.value)
    assert all("Code" in str(error) for error in errors) or connection.vendor == "sqlite"
    errors.append(Error('duplicate key value violates "one"\nDETAIL:  Key (email)=(Code\nPlanted) already exists.'))
    for format in ("plain", "json"):
        log = log_as(format)
        for error in errors:
            logging.getLogger("exchange").error("Failed: %s", error, exc_info=error)
            logging.getLogger("exchange").error("Failed: %r", error)
        assert "nothing_of_the_kind" in log.getvalue()
        assert "duplicate key" in log.getvalue()
        assert "Code" not in log.getvalue()
        assert "Planted" not in log.getvalue()


def test_what_python_would_print_by_itself_is_logged_too():
    program = """if True:
        import logging.config, os, sys, threading, warnings
        from citygate import logs
        assert "django" not in sys.modules
        logging.config.dictConfig(logs.configuration("json", ""))
        url = os.environ["REDIS_URL"]
        warnings.warn(url)
        thread = threading.Thread(target=int, args=[url])
        thread.start(), thread.join()
        int(url)"""
    done = subprocess.run([sys.executable, "-c", program], env=ENVIRONMENT, cwd=ROOT, capture_output=True, text=True)
    assert [json.loads(line)["level"] for line in done.stderr.splitlines()] == ["WARNING", "CRITICAL", "CRITICAL"]
    assert (done.returncode, done.stderr.count("redis://[hidden]@127.0.0.1")) == (1, 3)
