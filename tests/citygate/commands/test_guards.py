import http.client
import os
from argparse import Namespace
from unittest import mock
from urllib.parse import urlsplit

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.test import RequestFactory

from accounts.throttling import client_address
from citygate import secret_settings
from citygate.commands import demo
from tests.paths import CASES

PERSON = ("a@tso.example", "--name", "A User", "--mobile", "+32470123456")


def get(server, path, **headers):
    connection = http.client.HTTPConnection(urlsplit(server.address).netloc, timeout=30)
    connection.request("GET", path, headers={"Host": "edp.example", **headers})
    answer = connection.getresponse()
    connection.close()
    return answer


@pytest.mark.any_database
def test_behind_tls_the_deployment_check_is_clean_and_cookies_are_secure(citygate):
    citygate.environment["CITYGATE_URL"] = "https://edp.example"
    assert "no issues" in citygate.run("check", "--deploy", "--fail-level", "WARNING").stdout
    with citygate.serving() as server:
        assert get(server, "/sign-in/").headers["Location"] == "https://edp.example/sign-in/"
        assert get(server, "/healthz").status == 200
        page = get(server, "/sign-in/", **{"X-Forwarded-Proto": "https"})
    assert "Secure" in page.headers["Set-Cookie"]
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]


@pytest.mark.any_database
def test_setup_makes_the_tso_and_its_first_admin_once_with_a_password_of_its_own(citygate):
    password = citygate.run("setup", *PERSON, "--tso", "Transgas").stdout.strip()
    code = "from accounts.models import User; u = User.objects.get()\n"
    code += f"print(u.party.name, u.party.role, u.role, u.check_password({password!r}), bool(u.password_until))"
    assert citygate.run("shell", "--verbosity=0", "-c", code).stdout == "Transgas tso admin True True\n"
    assert "has an admin" in citygate.run("setup", *PERSON, "--tso", "Other", status=2).stderr


def test_the_policy_allows_no_inline_script_or_style_and_no_other_host(empty, client):
    for page in ("/sign-in/", "/no-such-page/", "/api/v1/stations/"):
        policy = dict(each.split(" ", 1) for each in client.get(page)["Content-Security-Policy"].split("; "))
        assert (policy["default-src"], policy["script-src"], policy["style-src"]) == ("'none'", "'self'", "'self'")
        assert (policy["frame-ancestors"], policy["form-action"]) == ("'none'", "'self'")


def test_a_callers_address_is_taken_from_the_proxy_only_behind_one_and_only_its_last_entry(settings):
    request = RequestFactory().get("/", HTTP_X_FORWARDED_FOR="192.0.2.1, 2001:db8::5")
    assert client_address(request) == "127.0.0.1"
    settings.BEHIND_TLS = True
    assert client_address(request) == "2001:db8::/64"


def test_a_secret_comes_from_its_file_and_a_doubtful_one_stops_the_start(monkeypatch, tmp_path):
    monkeypatch.setenv("SMS_AUTHORIZATION_FILE", str(path := tmp_path / "secret"))

    def refusal():
        with pytest.raises(ImproperlyConfigured, match="SMS_AUTHORIZATION_FILE") as error:
            secret_settings.read()
        return str(error.value)

    assert "No such file" in refusal()
    path.write_text("\n")
    assert "is empty" in refusal()
    path.write_text("\ufeffBearer $a b\r\n")
    assert secret_settings.read()["SMS_AUTHORIZATION"] == "Bearer $a b"
    monkeypatch.setenv("SMS_AUTHORIZATION", "other")
    assert "Choose one" in refusal()


def test_the_demo_drops_the_settings_of_a_production_machine_before_it_does_anything():
    names = ("DATABASE_URL_FILE", "REDIS_URL_FILE", "EMAIL_URL_FILE", "SMS_URL_FILE", "CITYGATE_SECRET_KEY_FILE")
    real = dict.fromkeys((*names, "CITYGATE_S3_URL", "CITYGATE_METRICS_TOKEN", "PROMETHEUS_MULTIPROC_DIR"), "real")
    with mock.patch.dict(os.environ, real), mock.patch.object(demo, "listen", side_effect=KeyboardInterrupt):
        with pytest.raises(KeyboardInterrupt):
            demo.run(Namespace(bind=("127.0.0.1", 0)))
        assert real.keys() & os.environ.keys() == set()


@pytest.mark.slow
@pytest.mark.parametrize("app", ["stations", "an_app_of_a_later_release"])
def test_no_command_writes_to_the_database_of_a_later_release(citygate, app):
    citygate.run("load", CASES / "flat/clean.csv")
    citygate.sql(f"INSERT INTO django_migrations (app, name, applied) VALUES ('{app}', '9999_later', '2040-01-01')")
    entries = citygate.sql("SELECT count(*) FROM parties_auditentry")
    user = ("a@example.org", "--name", "A", "--mobile", "+32470123456", "--party", "TSO", "--role", "admin")
    for command in (
        ("serve", "--bind", "127.0.0.1:0"),
        ("load", CASES / "rules/register"),
        ("adduser", *user),
        ("migrate",),
    ):
        assert "by a later release" in citygate.run(*command, status=2).stderr
    assert citygate.sql("SELECT count(*) FROM parties_auditentry") == entries
