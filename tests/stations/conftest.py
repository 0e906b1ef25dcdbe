import pytest

from tests import world


@pytest.fixture
def tso(fleet):
    return world.portal("TSO")


@pytest.fixture
def admin(fleet):
    return world.portal("TSO", "admin")


@pytest.fixture
def noord(fleet):
    return world.portal("NOORD")
