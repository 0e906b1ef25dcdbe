from stations.models import CustomField
from tests import world

BY_ID = {"custom-fields": CustomField}
_STATIONS = {"NOORD": "101", "ZUID": "90201"}


def give_rows(dso):
    """A custom field of the DSO's own, with a value."""
    program, name = world.api(dso), f"{dso} key"
    assert program.post("/api/v1/custom-fields/", {"name": name, "of": "station", "type": "text"}).status_code == 201
    values = {"custom_fields": {name: f"{dso} gate"}, "region": f"{dso} region"}
    assert program.patch(f"/api/v1/stations/{_STATIONS[dso]}/", values).status_code == 200
