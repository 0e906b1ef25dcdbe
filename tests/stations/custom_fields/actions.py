"""Custom fields through the API. A subject is a station's code, or a serial number, which has a dash."""

from stations.models import Meter, Placement
from tests import world

FIELDS = "/api/v1/custom-fields/"


def add_field(program, name, of="station", **more):
    response = program.post(FIELDS, {"name": name, "of": of, "type": "text"} | more)
    assert response.status_code == 201, response.json()
    return response.json()["id"]


def url_of(subject):
    if "-" not in subject:
        return f"/api/v1/stations/{subject}/"
    if subject.endswith("SPARE"):
        return f"/api/v1/spares/{world.find(Meter, serial=subject).pk}/"
    return f"/api/v1/meters/{world.find(Placement, meter__serial=subject, removed_on=None).pk}/"


def fill(program, subject, values=None, /, **more):
    response = program.patch(url_of(subject), {"custom_fields": (values or {}) | more})
    assert response.status_code == 200, response.json()


def filled(program, subject):
    values = program.get(url_of(subject)).json()["custom_fields"]
    return {key: value for key, value in values.items() if value is not None}
