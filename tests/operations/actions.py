from core.notifications.models import Outgoing, Purpose
from core.scope import unscoped
from tests import world

# It is 25 December 2026, 12:00 in Belgium.
WHEN = {"starts_at": "2027-01-11 08:00", "ends_at": "2027-01-12 16:00"}
INTERVENTION = {"kind": "intervention", "station": "101", "description": "Swap the modem"} | WHEN
WORKS = {"kind": "major_works", "station": "101", "description": "Renew the valve"} | WHEN
VISIT = {"station": "101", "visitor": "Nora Claes", "competent": True}
PRESSURES = {"station": "90201", "mop": "14.7", "top": "16.2", "mip": "19.1"}
SURVEY = {
    "station": "101",
    "title": "Anode survey",
    "category": "cathodic_protection",
    "months": 12,
    "first_due": "2027-01-20",
}


def post(party, route, body=None, **fields):
    return world.api(party).post(f"/api/v1/{route}/", (body or {}) | fields)


def made(party, route, body=None, **fields):
    response = post(party, route, body, **fields)
    assert response.status_code == 201, response.content
    return response.json()


def patch(party, route, row, **fields):
    return world.api(party).patch(f"/api/v1/{route}/{row['id']}/", fields)


def step(party, route, row, name, **fields):
    return post(party, f"{route}/{row['id']}/{name}", **fields)


def refused(response):
    """The fields with an error."""
    assert response.status_code == 400, response.content
    return set(response.json())


def listed(party, route, **query):
    return world.rows(world.api(party), route, **query)


def incident(dso, station):
    return made(dso, "incidents", station=station, category="downstream", summary=f"{dso} leak")["id"]


def messages():
    """Those about notices that were queued since the last look."""
    with unscoped():
        found = list(Outgoing.objects.filter(purpose=Purpose.NOTICE).order_by("pk"))
        Outgoing.objects.filter(purpose=Purpose.NOTICE).delete()
    return found


def told():
    return [(each.address, each.subject) for each in messages()]


def hand_over(station, dso):
    change = {"station": station, "from": "2026-12-25", "dso": dso}
    assert world.api("TSO", "admin").post("/api/v1/changes/", change).status_code == 201
