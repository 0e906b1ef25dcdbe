from incidents.models import Incident
from tests import world

BY_ID = {"incidents": Incident}
_STATIONS = {"NOORD": "101", "ZUID": "90201"}


def give_rows(dso):
    report = {"station": _STATIONS[dso], "category": "downstream", "summary": f"{dso} leak"}
    assert world.api(dso, "spoc").post("/api/v1/incidents/", report).status_code == 201
