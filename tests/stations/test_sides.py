"""Neither party changes what the other recorded of a placement. The fleet was loaded by the TSO."""

import pytest

from stations.models import Placement
from tests import world
from tests.stations.actions import Form, due, placement


def sides(serial):
    stay = world.find(Placement, meter__serial=serial)
    return stay.author, stay.removed_on and stay.removal_author


def patch(party, serial, /, **payload):
    return world.api(party).patch(f"/api/v1/meters/{placement(serial)}/", payload, format="json").status_code


def test_a_swap_is_recorded_as_its_sides(noord):
    Form(noord, "placement-swap", placement("N-3")).save(serial="N-SPARE")
    assert (sides("N-3"), sides("N-SPARE")) == (("tso", "dso"), ("dso", None))


@pytest.mark.parametrize("payload", [{"installed_on": "2001-01-01"}, {"installed_on": None}, {"line": "2"}])
def test_a_dso_does_not_change_the_tsos_placement(fleet, payload):
    assert patch("NOORD", "N-3", **payload) == 403
    assert patch("TSO", "N-3", **payload) == 200


def test_a_dso_does_not_delete_the_tsos_placement(fleet):
    assert world.api("NOORD").delete(f"/api/v1/meters/{placement('N-3')}/").status_code == 403
    assert due("102") == {"N-3": "2025-06-01"}


def test_the_tso_does_not_change_a_dsos_swap(noord):
    Form(noord, "placement-swap", placement("N-3")).save(serial="N-SPARE", installed_on="2026-09-01")
    assert patch("TSO", "N-SPARE", installed_on="2026-09-02") == 403
    assert patch("TSO", "N-3", removed_on="2026-08-01") == 403
    assert patch("TSO", "N-3", removed_on=None) == 403
    assert patch("NOORD", "N-3", removed_on="2026-08-01") == 200


def test_either_side_fills_in_what_is_not_known(fleet):
    world.load({"meters": "station,line,serial,installed_on\n102,2,,"})
    assert patch("NOORD", "?102-2-", serial="N-7", installed_on="2020-01-01", make="Rotor") == 200
    assert due("102")["N-7"] == "2035-01-01"
