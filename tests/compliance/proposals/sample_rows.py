from compliance.proposals.models import Proposal
from tests import world

BY_ID = {"proposals": Proposal}

_STATIONS = {"NOORD": "101", "ZUID": "90201"}


def give_rows(dso):
    """A proposal that waits."""
    response = world.api(dso, "spoc").patch(f"/api/v1/stations/{_STATIONS[dso]}/", {"series": False})
    assert response.status_code == 202
