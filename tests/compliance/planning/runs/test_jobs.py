from datetime import timedelta

import pytest

from accounts.models import User
from compliance.planning import tasks
from compliance.planning.models import Run
from compliance.planning.runs import jobs, proposing, services, storing
from core.exchange import worker_process
from core.exchange.leases import LEASE
from core.scope import unscoped
from tests import world
from tests.compliance.planning.runs.actions import YEAR, planned, post, read, solved, step


def fail(*_arguments):
    raise MemoryError


@pytest.fixture
def started(monkeypatch):
    monkeypatch.setattr(worker_process, "start", (calls := []).append)
    return calls


def test_the_page_says_that_no_worker_runs_and_a_killed_workers_run_is_taken_up_again(crew, clock, started):
    tasks.solve_waiting_runs()
    assert started == []
    run = post("TSO", "planning-runs", YEAR)
    clock.shift(30)
    assert "No worker has taken this up" in world.portal("TSO").get(f"/planning-runs/{run['id']}/").text
    tasks.solve_waiting_runs()
    assert started == [f"{jobs.__name__}.{jobs.work_on_waiting_runs.__name__}"]
    killed, rival = world.find(Run), world.find(Run)
    assert jobs.claim(killed) and not jobs.claim(rival)
    jobs.work_on_waiting_runs()
    assert read(run)["status"] == "solving"
    clock.shift(LEASE + timedelta(seconds=1))
    jobs.work_on_waiting_runs()
    assert read(run)["status"] == "ready"


def test_progress_shows_and_deleting_the_run_stops_the_solver(crew, monkeypatch):
    run, seen = post("TSO", "planning-runs", YEAR), []

    def solve(_problem, progress):
        progress(40)
        seen.append(read(run)["progress"])
        seen.append(world.api("TSO").delete(f"/api/v1/planning-runs/{run['id']}/").status_code)
        progress(41)
        seen.append("went on")

    monkeypatch.setattr(proposing, "solve", solve)
    jobs.work_on_waiting_runs()
    assert seen == [40, 204]


def test_a_run_that_keeps_failing_or_whose_author_lost_the_right_says_so(crew, monkeypatch, caplog):
    monkeypatch.setattr(proposing, "solve", fail)
    run = solved()
    assert (run["status"], run["remark"]) == ("failed", "It failed 3 times. The server’s log has the cause.")
    assert caplog.text.count("MemoryError\n") >= 3 and "nothing to store" in str(step(run, "store", 400))
    run = post("TSO", "planning-runs", YEAR, role="spoc")
    with unscoped():
        User.objects.filter(email="spoc@tso.example").update(role="reader")
    jobs.work_on_waiting_runs()
    assert "no longer has the right" in read(run)["remark"]


def test_a_worker_stores_and_undoes_a_large_run_and_old_runs_are_cleared(crew, clock, monkeypatch):
    monkeypatch.setattr(services, "STORED_AT_ONCE", 1)
    run = solved()
    with monkeypatch.context() as broken:
        broken.setattr(storing, "save_plan", fail)
        step(run, "store")
        jobs.work_on_waiting_runs()
    assert (read(run)["status"], "failed 3 times" in read(run)["remark"]) == ("ready", True)
    for name, busy, done, count in (("store", "storing", "stored", 2), ("undo", "undoing", "undone", 0)):
        assert step(run, name)["status"] == busy
        step(run, name, 400)
        jobs.work_on_waiting_runs()
        assert (read(run)["status"], read(run)["remark"], len(planned())) == (done, None, count)
    for days, left in ((89, 1), (2, 0)):
        clock.shift(timedelta(days))
        tasks.clear_old_runs()
        assert len(world.rows(world.api("TSO"), "planning-runs")) == left
