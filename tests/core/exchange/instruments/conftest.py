import pytest

from tests import world
from tests.core.exchange.instruments.files import CHAIN


@pytest.fixture
def chain(fleet):
    world.load(CHAIN)
