import pytest

from tests.contacts.sample_rows import add_contact


@pytest.fixture
def parties(fleet):
    """The fleet, with the three contacts that notices go to at each party."""
    for number, party in enumerate(("TSO", "NOORD", "ZUID")):
        add_contact(party, "dispatching", mobile=f"+3247000000{number}")
        add_contact(party, "maintenance")
        add_contact(party, "contract")
