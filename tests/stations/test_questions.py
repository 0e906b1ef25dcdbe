"""A value that is possible but unlikely is asked back, and only when it is being changed."""

import pytest

from tests import world
from tests.pages import text_of
from tests.stations.actions import Form, due, meter, placement, stored

NEW = {"station": "102", "line": "2", "serial": "N-9"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "route", "payload", "field"),
    [
        ("post", "meters", NEW | {"installed_on": "2080-01-01"}, "installed_on"),
        ("post", "meters", NEW | {"installed_on": "2010-12-31", "year_built": 2011}, "installed_on"),
        ("patch", "meters/{N-3}", {"removed_on": "2028-12-26"}, "removed_on"),
        ("patch", "meters/{N-3}", {"year_built": 2001}, "year_built"),
        ("post", "swaps", NEW | {"line": "1", "installed_on": "2080-01-01"}, "installed_on"),
        ("post", "changes", {"station": "102", "from": "2080-01-01", "operator": "tso"}, "from"),
        ("patch", "stations/102", {"closed_on": "2080-01-01"}, "closed_on"),
        ("patch", "stations/102", {"closed_on": "1999-01-01"}, "closed_on"),
    ],
)
def test_the_api_stores_it_only_once_it_is_confirmed(fleet, method, route, payload, field):
    send, before = getattr(world.api("TSO"), method), stored()
    url = f"/api/v1/{route.replace('{N-3}', str(placement('N-3')))}/"
    asked = send(url, payload, format="json")
    assert (asked.status_code, list(asked.json()), len(asked.json()[field])) == (400, [field, "confirm"], 1)
    assert stored() == before
    assert send(f"{url}?confirm=true", payload, format="json").status_code in (200, 201)


def test_what_is_likely_or_unchanged_is_not_asked(fleet):
    tso, url = world.api("TSO"), f"/api/v1/meters/{placement('N-3')}/"
    assert tso.patch(url, {"removed_on": "2028-12-25", "year_built": 2000}, format="json").status_code == 200
    assert tso.patch(url, {"installed_on": "2003-01-01", "year_built": 2002}, format="json").status_code == 200
    assert tso.patch(f"{url}?confirm=true", {"year_built": 2010, "removed_on": "2080-01-01"}).status_code == 200
    assert tso.put(url, tso.get(url).json() | {"model": "TX"}, format="json").status_code == 200


def test_a_swap_in_2080_is_stored_after_a_tick(noord):
    form = Form(noord, "placement-swap", placement("N-3"))
    asked = form.post(serial="N-9", installed_on="2080-09-01")
    ((field, (question,)),) = asked.context["form"].errors.items()
    assert field == "installed_on" and question.endswith("2080 is more than 2 years ahead.")
    form.values["confirmed"] = asked.context["question"]
    assert "2081" in form.refused(serial="N-9", installed_on="2081-09-01")["installed_on"]
    form.save(serial="N-9", installed_on="2080-09-01")
    assert due("102") == {"N-3": "2025-06-01"}


def test_a_year_of_construction_that_is_edited_later_is_held_against_the_first_placement(noord):
    errors = Form(noord, "meter-edit", meter("N-3")).refused(year_built="2019")
    assert text_of(errors["year_built"]) == "Meter N-3 would be built in 2019, after its placement on 1 Jun 2000."


def test_a_placement_after_the_station_closed_is_asked_back(fleet):
    world.load({"stations": "station,dso,series,closed_on\n102,NOORD,no,2020-01-01"})
    asked = world.api("NOORD").post("/api/v1/meters/", NEW | {"installed_on": "2020-01-02"}, format="json")
    assert "after it closed on 2020-01-01" in asked.json()["installed_on"][0]


def test_a_dso_is_asked_when_it_proposes_and_the_tso_can_then_confirm(fleet):
    noord, closing = world.api("NOORD"), {"closed_on": "2080-01-01"}
    assert noord.patch("/api/v1/stations/102/", closing).status_code == 400
    (proposal,) = noord.patch("/api/v1/stations/102/?confirm=true", closing).json()["proposals"]
    assert world.api("TSO").post(f"/api/v1/proposals/{proposal['id']}/confirm/").status_code == 200
