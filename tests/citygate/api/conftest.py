import pytest

from tests import world
from tests.citygate.api.examples import IN_STOCK


@pytest.fixture
def admin(fleet):
    program = world.api("TSO", "admin")
    assert program.post("/api/v1/instruments/", IN_STOCK).status_code == 201
    return program
