import math
import re
import runpy
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

from django.db import OperationalError, connection
from django.test import Client
from prometheus_client.parser import text_string_to_metric_families

from citygate import metrics
from core.audit.sealing import seal_waiting
from core.exchange.models import InboxFile
from core.notifications import heartbeat
from core.scope import unscoped
from tests import world
from tests.citygate.monitoring.conftest import TOKEN
from tests.core.notifications.actions import post
from tests.incidents import actions as incidents
from tests.paths import ROOT

BEARER = {"Authorization": f"Bearer {TOKEN}"}


def scrape(**headers):
    """By name without its prefix, followed by the labels' values in the order of their names."""
    answer = Client().get("/metrics", headers=BEARER | headers)
    assert answer.status_code == 200
    samples = [each for family in text_string_to_metric_families(answer.text) for each in family.samples]
    return {
        " ".join([each.name.removeprefix("citygate_"), *map(each.labels.get, sorted(each.labels))]): each.value
        for each in samples
    }


def test_it_is_off_without_a_token_and_then_adds_nothing_to_a_request(db):
    assert Client().get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404
    assert metrics.middleware(print) is print


def test_only_its_own_token_opens_it(empty, metrics_on):
    assert world.api("TSO", "admin").get("/metrics").status_code == 401
    assert world.portal("TSO", "admin").get(f"/metrics?token={TOKEN}").status_code == 401
    for wrong in ("", "Bearer", f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN}x", f"Basic {TOKEN}", "Bearer é"):
        assert Client().get("/metrics", headers={"Authorization": wrong}).status_code == 401
    assert Client().post("/metrics", headers=BEARER).status_code == 405
    assert Client().get("/api/v1/stations/", headers=BEARER).status_code == 401


def test_it_answers_under_any_host_name_and_without_the_database(db, metrics_on):
    def broken(*_query):
        raise OperationalError

    assert scrape(Host="10.1.2.3:8000")["database_up"] == 1
    with connection.execute_wrapper(broken):
        found = scrape()
    assert {name: value for name, value in found.items() if not name.startswith("request")} == {"database_up": 0}
    assert found["requests_total GET metrics 200"] >= 1


def test_requests_are_counted_under_a_fixed_set_of_labels(fleet, metrics_on):
    client, before = world.portal("TSO"), scrape()
    for code in ("101", "90201", "nowhere"):
        client.get(f"/stations/{code}/")
        client.generic(code.upper(), f"/{code}/")
    added = {name: value - before.get(name, 0) for name, value in scrape().items() if value != before.get(name, 0)}
    assert {name: value for name, value in added.items() if name.startswith("requests_total")} == {
        "requests_total GET metrics 200": 1,
        "requests_total GET station 200": 2,
        "requests_total GET station 404": 1,
        "requests_total other unknown 404": 3,
    }
    assert added["request_duration_seconds_bucket +Inf GET station 200"] == 2
    assert added["request_duration_seconds_sum GET station 200"] > 0
    assert not re.search("(?i)noord|zuid|transgas|nowhere|90201", " ".join(scrape()))


def test_the_gauges_follow_the_database(fleet, clock, metrics_on):
    seal_waiting()
    found = scrape()
    assert found["overdue_obligations"] == 2  # station 90201 and meter N-3, both since 2025
    assert found["heartbeat_age_seconds jobs"] == math.inf
    idle = ("failed", "undelivered", "outbox", "unacknowledged", "waiting", "unsealed", "reminders")
    assert {value for name, value in found.items() if name.startswith(idle)} == {0}

    heartbeat.beat("delivery")
    post(email="first@noord.example")
    clock.shift(timedelta(minutes=10))
    heartbeat.beat("jobs")
    post(email="second@noord.example")
    incidents.staff()
    number = incidents.report("TSO", incidents.UPSTREAM)
    with unscoped():
        InboxFile.objects.update(status="queued")
    found = scrape()
    assert found["outbox_messages email false"] == 2
    assert found["outbox_messages sms true"] == 3  # the dispatchings of the TSO and of both DSOs
    assert 600 <= found["outbox_age_seconds email false"] < 660
    assert found["heartbeat_age_seconds jobs"] < 60 < 600 <= found["heartbeat_age_seconds delivery"] < 660
    assert (found["unacknowledged_incidents"], found["waiting_files"]) == (1, 1)
    assert found["unsealed_audit_entries"] == seal_waiting() > 0

    assert found["undelivered_incidents"] == 0
    incidents.deliver("failed", party__code="ZUID")
    clock.shift(timedelta(seconds=20))
    found = scrape()
    assert (found["failed_messages sms true"], found["failed_messages email false"]) == (1, 0)
    assert found["undelivered_incidents"] == 1 and 20 <= found["unacknowledged_incident_age_seconds"] < 80

    for party, left in (("TSO", 1), ("NOORD", 1), ("ZUID", 0)):
        incidents.act(party, number, "acknowledge")
        assert scrape()["unacknowledged_incidents"] == left
    heartbeat.beat("delivery")
    heartbeat.beat(heartbeat.REMINDERS_FAILED)
    assert scrape()["reminders_failing"] == 1

    clock.move_to(world.NOON.replace(year=2027, month=2, day=2))  # the series check of 101 was due yesterday
    assert scrape()["overdue_obligations"] == 3

    alerts = (ROOT / "deploy" / "alerts.yml").read_text()
    assert set(re.findall(r"citygate_(\w+)", alerts)) <= {name.split()[0] for name in found}


def test_counts_are_summed_over_processes_and_outlive_them():
    program = """if True:
        import os, signal, sys
        from types import SimpleNamespace
        from citygate.metrics import processes
        processes.prepare()
        assert "django" not in sys.modules
        from citygate.metrics import requests
        answer = requests.counted(lambda request: SimpleNamespace(status_code=200))

        def child(count, end):
            if not (pid := os.fork()):
                for _ in range(count):
                    answer(SimpleNamespace(path="/healthz", method="GET"))
                end()
            os.waitpid(pid, 0)
            return pid

        killed = child(1, lambda: os.kill(os.getpid(), signal.SIGKILL))
        child(10, sys.exit)
        files = os.listdir(processes.folder())
        processes.forget(killed)
        child(100, sys.exit)
        assert sorted(os.listdir(processes.folder())) == sorted(files)
        samples = [sample for metric in requests.totals() for sample in metric.samples]
        print(processes.folder(), *(each.value for each in samples if each.name.endswith(("_total", "_count"))))"""
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.stderr == ""
    folder, *counts = done.stdout.split()
    assert counts == ["111.0", "111.0"]
    assert not Path(folder).exists()


def test_behind_tls_a_scraper_is_not_sent_to_https(db, metrics_on, settings, monkeypatch):
    monkeypatch.setenv("CITYGATE_URL", "https://citygate.example")
    behind_tls = runpy.run_path(str(ROOT / "citygate" / "settings.py"))
    for name in ("SECURE_SSL_REDIRECT", "SECURE_REDIRECT_EXEMPT"):
        setattr(settings, name, behind_tls[name])
    assert Client().get("/sign-in/").status_code == 301
    assert scrape(Host="10.1.2.3:8000")["database_up"] == 1
