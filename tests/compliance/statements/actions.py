"""Keeping costs and approving statements through the API, as each party would."""

from compliance.models import Cost
from tests import world


def path(dso="NOORD", year=2025):
    return f"/api/v1/cost-statements/{dso}/{year}/"


def read(client, dso="NOORD", year=2025):
    response = client.get(path(dso, year))
    assert response.status_code == 200, response.content
    return response.json()


def approve(client, dso="NOORD", year=2025, checksum=None):
    return client.post(f"{path(dso, year)}approve/", {"checksum": checksum or read(client, dso, year)["checksum"]})


def lock(dso="NOORD", year=2025):
    for party in ("TSO", dso):
        response = approve(world.api(party), dso, year)
        assert response.status_code == 200, response.content
    assert response.json()["status"] == "locked"


def add_costs(*lines):
    world.load({"costs": "\n".join(("station,date,kind,amount,paid_by,reference", *lines))})


def cost_path(reference):
    return f"/api/v1/costs/{world.find(Cost, reference=reference).pk}/"


def change_cost(client, reference, /, **values):
    response = client.patch(cost_path(reference), values)
    assert response.status_code == 200, response.content


def figures(row):
    return [row[name] for name in ("borne_by_tso", "borne_by_dso", "unallocated", "dso_owes_tso")]


def lines(client, dso="NOORD", year=2025):
    names = ("reference", "amount", "borne_by", "corrects")
    return [tuple(line[name] for name in names) for line in read(client, dso, year)["lines"]]
