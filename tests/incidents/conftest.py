import pytest

from tests.incidents.acting import staff


@pytest.fixture
def desks(fleet):
    """Each party has a dispatching with a telephone, a mobile number and an e-mail address."""
    return staff()
