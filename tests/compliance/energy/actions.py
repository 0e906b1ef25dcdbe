"""Corrections through the API. Gas days 1 to 10 November 2026 have 240 hours."""

from compliance.energy.verification import differences
from metering import review
from tests import world
from tests.compliance.records.actions import post
from tests.metering.storing import point, store

DRAFT = {"station": "101", "line": "1", "error_percent": "-1.3", "shape": "step"}
DRAFT |= {"from": "2026-11-01 06:00", "until": "2026-11-11 06:00"}


def measure(first="2026-11-01", last="2026-11-10", line="1", **units):
    store(point("101", line), first, last, **(units or {"KWH": 30_000, "D90": 2_500}))
    review.catch_up()


def draft(party="TSO", **values):
    return post(party, "corrections", DRAFT | values)


def read(pk, party="TSO"):
    assert list(differences()) == []
    return world.api(party).get(f"/api/v1/corrections/{pk}/").json()


def change(pk, party="TSO", **values):
    response = world.api(party).patch(f"/api/v1/corrections/{pk}/", values)
    assert response.status_code == 200, response.content
    return response.json()


def approve(pk, *parties):
    for party in parties or ("TSO", "NOORD"):
        post(party, f"corrections/{pk}/approve", {"checksum": read(pk)["checksum"]})
    return read(pk)


def by_month(found):
    return {month["month"]: month["correction_kwh"] for month in found["months"]}
