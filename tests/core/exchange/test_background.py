"""A large file as a job."""

import pytest
from django.urls import reverse

from accounts.models import User
from core.exchange import jobs, loading
from core.exchange.background import clear_abandoned, run_waiting_jobs
from core.exchange.models import InboxFile
from tests import world
from tests.citygate.commands.installation import eventually
from tests.core.exchange.bulk_files import Killed, let_leases_lapse, post, raising, stored
from tests.core.exchange.inbox import press, send


@pytest.fixture
def noord(fleet, numbers, monkeypatch):
    monkeypatch.setattr(loading, "LARGE_BYTES", 0)
    return world.api("NOORD")


def kill_a_worker(numbers):
    numbers.meanwhile = raising(Killed)
    with pytest.raises(Killed):
        run_waiting_jobs()
    numbers.meanwhile = lambda file: None


def test_a_large_file_is_queued_shows_its_progress_and_runs_as_who_asked(noord, numbers):
    answer, browser, seen = post(noord), world.portal("NOORD", "spoc"), []
    assert (answer.status_code, answer.json()["status"], answer.json()["progress"]) == (202, "queued", 0)
    assert post(noord).json()["same_as"] == answer.json()["id"]
    assert post(noord, world.zipped({"spares": "serial\nS-1"})).status_code == 201

    def look(file):
        progress = noord.get(f"/api/v1/files/{file.pk}/").json()["progress"]
        seen.append((progress, f'value="{progress}"' in browser.get(reverse("file", args=[file.pk])).text))

    numbers.meanwhile = look
    file = send(world.portal("NOORD"), b"NUMBERS\n7\nEND")
    run_waiting_jobs()
    assert (seen, stored(answer).status) == ([(50, True), (99, True)], "loaded")
    assert press(browser, file, "load").status == "queued"
    run_waiting_jobs()
    engineer, spoc = world.user("NOORD").viewer("api"), world.user("NOORD", "spoc").viewer()
    assert numbers.published == [(engineer, [1, 2]), (spoc, [7])]


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": "reader"}])
def test_rights_that_are_lost_before_the_end_refuse_the_file_but_not_a_colleagues_repeat(noord, numbers, change):
    first, repeat = post(noord), post(world.api("NOORD", "spoc"))
    numbers.meanwhile = lambda file: User._base_manager.filter(pk=world.user("NOORD").pk).update(**change)
    run_waiting_jobs()
    assert (stored(first).status, stored(repeat).status, numbers.staged) == ("refused", "loaded", {})
    assert "may no longer load" in str(stored(first).report)
    assert [viewer.role for viewer, _numbers in numbers.published] == ["spoc"]


def test_a_killed_workers_file_is_taken_over_when_its_lease_lapses(noord, numbers):
    answer = post(noord)
    kill_a_worker(numbers)
    run_waiting_jobs()
    assert (stored(answer).status, numbers.published) == ("loading", [])
    let_leases_lapse()
    run_waiting_jobs()
    assert (stored(answer).status, [each for _viewer, each in numbers.published]) == ("loaded", [[1, 2]])


def test_a_worker_that_lost_its_lease_neither_publishes_nor_cleans_up(noord, numbers):
    answer = post(noord, b"NUMBERS\n1\nEND")

    def take_over(file):
        let_leases_lapse()
        one, other = jobs.waiting().get(), jobs.waiting().get()
        assert (jobs.claim(one), jobs.claim(other)) == (True, False)

    numbers.meanwhile = take_over
    run_waiting_jobs()
    assert (stored(answer).status, numbers.published, list(numbers.staged.values())) == ("reading", [], [[1]])


def test_a_file_that_keeps_crashing_is_refused_and_holds_up_no_other(noord, numbers):
    bad, good = post(noord), post(noord, b"NUMBERS\n7\nEND")
    kill_a_worker(numbers)
    run_waiting_jobs()
    assert stored(good).status == "loaded"
    for _attempt in range(2):
        let_leases_lapse()
        kill_a_worker(numbers)
    let_leases_lapse()
    run_waiting_jobs()
    (fault,) = noord.get(f"/api/v1/files/{bad.json()['id']}/").json()["report"]["faults"]
    assert (stored(bad).status, numbers.staged, "failed 3 times" in fault["message"]) == ("refused", {}, True)


def test_what_a_killed_request_staged_is_cleared_away_and_not_loaded(fleet, numbers, monkeypatch):
    numbers.meanwhile = raising(Killed)
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(loading, "give_up", lambda file, faults: None)
        post(world.api("NOORD"))
    clear_abandoned()
    assert list(numbers.staged.values()) == [[1]]
    let_leases_lapse()
    clear_abandoned()
    assert (world.find(InboxFile, name="n.txt").status, numbers.staged, numbers.published) == ("refused", {}, [])


@pytest.mark.django_db(transaction=True)
def test_a_step_that_tells_no_progress_keeps_its_lease(numbers, monkeypatch):
    monkeypatch.setattr("core.exchange.leases._RENEWAL_SECONDS", 0.05)

    def stand_still(file):
        let_leases_lapse()
        eventually(lambda: not jobs.waiting().exists(), seconds=5)

    numbers.meanwhile = stand_still
    assert post(world.api("TSO")).json()["status"] == "loaded"
