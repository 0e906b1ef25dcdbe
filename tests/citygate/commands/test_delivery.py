"""No message is lost: real processes and a real mail server. With TEST_REDIS_URL, the workers are on Redis."""

import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis

from tests.citygate.commands.installation import Installation, children, eventually, fetch, new_database
from tests.core.notifications.servers import MailServer, free_port
from tests.paths import ROOT

DISPATCHINGS = ["dispatching@noord.example", "dispatching@tso.example"]
# The TSO has no contract contact, so its admin stands in.
REMINDED = ["admin@tso.example", "metering@noord.example", "metering@tso.example"]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    with new_database(is_migrated=True) as url:
        citygate = Installation(tmp_path_factory.mktemp("delivery"), url, is_migrated=True)
        citygate.load_with_contacts()
        citygate.admin = citygate.token()
        yield citygate


@pytest.fixture
def smtp(installed):
    """Down until it is started."""
    server = MailServer()
    installed.environment |= {"EMAIL_URL": server.url, "CITYGATE_SEND_TIMEOUT": "10"}
    yield server
    server.hangs = False
    server.stop()


def api(citygate, address, route, values=None):
    headers = {"Authorization": f"Bearer {citygate.admin}", "Content-Type": "application/json"}
    return json.loads(fetch(f"{address}api/v1/{route}", values and json.dumps(values).encode(), **headers))


def report(citygate, address, summary):
    api(citygate, address, "incidents/", {"station": "101", "category": "pressure", "summary": summary})


def about(smtp, summary):
    return [mail for mail in smtp.mails if summary in mail["Subject"]]


def has_reached_both(smtp, summary):
    return sorted({mail["To"] for mail in about(smtp, summary)}) == DISPATCHINGS


@pytest.mark.slow
def test_two_reminder_runs_at_once_send_each_digest_once(installed, smtp):
    smtp.start()
    with ThreadPoolExecutor() as threads:
        runs = list(threads.map(lambda _: installed.run("remind", "--as-of", "2041-01-01"), range(2)))
    assert sum(int(run.stdout.split()[2].rstrip(".")) for run in runs) == 3
    digests = about(smtp, "2041")
    assert sorted(mail["To"] for mail in digests) == REMINDED


@pytest.mark.any_database
def test_remind_tells_what_could_not_leave_and_sends_it_the_next_time(installed, smtp):
    down = installed.run("remind", "--as-of", "2042-01-01")
    assert "Digests made: 3. Messages sent: 0" in down.stdout and "Connection refused" in down.stderr
    smtp.start()
    assert "Digests made: 0." in installed.run("remind", "--as-of", "2042-01-01").stdout
    assert len(about(smtp, "2042")) == 3


@pytest.mark.any_database
def test_a_worker_that_is_killed_mid_send_is_replaced_and_the_mail_keeps_its_message_id(installed, smtp):
    installed.environment["CITYGATE_SEND_TIMEOUT"] = "1.5"  # a lease of 9 s
    smtp.start()
    with installed.serving() as server:
        eventually(lambda: len(children(server)) == 2)
        workers, smtp.hangs = children(server), True
        report(installed, server.address, "Killed")
        eventually(lambda: about(smtp, "Killed"), pause=0.01)
        for worker in workers:
            os.kill(int(worker), signal.SIGKILL)
        smtp.hangs = False
        eventually(lambda: api(installed, server.address, "outbox/?q=Killed&state=sent")["count"] == 2)
    first, *others = about(smtp, "Killed")
    assert has_reached_both(smtp, "Killed")
    assert [mail["Message-ID"] for mail in others if mail["To"] == first["To"]] == [first["Message-ID"]]
    assert installed.sql("SELECT count(*) FROM notifications_attempt WHERE outcome = 'started'") != "0"


@pytest.mark.any_database
def test_an_incident_escalates_with_nobodys_help(installed, smtp, monkeypatch):
    monkeypatch.setitem(installed.environment, "CITYGATE_ESCALATION_MINUTES", "0.02")
    smtp.start()
    with installed.serving() as server:
        report(installed, server.address, "Unheard")
        eventually(lambda: len([mail for mail in about(smtp, "Unheard") if mail["To"] == DISPATCHINGS[0]]) > 1)
        assert server.address in about(smtp, "Unheard")[0].text


@pytest.mark.skipif(not os.environ.get("TEST_REDIS_URL"), reason="needs Redis")
def test_celerys_own_worker_and_beat_lose_nothing_when_redis_is_emptied(installed, smtp):
    broker, address = redis.Redis.from_url(installed.environment["REDIS_URL"]), f"127.0.0.1:{free_port()}"
    celery = ("celery", "--quiet", "--app", "citygate.celery")
    started = []

    def start(*command):
        started.append(subprocess.Popen([sys.executable, "-m", *command], env=installed.environment, cwd=ROOT))

    def is_up():
        try:
            return fetch(f"http://{address}/healthz")
        except OSError:
            return False

    smtp.start()
    broker.flushdb()
    try:
        start("waitress", f"--listen={address}", "citygate.wsgi:application")
        eventually(is_up)
        report(installed, f"http://{address}/", "Before the worker")
        assert broker.llen("delivery") == 1
        broker.flushdb()
        start(*celery, "worker", "--queues", "delivery,jobs", "--concurrency", "2", "--without-mingle")
        start(*celery, "beat", "--scheduler", "celery.beat:Scheduler")
        eventually(lambda: has_reached_both(smtp, "Before the worker"))
        broker.flushdb()
        report(installed, f"http://{address}/", "Under the worker")
        broker.flushdb()
        eventually(lambda: has_reached_both(smtp, "Under the worker"))
    finally:
        for process in started:
            process.terminate()
        for process in started:
            process.wait(30)
    assert len(about(smtp, "the worker")) == 4
