import pytest
import time_machine

from tests import world


@pytest.fixture
def clock():
    """Noon on the day of the worked cases. `clock.move_to(...)` travels."""
    with time_machine.travel(world.NOON) as traveller:
        yield traveller


@pytest.fixture
def empty(db, clock):
    """An installation with nothing in it."""


@pytest.fixture
def fleet(empty):
    """The two DSOs of `world.FLEET`."""
    world.load(world.FLEET)
