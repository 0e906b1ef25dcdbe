"""Mending through the API, and what must hold after it."""

from compliance.assessments import differences
from compliance.records.verification import damaged_records
from compliance.statements.verification import outdated_summaries, tampered_statements
from metering import review
from tests import world
from tests.stations.actions import placement
from tests.sweeps.leaks import everything_stored

# M-1 has stood at two stations. New since 2000, so due in 2015; it failed on 1 March, so due 90 days later too.
TWO_PLACES = {
    "stations": "station,dso,series\n103,NOORD,no\n104,NOORD,no",
    "meters": "station,line,serial,installed_on,removed_on\n103,1,M-1,2000-01-01,2026-01-01\n104,1,M-1,2026-01-01,",
    "controls": "serial,date,kind,outcome\nM-1,2026-03-01,recalibration,fail",
}
# An unknown meter, and in stock the revision of the meter that it really is.
UNKNOWN = {
    "stations": "station,dso,series\n103,NOORD,no",
    "meters": "station,line,serial,installed_on\n103,1,,2001-01-01",
    "spares": "serial,dso,make\nU-1,NOORD,Rotor",
    "controls": "serial,date,kind,accredited\nU-1,2020-05-01,revision,yes",
}


def is_sound():
    """As `citygate verify` has it; and the audit trail opens."""
    assert [
        *differences(),
        *damaged_records(),
        *review.differences(),
        *outdated_summaries(),
        *tampered_statements(),
    ] == []
    for party in ("TSO", "NOORD"):
        assert world.portal(party).get("/audit/").status_code == 200
    return True


def send(party, method, route, payload=None):
    """Nothing is stored unless it succeeds."""
    client = world.api(party)
    before = everything_stored()
    response = getattr(client, method)(f"/api/v1/{route}", payload, format="json")
    assert is_sound() if response.status_code < 400 else everything_stored() == before
    return response


def correct(party, pk, **payload):
    return send(party, "patch", f"meters/{pk if isinstance(pk, int) else placement(pk)}/", payload)


def why(response):
    assert response.status_code in (400, 403), response.content
    return " ".join(each if isinstance(each, str) else " ".join(each) for each in response.json().values())


def stock(party="TSO"):
    return {row["serial"]: row["dso"] for row in world.rows(world.api(party), "spares")}


def entries(kind, action, party="TSO"):
    return world.rows(world.api(party), "audit", type=kind, action=action)
