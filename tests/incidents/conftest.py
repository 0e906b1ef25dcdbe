import pytest

from tests.incidents.actions import staff


@pytest.fixture
def dispatchings(fleet):
    """Each party has a dispatching with a telephone, a mobile number and an e-mail address."""
    return staff()
