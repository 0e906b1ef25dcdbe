"""`serve`, on SQLite."""

import pytest

from core import priority
from tests.faults.scenarios import Races, says_out_of_service
from tests.faults.sites import LARGE, Embedded, metering, register
from tools.stack import wait_for

pytestmark = pytest.mark.faults

STATIONS = 1_000


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with Embedded.running(tmp_path_factory.mktemp("embedded")) as site:
        yield site


def full(site, but=0):
    # Otherwise SQLite writes over the old part of its log, and needs no room for a while.
    wait_for(lambda: site.sql("PRAGMA wal_checkpoint(TRUNCATE)") == [[0, 0, 0]], "an empty log")
    return site.disk.full(but)


class TestRaces(Races):
    pass


def test_a_full_disk_refuses_writes_whole_and_needs_no_restart(site):
    stations, values = register("FULL", 500), metering(2012, 60)
    for file in (stations, values):
        with full(site, but=len(file[1]) + 200_000):  # room for the original, but not for the rows
            assert says_out_of_service(site.tso.upload(*file))
    with full(site):
        assert says_out_of_service(site.report("No room"))
        assert site.tso.get("stations/101/")["name"] == "Chênée"
    site.await_files()
    assert (site.registered("FULL"), site.days(2012), site.files("2012.txt")) == ((0, 0), 0, ["refused"])

    assert site.report("No room").status == 201
    assert [site.tso.upload(*file).json["status"] for file in (stations, values)] == ["loaded", "loaded"]
    assert (site.registered("FULL"), site.days(2012)) == ((500, 500), 60 * 31)


def test_a_kill_in_the_middle_of_an_import_loses_nothing_that_was_acknowledged(site):
    assert site.report("Before the kill").status == 201
    assert site.tso.upload(*metering(2013, LARGE)).status == 202
    upload = site.threads.submit(site.tso.upload, *register("KILL", STATIONS))
    site.await_import()
    site.stack.kill("serve")
    assert upload.result().status is None
    site.stack.start("serve")
    site.await_files()
    assert (site.registered("KILL"), site.files("KILL.zip")) == ((0, 0), [])
    assert (site.files("2013.txt"), site.days(2013)) == (["loaded"], LARGE * 31)


def test_a_large_import_makes_way_for_one_incident_after_another(site):
    upload = site.threads.submit(site.tso.upload, *register("BIG", STATIONS))
    for number in range(priority.TIMES + 1):
        site.await_import()
        assert site.report(f"Import {number}").status == 201
        assert site.registered("BIG") == (0, 0)
    assert upload.result().json["status"] == "loaded"
    assert site.registered("BIG") == (STATIONS, STATIONS)
