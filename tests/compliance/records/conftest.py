import pytest

from tests import world
from tests.compliance.records.actions import sent
from tests.stations.conftest import admin, noord, tso

__all__ = ["admin", "noord", "tso"]


@pytest.fixture
def spocs(fleet):
    """Mail goes to them, as no party has a metering contact."""
    for party in ("TSO", "NOORD", "ZUID"):
        world.user(party, "spoc")
    sent()
