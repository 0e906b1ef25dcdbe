import pytest

from tests import world


@pytest.fixture
def admin(fleet):
    return world.api("TSO", "admin")
