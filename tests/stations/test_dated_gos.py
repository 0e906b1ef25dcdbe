"""A station's GOS holds from a day on, and a DSO changes it only with the TSO."""

from datetime import date
from importlib import import_module

import pytest
from django.apps import apps

from core.scope import unscoped
from market.allocation.queries.infeed import infeed_in
from metering.spans import Span
from stations.models import Change, Gos, Membership, Station
from stations.services import memberships
from tests import world
from tests.compliance.proposals.actions import forget_mails, mails, station, step
from tests.metering.storing import point, store

EAN = "200000000400000024"
DAYS = date(2026, 11, 1), date(2026, 11, 3)
PERIOD = {"from": "2026-11-01", "to": "2026-11-03", "by": "day"}


@pytest.fixture
def metered(fleet):
    """Each hour of three days, station 101 has 1 + 2, and 90201 has 10 + 20."""
    for code, line, value in (("101", "1", 1), ("101", "2", 2), ("90201", "1", 10), ("90201", "2", 20)):
        store(point(code, line), *map(str, DAYS), KWH=value, D90=value)


def infeed(name):
    """In kWh, of each day's first hour."""
    values = infeed_in(world.find(Gos, name=name).pk, Span(*DAYS)).values
    return [each and each // 100 for each in values[::24]]


def volumes(party, kind, key):
    return [row["volume"] for row in world.rows(world.api(party), f"metering/{kind}/{key}/values", **PERIOD)]


def change(party, **values):
    return world.api(party).post("/api/v1/changes/", {"station": "101", "from": "2026-11-02"} | values)


def test_each_day_counts_in_the_gos_of_that_day(metered):
    world.load({"changes": "station,from,gos,leaves_gos\n101,2026-11-02,zuid 1,\n101,2026-11-03,,yes"})
    assert (infeed("Noord 1"), infeed("Zuid 1")) == ([3, None, None], [30, 33, 30])
    assert volumes("TSO", "gos", world.find(Gos, name="Zuid 1").pk) == ["720.00", "792.00", "720.00"]
    assert station(world.api("TSO"))["gos"] is None
    assert list(memberships.differences()) == []


def test_a_dso_reads_anothers_station_on_the_days_that_they_share_a_gos(metered):
    world.load({"changes": "station,from,gos\n101,2026-11-02,Zuid 1\n101,2026-11-03,Secret"})
    assert volumes("ZUID", "station", "101") == [None, "72.00", None]
    assert volumes("NOORD", "station", "90201") == [None, "720.00", None]
    assert volumes("NOORD", "station", "101") == ["72.00"] * 3
    zuid = world.portal("ZUID")
    for path in ("/metering/", "/metering/stations/101/", "/metering/stations/101/files/?day=2026-11-01"):
        page = zuid.get(path)
        assert (page.status_code, "Secret" in page.text, "Noord 1" in page.text) == (200, False, False)


def hand_over(**values):
    handover = {"station": "101", "from": "2026-11-02", "dso": "ZUID"} | values
    assert world.api("TSO", "admin").post("/api/v1/changes/", handover).status_code == 201
    assert list(memberships.differences()) == []


@pytest.fixture
def neighbour(metered):
    """NOORD's station 102 feeds the same GOS as 101."""
    assert world.api("TSO").patch("/api/v1/stations/102/?confirm=true", {"gos": "Noord 1"}).status_code == 200
    store(point("102", "1"), *map(str, DAYS), KWH=100, D90=100)


def test_a_station_that_is_taken_over_opens_its_gos_from_that_day_on(neighbour):
    hand_over()
    assert volumes("ZUID", "station", "102") == [None, "2400.00", "2400.00"]
    assert volumes("ZUID", "station", "101") == ["72.00"] * 3


def test_a_station_that_is_taken_over_does_not_open_the_gos_that_it_left(neighbour):
    hand_over(gos="Zuid 1")
    zuid, left = world.api("ZUID"), world.find(Gos, name="Noord 1").pk
    for path in ("station/102", f"gos/{left}"):
        assert zuid.get(f"/api/v1/metering/{path}/values/", PERIOD).status_code == 404
    assert zuid.patch("/api/v1/stations/101/", {"name": "Taken over"}).json()["gos"] == "Zuid 1"


def test_a_station_that_will_be_handed_over_does_not_open_the_gos_that_it_will_join(metered):
    hand_over(gos="Zuid 1", **{"from": "2027-03-01"})
    assert world.portal("NOORD").get("/metering/stations/90201/").status_code == 404


def test_a_dsos_new_station_joins_a_shared_gos_only_with_the_tso(metered):
    world.api("TSO").patch("/api/v1/stations/101/?confirm=true", {"gos": "Zuid 1"})
    noord = world.api("NOORD")
    new = {"station": "103", "dso": "NOORD", "series": False, "gos": "Zuid 1"}
    assert noord.post("/api/v1/stations/", new).status_code == 202
    assert noord.post("/api/v1/meters/", {"station": "103", "line": "1", "serial": "X"}).status_code == 201
    assert infeed("Zuid 1") == [33] * 3


def test_a_dso_that_empties_its_stations_gos_changes_nothing_until_the_tso_confirms(metered):
    noord, tso = world.api("NOORD"), world.api("TSO")
    assert "for the past too" in noord.patch("/api/v1/stations/101/", {"gos": ""}).text
    (proposal,) = noord.patch("/api/v1/stations/101/?confirm=true", {"gos": ""}).json()["proposals"]
    assert (proposal["old"], infeed("Noord 1")) == ({"gos": "Noord 1"}, [3, 3, 3])
    assert step(tso, proposal["id"], "confirm").status_code == 200
    assert infeed("Noord 1") == [None] * 3


def test_a_dsos_dated_change_to_a_new_gos_adds_it_only_when_the_tso_confirms(metered):
    (proposal,) = change("NOORD", gos="Noord 2", gos_ean=EAN).json()["proposals"]
    assert not Gos._base_manager.filter(name="Noord 2").exists()
    assert step(world.api("TSO"), proposal["id"], "confirm").status_code == 200
    assert (infeed("Noord 1"), infeed("Noord 2")) == ([3, None, None], [None, 3, 3])
    assert [station(world.api("NOORD"))[name] for name in ("gos", "gos_ean")] == ["Noord 2", EAN]


def test_a_dso_cannot_join_anothers_gos_by_a_change_to_a_station_of_the_same_file(fleet):
    file = {"stations": "station,dso,series\n103,NOORD,no", "changes": "station,from,gos\n103,2020-01-01,Zuid 1"}
    noord = world.api("NOORD")
    assert noord.post("/api/v1/files/", {"file": world.upload(file)}, format="multipart").status_code == 201
    assert (station(noord, "103")["gos"], len(world.rows(noord, "proposals"))) == (None, 1)


def test_a_dso_that_joined_lately_cannot_open_the_past_with_a_new_station(fleet):
    change("TSO", gos="Zuid 1")
    new = {"station": "103", "dso": "NOORD", "series": False, "gos": "Zuid 1"}
    assert world.api("NOORD").post("/api/v1/stations/", new).status_code == 202


def test_editing_the_station_corrects_the_change_in_force_and_tells_the_dso(metered):
    world.user("NOORD", "spoc")
    change("TSO", gos="Zuid 1")
    forget_mails()
    tso = world.api("TSO")
    assert "from 2026-11-02 on" in tso.patch("/api/v1/stations/101/", {"gos": ""}).text
    assert tso.patch("/api/v1/stations/101/?confirm=true", {"gos": ""}).json()["gos"] is None
    assert (infeed("Noord 1"), infeed("Zuid 1")) == ([3, None, None], [30] * 3)
    assert any("Zuid 1" in text for text in mails().values())


def test_the_ean_of_the_gos_that_is_left_does_not_pass_to_another(fleet):
    tso = world.api("TSO")
    tso.patch("/api/v1/stations/101/", {"gos_ean": EAN})
    for name in ("", "Noord 1", "Zuid 1"):
        row = tso.patch("/api/v1/stations/101/?confirm=true", {"gos": name, "gos_ean": EAN}).json()
        assert row["gos"] == (name or None)
    assert row["gos_ean"] is None


def test_a_change_ahead_takes_effect_on_its_day(fleet, clock):
    change("TSO", gos="Zuid 1", **{"from": "2026-12-26"})
    assert station(world.api("TSO"))["gos"] == "Noord 1"
    clock.shift(24 * 3600)
    assert station(world.api("TSO"))["gos"] == "Zuid 1"


def test_a_change_joins_or_leaves_but_not_both(fleet):
    assert list(change("TSO", gos="Zuid 1", leaves_gos=True).json()) == ["leaves_gos"]
    assert list(change("TSO", leaves_gos=False).json()) == ["from"]


def test_a_flat_list_corrects_todays_gos_and_leaves_the_earlier_one(fleet):
    change("TSO", gos="Zuid 1")
    header = "station,dso,series,gos,gos_ean,line,serial,installed_on"
    world.load({"list": f"{header}\n101,NOORD,yes,Noord 2,{EAN},1,N-1,2015-03-01"})
    with unscoped():
        assert (Station.objects.get(code="101").gos.name, Gos.objects.get(ean=EAN).name) == ("Noord 1", "Noord 2")
        assert Change.objects.get(since="2026-11-02").gos.name == "Noord 2"


def test_a_stored_gos_holds_since_always_after_the_upgrade(metered):
    hand_over()
    Membership._base_manager.all().delete()
    Station._base_manager.update(current_gos=None)
    assert len(list(memberships.differences())) == 2
    import_module("stations.migrations.0005_gos_since_always").since_always(apps, None)
    assert (list(memberships.differences()), infeed("Noord 1")) == ([], [3, 3, 3])
