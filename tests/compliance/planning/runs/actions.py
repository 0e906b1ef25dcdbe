"""A crew and three stations on one meridian, where a tenth of a degree is 1.3 × 11.12 = 14.455 km by road."""

from compliance.planning.runs.jobs import work_on_waiting_runs
from core.scope import unscoped
from stations.models import Station
from tests import world

PLACES = {"101": ("50.1", "North"), "102": ("50.3", "North"), "90201": ("50.2", "South")}
BASE = {"latitude": "50", "longitude": "4"}
YEAR = {"from": "2027-01-04", "until": "2027-12-31"}


def place_stations():
    with unscoped():
        for code, (latitude, region) in PLACES.items():
            Station.objects.filter(code=code).update(latitude=latitude, longitude=4, region=region)


def post(party, route, body=None, status=201, role="engineer"):
    response = world.api(party, role).post(f"/api/v1/{route}/", body or {})
    assert response.status_code == status, response.content
    return response.json()


def add_technician(party="TSO", role="engineer", **fields):
    return post(party, "technicians", {"person": world.user(party, role).email} | BASE | fields)


def read(run, party="TSO"):
    return world.api(party).get(f"/api/v1/planning-runs/{run['id']}/").json()


def solved(party="TSO", **fields):
    run = post(party, "planning-runs", YEAR | fields)
    work_on_waiting_runs()
    return read(run, party)


def rows(run, part="work", party="TSO", **query):
    return world.rows(world.api(party), f"planning-runs/{run['id']}/{part}", **query)


def days(run, party="TSO"):
    return [(row["station"], row["date"]) for row in rows(run, party=party)]


def step(run, name, status=200, party="TSO"):
    return post(party, f"planning-runs/{run['id']}/{name}", status=status)


def planned(party="TSO"):
    return [(row["station"], row["date"]) for row in world.rows(world.api(party), "plans")]
