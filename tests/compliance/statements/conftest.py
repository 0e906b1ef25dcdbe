import pytest

from tests import world
from tests.compliance.statements.actions import add_costs


@pytest.fixture
def costs(fleet):
    """NOORD's 2025. It owns and operates station 101, so it bears 7,500.10 + 320.20 and the TSO 540.30.

    It owes the TSO 7,500.10 for the revision, and is owed 540.30 for the measurement: 6,959.80 in all.
    """
    add_costs(
        "101,2025-03-01,revision,7500.10,tso,REV",
        "101,2025-04-01,series_preparation,320.20,dso,PREP",
        "101,2025-04-02,series_measurement,540.30,dso,MEAS",
    )


@pytest.fixture
def unowned(costs):
    """A cost and its credit note at a station whose owner is not known."""
    world.load({"stations": "station,dso,series,operator\n103,NOORD,no,dso"})
    add_costs("103,2025-05-01,revision,100.00,tso,WHOSE", "103,2025-06-01,revision,-100.00,tso,WHOSE-CREDIT")


@pytest.fixture
def tso(fleet):
    return world.api("TSO")


@pytest.fixture
def noord(fleet):
    return world.api("NOORD")
