"""Two people at once, each on a database connection of their own."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from compliance import importers
from compliance.assessments import differences
from core.exchange import services
from core.writing import Batch
from tests import world
from tests.core.exchange.inbox import press, send
from tests.stations.actions import Form, due, placement, stored

NEW = {
    "stations": "station,dso,series\n7,NOORD,no",
    "meters": "station,line,serial,installed_on\n7,1,A,2020-01-01",
}


@pytest.fixture
def people(transactional_db, clock):
    world.load(world.FLEET)
    return world.portal("NOORD"), world.portal("NOORD", "spoc")


def in_threads(*jobs):
    def run(job):
        try:
            return job()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


@pytest.fixture
def at_once(monkeypatch):
    """Runs two jobs so that both have done all their checks before either writes."""

    def run(owner, name, *jobs):
        barrier, original, arrived = Barrier(2, timeout=20), getattr(owner, name), []

        def together(*args, **kwargs):
            arrived.append(None)
            if len(arrived) <= 2:
                barrier.wait()
            return original(*args, **kwargs)

        monkeypatch.setattr(owner, name, together)
        results = in_threads(*jobs)
        assert list(differences()) == []
        return results

    return run


def test_of_two_swaps_of_one_meter_one_wins(people, at_once):
    one, two = (Form(client, "placement-swap", placement("N-3")) for client in people)
    answers = at_once(Batch, "commit", lambda: one.post(serial="A"), lambda: two.post(serial="B"))
    outcome = {answer.status_code: serial for answer, serial in zip(answers, "AB", strict=True)}
    assert outcome.keys() == {302, 409}
    assert due("102") == {outcome[302]: "2041-12-25"}
    assert outcome[409] not in [each["serial"] for each in stored()["meters"]]


def test_one_spare_cannot_be_placed_at_two_stations_at_once(people, at_once):
    one, two = Form(people[0], "placement-swap", placement("N-3")), Form(people[1], "placement-swap", placement("N-1"))
    answers = at_once(Batch, "commit", lambda: one.post(serial="N-SPARE"), lambda: two.post(serial="N-SPARE"))
    assert sorted(answer.status_code for answer in answers) == [302, 400]
    assert sum(each["removed_on"] is not None for each in stored()["placements"]) == 1


def test_of_two_loads_of_one_file_the_second_finds_nothing_new(people, at_once):
    def job(api):
        return lambda: api.post("/api/v1/files/", {"file": world.upload(NEW)}, format="multipart").json()["status"]

    jobs = job(world.api("NOORD")), job(world.api("NOORD", "spoc"))
    assert sorted(at_once(services, "_conclude", *jobs)) == ["loaded", "unchanged"]
    assert due("7") == {"A": "2035-01-01"}


def test_of_two_previews_confirmed_at_once_the_second_finds_nothing_new(people, at_once):
    one, two = (send(client, NEW) for client in people)
    files = at_once(services, "_conclude", lambda: press(people[0], one, "load"), lambda: press(people[1], two, "load"))
    assert sorted(file.status for file in files) == ["loaded", "unchanged"]


def test_a_file_confirmed_twice_at_once_is_on_record_as_loaded(people, at_once):
    file = send(people[0], NEW)
    files = at_once(services, "_conclude", *(lambda client=client: press(client, file, "load") for client in people))
    assert [each.status for each in files] == ["loaded", "loaded"]
    assert due("7") == {"A": "2035-01-01"}


def test_a_load_that_ends_while_the_same_file_is_read_causes_no_false_errors(people, monkeypatch):
    api, read_into = world.api("NOORD"), importers.read_into

    def overtaken(*args):
        monkeypatch.setattr(importers, "read_into", read_into)
        in_threads(lambda: world.load(NEW))
        return read_into(*args)

    monkeypatch.setattr(importers, "read_into", overtaken)
    assert api.post("/api/v1/files/", {"file": world.upload(NEW)}, format="multipart").json()["status"] == "unchanged"
