import pytest

from tests.compliance.planning.runs.actions import add_technician, place_stations


@pytest.fixture
def crew(fleet):
    """The TSO's engineer is a technician. Series checks are due at 101 on 1 February 2027, and at 90201 on 1 June."""
    place_stations()
    return add_technician()
