"""web, two workers and beat, on PostgreSQL and Redis."""

import re

import pytest

from tests import world
from tests.faults.callers import Caller
from tests.faults.scenarios import Races, says_out_of_service
from tests.faults.sites import LARGE, Production, metering, register
from tools.stack import lacking, wait_for

pytestmark = [pytest.mark.faults, pytest.mark.skipif(bool(lacking()), reason=f"needs {' and '.join(lacking())}")]


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with Production.running(tmp_path_factory.mktemp("production")) as site:
        yield site


def signed_in(site):
    person, texts = Caller(site.stack.address), site.stack.inbox.texts
    person.ask("/sign-in/")
    before = len(texts)
    assert person.submit("/sign-in/", username="engineer@noord.example", password=world.PASSWORD).status == 200
    (text,) = wait_for(lambda: [each.text for each in texts[before:] if "code" in each.text], "the code", 10)
    assert person.submit("/sign-in/code/", code=re.search(r"\d{6}", text)[0]).url == "/"
    return person


class TestRaces(Races):
    pass


def test_a_killed_web_process_leaves_nothing_of_what_it_had_not_acknowledged(site):
    assert site.report("Before the kill").status == 201
    stations, values = register("WEB"), metering(2012)
    with site.holding_writes():
        calls = [site.threads.submit(site.tso.upload, *file) for file in (stations, values)]
        calls.append(site.threads.submit(site.report, "During the kill"))
        site.await_writers(3)
        site.stack.kill("web")
    assert [call.result().status for call in calls] == [None] * 3
    site.stack.start("web")
    site.await_files()
    assert (site.registered("WEB"), site.files("WEB.zip")) == ((0, 0), [])
    assert (site.days(2012), site.files("2012.txt")) == (0, ["refused"])
    assert not site.count("incidents_incident WHERE summary = 'During the kill'")

    assert [site.tso.upload(*file).json["status"] for file in (stations, values)] == ["loaded", "loaded"]
    assert site.report("During the kill").status == 201
    assert (site.registered("WEB"), site.days(2012)) == ((3, 3), 2 * 31)


def test_killed_workers_and_beat_finish_what_was_acknowledged(site):
    with site.holding_writes("notifications_attempt"):
        assert site.report("Workers killed").status == 201
        site.await_writers(1)
        with site.holding_writes():
            assert site.tso.upload(*metering(2013, LARGE)).status == 202
            site.await_staging(2013)
            site.stack.kill("delivery", "jobs", "beat")
    assert site.files("2013.txt") == ["loading"]
    site.stack.start("delivery", "jobs")  # they must do without beat
    site.await_files()
    assert (site.files("2013.txt"), site.days(2013)) == (["loaded"], LARGE * 31)


def test_without_redis_people_sign_in_and_report_and_all_resumes_when_it_is_back(site):
    site.stack.stop("redis")
    assert site.tso.upload(*metering(2014, LARGE)).status == 202
    form = {"station": "101", "category": "pressure", "severity": "high", "summary": "Without Redis"}
    assert re.fullmatch(r"/incidents/\d+/", signed_in(site).submit("/incidents/report/", **form).url)
    site.incidents.append("Without Redis")
    site.await_alerts("Without Redis", seconds=10)
    site.await_files()
    assert (site.files("2014.txt"), site.days(2014)) == (["loaded"], LARGE * 31)

    ((now,),) = site.sql("SELECT now()")
    site.stack.start("redis")
    through_redis = f"notifications_pulse WHERE name IN ('delivery', 'jobs') AND at > '{now}'"
    wait_for(lambda: site.count(through_redis) == 2, "beat and both workers to find Redis", pause=0.5)


def test_while_postgresql_is_away_people_are_told_and_afterwards_nothing_needs_a_restart(site):
    person = signed_in(site)
    with site.holding_writes("notifications_attempt"):
        assert site.report("Before the crash").status == 201
        site.await_writers(1)
        with site.holding_writes():
            assert site.tso.upload(*metering(2015, LARGE)).status == 202
            site.await_staging(2015)  # first, as staging waits for a load of the register
            stations = site.threads.submit(site.tso.upload, *register("CRASH"))
            site.await_writers(3)
            site.stack.kill("postgres")
    answers = [stations.result(), site.report("No database"), person.ask("/"), person.submit("/incidents/report/")]
    assert all(map(says_out_of_service, answers)), answers
    assert answers[1].json["detail"] and "<h1>" in answers[2].text
    assert person.ask("/healthz").status == 503

    site.stack.start("postgres")
    site.await_files()
    assert (site.registered("CRASH"), site.files("2015.txt"), site.days(2015)) == ((0, 0), ["loaded"], LARGE * 31)

    # An orderly restart that no request notices leaves dead connections behind.
    assert [person.ask("/").url for _ in range(3)] == ["/"] * 3
    site.stack.stop("postgres")
    site.stack.start("postgres")
    assert (site.report("After the restart").status, person.ask("/").status) == (201, 200)


def test_without_room_for_files_an_upload_is_refused_and_an_incident_still_goes_out(site):
    files = register("FULL"), metering(2016)
    with site.disk.full():
        assert all(says_out_of_service(site.tso.upload(*file)) for file in files)
        assert site.report("No room for files").status == 201
        site.await_alerts("No room for files")
    assert (site.registered("FULL"), site.days(2016), site.files("FULL.zip")) == ((0, 0), 0, [])
    assert not list(site.disk.seen_from_here.glob("files/*/.*"))
    assert [site.tso.upload(*file).json["status"] for file in files] == ["loaded", "loaded"]
