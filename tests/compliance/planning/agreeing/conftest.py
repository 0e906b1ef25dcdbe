import pytest

from tests.compliance.planning.agreeing.actions import Desk
from tests.contacts.sample_rows import add_contact


@pytest.fixture
def desk(fleet):
    """The fleet, with a metering contact and a dispatching at each party."""
    for party in ("TSO", "NOORD", "ZUID"):
        add_contact(party, "metering")
        add_contact(party, "dispatching")
    return Desk()
