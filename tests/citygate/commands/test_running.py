import json
import socket
import stat
import subprocess
import sys
import urllib.error
import urllib.request

import pytest
from django.core.management import call_command

from citygate.cli import COMMANDS
from tests.citygate.commands.installation import Installation, children, eventually, fetch
from tests.paths import CASES, ROOT

PERSON = ("--name", "A User", "--mobile", "+32470123456")


def has_ended(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout.strip()
    return state[:1] in ("", "Z")


def test_serve_answers_a_token_and_its_worker_seals_what_was_written(citygate):
    """With TEST_REDIS_URL set, the worker and the scheduler talk through Redis."""
    citygate.run("load", CASES / "flat" / "clean.csv")
    headers = {"Authorization": f"Bearer {citygate.token()}", "Content-Type": "application/json"}
    with citygate.serving() as server:
        assert json.loads(fetch(f"{server.address}healthz"))["status"] == "ok"
        change = urllib.request.Request(
            f"{server.address}api/v1/stations/41300/", b'{"name": "Ay"}', headers, method="PATCH"
        )
        assert json.load(urllib.request.build_opener(urllib.request.ProxyHandler({})).open(change))["name"] == "Ay"
        sealed = "SELECT count(sequence) FROM parties_auditentry WHERE channel = 'api'"
        eventually(lambda: citygate.sql(sealed) == "1", pause=1)
        with pytest.raises(urllib.error.HTTPError) as missing:
            fetch(f"{server.address}no-such-page/")
        assert b"URLconf" not in missing.value.read(), "debug is on"

        delivery, jobs = children(server)
        server.kill()
        eventually(lambda: has_ended(delivery) and has_ended(jobs))


@pytest.mark.any_database
def test_a_port_in_use_is_refused_with_advice(citygate):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = citygate.run("serve", "--bind", f"127.0.0.1:{taken.getsockname()[1]}", status=2)
    assert "Choose another with --bind" in done.stderr


@pytest.mark.any_database
def test_each_installation_generates_and_keeps_its_own_secret_key(tmp_path):
    def key(name):
        (tmp_path / name).mkdir(exist_ok=True)
        code = "from django.conf import settings; print(settings.SECRET_KEY)"
        return Installation(tmp_path / name).run("shell", "--verbosity=0", "-c", code).stdout

    assert key("a") == key("a") != key("b")
    assert stat.S_IMODE((tmp_path / "a" / "home" / "secret-key").stat().st_mode) == 0o600


@pytest.mark.any_database
def test_adduser_prints_only_the_secret_and_refuses_what_it_cannot_create(citygate):
    done = citygate.run("adduser", "a@tso.example", *PERSON, "--party", "TSO", "--role", "admin", "--token")
    assert (done.stdout[:3], done.stdout.count("\n"), done.stderr) == ("cg_", 1, "")
    again = citygate.run("adduser", "A@tso.example", *PERSON, "--party", "TSO", "--role", "reader", status=2)
    assert "exists already" in again.stderr
    unknown = citygate.run("adduser", "b@tso.example", *PERSON, "--party", "OOST", "--role", "reader", status=2)
    assert "“OOST” is not one of: TSO." in unknown.stderr

    password = citygate.run("changepassword", "a@tso.example").stdout.strip()
    code = f"from accounts.models import User; print(User.objects.get().check_password({password!r}))"
    assert citygate.run("shell", "--verbosity=0", "-c", code).stdout == "True\n"


@pytest.mark.any_database
def test_an_unknown_command_and_an_unreachable_database_are_refused(tmp_path):
    assert "is not a command" in Installation(tmp_path).run("asses", status=2).stderr
    nowhere = Installation(tmp_path, f"postgres:///citygate?host={tmp_path}")
    assert "The database cannot be used" in nowhere.run("verify", status=2).stderr


def test_every_command_can_be_imported_before_django_is_set_up(tmp_path):
    code = "; ".join(f"import citygate.commands.{name}" for name in COMMANDS)
    python = Installation(tmp_path, program=[sys.executable])
    python.environment["PYTHONPATH"] = str(ROOT)
    assert python.run("-c", code).stderr == ""


def test_the_migrations_match_the_models(db, capsys):
    call_command("makemigrations", "--dry-run")
    assert capsys.readouterr().out == "No changes detected\n"
