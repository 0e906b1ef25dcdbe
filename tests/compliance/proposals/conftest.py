import pytest

from tests import world


@pytest.fixture
def noord(fleet):
    world.user("NOORD", "spoc")
    return world.api("NOORD")


@pytest.fixture
def tso(fleet):
    world.user("TSO", "admin")
    return world.api("TSO")
