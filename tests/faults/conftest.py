import pytest


@pytest.fixture
def site(running):
    """Each scenario finds every process running, and must leave the installation whole."""
    running.stack.start()
    yield running
    running.assert_nothing_lost()
