"""One batch is staged, a rival is committed, and then the first: what it saw while staging no longer holds."""

import pytest

from common.faults import Refused
from compliance.services import save_control
from core.scope import acting_as
from core.writing import Batch
from stations import services
from stations.models import Meter, Placement, Station
from tests import world
from tests.stations.actions import stored

SPARE_TO_ZUID = {"meters": "station,line,serial,installed_on\n90201,3,N-SPARE,2026-01-01"}
STATION_TO_ZUID = {"changes": "station,from,dso\n102,2026-01-01,ZUID"}


def refused_after(rival, party, stage):
    with acting_as(viewer := world.user(party).viewer()):
        stage(batch := Batch(viewer))
        world.load(rival)
        before = stored()
        with pytest.raises(Refused):
            batch.commit()
    assert stored() == before


def spare():
    return Meter.objects.get(serial="N-SPARE")


def test_a_dso_does_not_place_a_meter_that_has_just_gone_to_another(fleet):
    rival = {"meters": "station,line,serial,installed_on,removed_on\n90201,3,N-SPARE,2020-01-01,2021-01-01"}
    values = {"station": "102", "line": "2", "serial": "N-SPARE", "installed_on": world.TODAY}
    refused_after(rival, "NOORD", lambda batch: services.save_meter_row(batch, None, values))


@pytest.mark.parametrize("work", ["details", "control"])
def test_a_dso_does_not_write_to_a_meter_that_has_just_left_its_station(fleet, work):
    world.load({"meters": "station,line,serial,installed_on,removed_on\n102,2,N-SPARE,2020-01-01,2021-01-01"})
    control = {"serial": "N-SPARE", "date": world.TODAY.replace(year=2020), "kind": "revision"}
    stage = {
        "details": lambda batch: services.save_meter(batch, spare(), {"make": "Rotor"}),
        "control": lambda batch: save_control(batch, None, control),
    }
    refused_after(SPARE_TO_ZUID, "NOORD", stage[work])


def test_a_meter_that_has_just_been_placed_does_not_change_stock(fleet):
    rival = {"meters": "station,line,serial,installed_on\n102,2,N-SPARE,2026-01-01"}
    refused_after(rival, "TSO", lambda batch: services.save_meter(batch, spare(), {"dso": "ZUID"}))


def test_a_dso_deletes_nothing_at_a_station_that_has_just_moved(fleet):
    world.api("NOORD").post("/api/v1/meters/", {"station": "102", "line": "2", "serial": "N-9"})
    refused_after(
        STATION_TO_ZUID,
        "NOORD",
        lambda batch: services.delete_placement(batch, Placement.objects.get(line__name="2", station__code="102")),
    )


def test_todays_value_is_not_written_under_a_change_that_has_just_come(fleet):
    def stage(batch):
        services.save_station_as_today(batch, Station.objects.get(code="102"), {"operator": "tso"})

    refused_after({"changes": "station,from,operator\n102,2026-01-01,dso"}, "TSO", stage)


def test_no_volume_is_proposed_for_a_year_that_has_just_got_one(fleet):
    values = {"station": "102", "year": 2024, "volume": 1}
    rival = {"volumes": "station,year,volume\n102,2024,2"}
    refused_after(rival, "NOORD", lambda batch: services.save_volume(batch, None, values))


def test_a_dso_does_not_join_a_gos_that_has_just_become_anothers(fleet):
    def stage(batch):
        services.save_station(batch, None, {"station": "103", "dso": "NOORD", "series": False, "gos": "Noord 1"})

    refused_after({"changes": "station,from,dso\n101,2026-01-01,ZUID"}, "NOORD", stage)


def test_a_meter_that_has_just_got_a_make_is_not_placed_under_another(fleet):
    values = {"station": "102", "line": "2", "serial": "N-SPARE", "make": "Rotor"}
    rival = {"spares": "serial,make\nN-SPARE,Turbinex"}
    refused_after(rival, "TSO", lambda batch: services.save_meter_row(batch, None, values))


def test_a_spare_that_has_just_got_a_history_gets_no_factory_certificate(fleet, monkeypatch):
    commit = Batch.commit

    def commit_after_the_rival(batch):
        monkeypatch.setattr(Batch, "commit", commit)
        world.load({"controls": "serial,date,kind\nN-SPARE,2020-01-01,revision"})
        batch.commit()

    monkeypatch.setattr(Batch, "commit", commit_after_the_rival)
    swap = {"station": "102", "line": "1", "serial": "N-SPARE", "installed_on": "2026-11-01", "certificate": "F-1"}
    assert list(world.api("NOORD").post("/api/v1/swaps/", swap).json()) == ["certificate"]
