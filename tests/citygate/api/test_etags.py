from threading import Barrier

import pytest

from core.writing import Batch
from tests import world
from tests.core.exchange.test_concurrency import in_threads


def row_of(client, route):
    return f"/api/v1/{route}/{world.rows(client, route, station='101')[0]['id']}/"


def patch(client, url, body, tag):
    return client.patch(url, body, headers={"If-Match": tag})


def test_a_stale_put_does_not_undo_a_colleagues_change(admin):
    read = admin.get(url := "/api/v1/stations/101/")
    changed = patch(admin, url, {"name": "Theirs"}, read["ETag"])
    assert admin.put(url, read.json(), headers={"If-Match": read["ETag"]}).status_code == 412
    assert admin.get(url).json()["name"] == "Theirs"
    assert patch(admin, url, {"name": "Next"}, f'"other", W/{changed["ETag"]}').status_code == 200
    assert patch(admin, url, {"name": "Any"}, "*").status_code == 200
    assert patch(admin, url, {"name": "None"}, "").status_code == 412


def test_another_partys_row_is_a_404_whatever_the_tag(admin):
    tag = admin.get(url := "/api/v1/stations/90201/")["ETag"]
    assert [patch(world.api("NOORD"), url, {}, each).status_code for each in (tag, '"x"')] == [404, 404]


def test_a_meters_tag_follows_its_placement_its_line_and_the_meter(admin):
    tags = [admin.get(url := row_of(admin, "meters"))["ETag"]]
    for target, body in (
        (url, {"installed_on": "2015-04-01"}),
        (url, {"make": "X"}),
        (row_of(admin, "lines"), {"line": "9"}),
    ):
        assert admin.patch(target, body).status_code == 200
        tags.append(admin.get(url)["ETag"])
    assert len(set(tags)) == 4


def test_a_write_that_is_tried_first_and_rolled_back_is_not_stale_to_itself(admin):
    tag = admin.get(url := row_of(admin, "meters"))["ETag"]
    assert patch(admin, url, {"serial": "N-1-BIS"}, tag).status_code == 200


@pytest.mark.parametrize("other", [{"make": "Two"}, {"installed_on": "2015-04-01"}], ids=["same table", "other table"])
def test_of_two_writes_with_one_tag_only_one_is_made(transactional_db, clock, monkeypatch, other):
    world.load(world.FLEET)
    clients = world.api("TSO"), world.api("TSO", "spoc")
    tag = clients[0].get(url := row_of(clients[0], "meters"))["ETag"]
    barrier, commit = Barrier(2, timeout=20), Batch.commit
    monkeypatch.setattr(Batch, "commit", lambda batch: (barrier.wait(), commit(batch)))
    jobs = zip(clients, ({"make": "One"}, other), strict=True)
    answers = in_threads(*(lambda job=job: patch(job[0], url, job[1], tag) for job in jobs))
    assert sorted(each.status_code for each in answers) == [200, 412]
