"""The commands that the files in deploy/ name, as real processes."""

import json
import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import date
from urllib.parse import urlsplit

import pytest
import requests

from benchmarks.market_files import infeed_month
from tests.citygate.commands import deployment
from tests.citygate.commands.installation import Installation, children, eventually, new_database
from tests.core.notifications.servers import MailServer, free_port
from tools.stack.processes import Process
from tools.stack.servers import new_redis

LEAK = {"station": "101", "category": "downstream", "summary": "Smell of gas"}
MIB = 2**20


def client(**headers):
    session = requests.Session()
    session.trust_env = False
    session.headers.update(headers)
    return session


def listens(address):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", int(address.rpartition(":")[2]))) == 0


@pytest.fixture(scope="module")
def production(tmp_path_factory):
    """All that citygate.target starts, with another port, and with the secrets in files."""
    if not (os.environ.get("TEST_DATABASE_URL") and shutil.which("redis-server")):
        pytest.skip("needs PostgreSQL in TEST_DATABASE_URL, and redis-server on the PATH")
    folder, commands = tmp_path_factory.mktemp("production"), deployment.target_commands()
    with new_database() as url, ExitStack() as cleanup:

        def start(process):
            cleanup.callback(process.kill)
            process.start()
            return process

        citygate, (broker, broker_url) = Installation(folder), new_redis(folder)
        citygate.start, citygate.smtp = start, MailServer()
        citygate.web, citygate.https_port = f"127.0.0.1:{free_port()}", free_port()
        citygate.smtp.start()
        cleanup.callback(citygate.smtp.stop)
        start(broker).wait_until_ready()
        for name, value in {"DATABASE_URL": url, "REDIS_URL": broker_url, "EMAIL_URL": citygate.smtp.url}.items():
            (folder / name).write_text(f"{value}\n")
            citygate.environment |= {name: "", f"{name}_FILE": str(folder / name)}
        citygate.environment |= {
            "CITYGATE_URL": f"https://127.0.0.1:{citygate.https_port}",
            "CITYGATE_LOG_FORMAT": "json",
            "CITYGATE_METRICS_TOKEN": "a-token-for-the-metrics-of-this-test",
        }
        elsewhere, migrate = Installation(tmp_path_factory.mktemp("elsewhere"), url), commands.pop("migrate")[1:]
        with ThreadPoolExecutor() as threads:
            citygate.migrations = list(threads.map(lambda each: each.run(*migrate).stdout, [citygate, elsewhere]))
        citygate.processes = {}
        for name, (_program, *arguments) in commands.items():
            command = [*citygate.program, *(each.replace("127.0.0.1:8000", citygate.web) for each in arguments)]
            citygate.processes[name] = start(Process(command, folder / f"{name}.log", citygate.environment))
        citygate.load_with_contacts()
        eventually(lambda: listens(citygate.web))
        yield citygate


def test_the_units_the_compose_file_and_the_image_start_the_same_commands():
    in_units = deployment.target_commands()
    assert set(in_units) == {"migrate", "web", "delivery", "jobs", "beat"}
    assert in_units == {
        name: [deployment.INSTALLED, *(each.replace("0.0.0.0", "127.0.0.1") for each in service["command"])]
        for name, service in deployment.SERVICES.items()
    }
    assert deployment.in_dockerfile("ENTRYPOINT") == ["citygate"]
    assert deployment.in_dockerfile("CMD") == deployment.SERVICES["web"]["command"]
    services = deployment.COMPOSE["services"]
    assert [name for name, service in services.items() if "ports" in service] == ["proxy"]
    variables = {name for service in services.values() for name in service.get("environment", ())}
    assert {name for name in variables if "PASSWORD" in name} == {"DATABASE_PASSWORD_FILE", "POSTGRES_PASSWORD_FILE"}


def test_those_commands_carry_an_incident_to_the_mail_server_and_into_a_backup(production):
    assert sorted("No migrations to apply" in each for each in production.migrations) == [False, True]
    web, address = client(**{"X-Forwarded-Proto": "https"}), f"http://{production.web}"
    web.headers["Authorization"] = f"Bearer {production.token()}"
    assert web.post(f"{address}/api/v1/incidents/", json=LEAK).status_code == 201
    eventually(lambda: production.smtp.to("dispatching@noord.example"))
    assert production.environment["CITYGATE_URL"] in production.smtp.to("dispatching@noord.example")[0].text
    scraper = client(Authorization=f"Bearer {production.environment['CITYGATE_METRICS_TOKEN']}")
    assert scraper.get(f"{address}/metrics", allow_redirects=False).status_code == 200

    _python, *check = (
        each.replace("127.0.0.1:8000", production.web) for each in deployment.in_dockerfile("HEALTHCHECK")
    )
    subprocess.run([sys.executable, *check], check=True)
    *shell, line = deployment.unit_command("citygate-backup.service")
    line = line.replace(deployment.INSTALLED, shlex.join(production.program))
    line = line.replace("/var/lib/citygate-backups", str(production.folder))
    subprocess.run([*shell, line], env=production.environment, check=True)
    assert len(list(production.folder.glob("citygate-[1-7].zip"))) == 1

    # Only a task from beat, through Redis, to each of the two workers makes it `ok`.
    eventually(lambda: web.get(f"{address}/healthz").json()["scheduler"] == "ok", pause=0.5)
    logged = [line for each in production.processes.values() for line in each.log.read_text().splitlines()]
    assert [line for line in logged if not line.startswith("{")] == [f"citygate is at {address}/"]
    assert "gunicorn.error" in {json.loads(line)["logger"] for line in logged if line.startswith("{")}


@pytest.mark.skipif(not (shutil.which("nginx") and shutil.which("openssl")), reason="needs nginx and openssl")
def test_behind_nginx_a_person_signs_in_fills_in_forms_and_uploads_a_large_file(production):
    folder, site, http_port = production.folder, production.environment["CITYGATE_URL"], free_port()
    certify = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*certify.split(), "-keyout", "key.pem", "-out", "certificate.pem"], cwd=folder, check=True)
    configuration = deployment.nginx_configuration(folder, production.web, http_port, production.https_port)
    (folder / "nginx.conf").write_text(configuration)
    nginx = ["nginx", "-e", "stderr", "-c", str(folder / "nginx.conf")]
    production.start(Process(nginx, folder / "nginx.log", is_ready=lambda: listens(site))).wait_until_ready()
    person = ("--name", "Ann", "--mobile", "+32470123456", "--party", "TSO", "--role", "engineer")
    password = production.run("adduser", "ann@tso.example", *person).stdout.strip()
    browser = client(Origin=site)
    browser.verify = str(folder / "certificate.pem")

    def submit(path, files=None, **values):
        values["csrfmiddlewaretoken"] = browser.cookies["csrftoken"]
        page = browser.post(site + path, values, files=files)
        assert page.status_code == 200, page.text
        return page

    def codes():
        texts = (path.read_text() for path in production.home.glob("outbox/*.txt"))
        return re.findall(r"code: (\d{6})", "".join(texts))

    plain = browser.get(f"http://127.0.0.1:{http_port}/due/", allow_redirects=False)
    assert plain.headers["Location"] == "https://127.0.0.1/due/"
    assert "max-age=31536000" in browser.get(site).headers["Strict-Transport-Security"]
    submit("/sign-in/", username="ann@tso.example", password=password)
    eventually(codes)
    submit("/sign-in/code/", code=codes()[0])
    submit("/account/password/", new_password1="a phrase of my own", new_password2="a phrase of my own")
    assert submit("/terms/?next=/files/", version="1").url == f"{site}/files/"
    assert all(cookie.secure for cookie in browser.cookies)

    month = infeed_month(150, date(2026, 1, 1))
    assert len(month) > 2 * MIB  # so it is left to the `jobs` worker
    page = submit("/files/upload/", {"file": ("month.txt", month)})
    assert browser.get(f"{page.url}original/").content == month
    eventually(lambda: 'value="load"' in browser.get(page.url).text, pause=0.5)
    assert "limit of 100 MiB" in submit("/files/upload/", {"file": ("huge.txt", bytes(101 * MIB))}).text


@pytest.mark.slow
def test_web_takes_only_whole_requests_and_finishes_them_when_it_is_stopped(citygate):
    token, body = citygate.token(), b'{"code": "NOORD", "name": "Net Noord", "role": "dso"}'

    def begin(framing, start):
        connection = socket.create_connection(("127.0.0.1", urlsplit(server.address).port), timeout=30)
        head = f"POST /api/v1/parties/ HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n"
        connection.sendall(f"{head}Content-Type: application/json\r\n{framing}\r\n\r\n".encode() + start)
        return connection

    def status(connection, rest=b""):
        with connection:
            connection.sendall(rest)
            connection.shutdown(socket.SHUT_WR)
            return int(connection.recv(4096).split()[1])

    with citygate.serving("web") as server:
        slow = begin("Transfer-Encoding: chunked", b"%x\r\n%b\r\n" % (len(body), body))
        assert status(begin(f"Content-Length: {len(body) + 1}", body)) == 400
        assert status(begin(f"Content-Length: {200 * MIB + 1}", b"")) == 413
        eventually(lambda: len(children(server)) >= 2)
        server.send_signal(signal.SIGTERM)
        eventually(lambda: len(children(server)) == 1)
        assert status(slow, b"0\r\n\r\n") == 201
        assert server.wait(30) == 0
    assert citygate.sql("SELECT count(*) FROM parties_party WHERE code = 'NOORD'") == "1"


@pytest.mark.slow
def test_a_production_command_refuses_to_start_without_redis_or_on_another_releases_database(citygate):
    citygate.environment["REDIS_URL"] = ""
    assert "needs REDIS_URL" in citygate.run("beat", status=2).stderr
    citygate.environment["REDIS_URL"] = f"redis://127.0.0.1:{free_port()}/0"
    citygate.sql("INSERT INTO django_migrations (app, name, applied) VALUES ('stations', '9999_later', '2040-01-01')")
    assert "by a later release" in citygate.run("worker", "jobs", status=2).stderr
    citygate.sql("DELETE FROM django_migrations WHERE app = 'stations'")
    assert "Run `citygate migrate` first" in citygate.run("web", "--bind", "127.0.0.1:0", status=2).stderr
