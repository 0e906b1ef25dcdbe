"""One batch is staged, a rival commits, and the first must then be refused."""

import pytest

from common.faults import Refused
from metering.models import AccessPoint, Point
from metering.services import access_points, linking
from tests import world
from tests.metering.sending import row, send
from tests.metering.staging import staged

HOUSE = "200000000200000118"
MOVE = {"changes": "station,from,dso\n101,2026-12-01,ZUID"}


@pytest.fixture
def waiting(fleet):
    send("NOORD", row([1], node="9"))
    assert world.api("NOORD").post("/api/v1/access-points/", {"ean": HOUSE}, format="json").status_code == 201


def link(batch):
    linking.link_to_access_point(batch, Point.objects.get(), {"ean": HOUSE})


def to_electricity(batch):
    access_points.save_access_point(batch, AccessPoint.objects.get(), {"commodity": "electricity"})


def delete(batch):
    access_points.delete_access_point(batch, AccessPoint.objects.get())


def link_to_line(batch):
    linking.link_to_station(batch, Point.objects.get(), {"station": "101", "line": "1"})


@pytest.mark.parametrize("rival", [to_electricity, delete])
def test_values_are_not_linked_to_an_access_point_that_changed_meanwhile(waiting, rival):
    commit = staged("NOORD", link)
    staged("NOORD", rival)()
    with pytest.raises(Refused):
        commit()
    assert world.find(Point).is_waiting


@pytest.mark.parametrize("first", [to_electricity, delete])
def test_an_access_point_that_got_values_meanwhile_keeps_its_commodity_and_stays(waiting, first):
    commit = staged("NOORD", first)
    staged("NOORD", link)()
    with pytest.raises(Refused, match="has values"):
        commit()
    assert world.find(AccessPoint).commodity == "gas"


def test_a_dsos_values_are_not_linked_to_a_station_that_left_it_meanwhile(waiting):
    commit = staged("TSO", link_to_line)
    world.load(MOVE)
    with pytest.raises(Refused):
        commit()
    assert world.find(Point).is_waiting


@pytest.mark.parametrize("undo", [linking.unlink, linking.set_aside])
def test_a_dso_takes_no_values_from_a_station_that_left_it_meanwhile(waiting, undo):
    staged("NOORD", link_to_line)()
    commit = staged("NOORD", lambda batch: undo(batch, Point.objects.get()))
    world.load(MOVE)
    with pytest.raises(Refused):
        commit()
    assert not world.find(Point).is_waiting


def test_an_access_point_gets_no_gos_that_its_dso_left_meanwhile(waiting):
    values = {"gos": "Noord 1"}
    commit = staged("NOORD", lambda batch: access_points.save_access_point(batch, AccessPoint.objects.get(), values))
    world.load(MOVE)
    with pytest.raises(Refused, match="no station on a GOS"):
        commit()
