"""Recording instruments through the API."""

from compliance.instruments import states
from core.notifications.due import items_on
from core.scope import unscoped
from tests import world
from tests.compliance.records.actions import post, rows


def placed(
    serial="PT-1", kind="pressure_transmitter", party="TSO", station="101", line="1", on="2026-03-01", **details
):
    """The instrument's id, and its placement's."""
    instrument = post(party, "instruments", {"instrument": serial, "kind": kind} | details)["id"]
    where = {"station": station, "line": None if kind == "chromatograph" else line, "installed_on": on}
    return instrument, post(party, "instrument-placements", where | {"instrument": serial})["id"]


def standard(serial="REF-1", party="TSO", **details):
    about = {"instrument": serial, "kind": "reference_standard", "expires_on": "2027-06-30"}
    return post(party, "instruments", about | details)["id"]


def readings(*pairs):
    return [{"reference": reference, "reading": reading} for reference, reading in pairs]


def record_test(serial="PT-1", party="TSO", **values):
    given = values if values.keys() & {"as_found", "factors_as_found", "verdict"} else values | {"verdict": "pass"}
    return post(party, "instrument-tests", {"instrument": serial, "date": "2026-12-01"} | given)


def state(serial="PT-1", party="TSO"):
    assert list(states.differences()) == []
    (row,) = rows("instruments", party, instrument=serial)
    return row["status"], row["due"]


def patch(party, route, pk, **values):
    response = world.api(party).patch(f"/api/v1/{route}/{pk}/", values)
    assert response.status_code == 200, response.content
    return response.json()


def reminded(prefix, day=world.TODAY):
    """Each such reminder's title and who gets it."""
    with unscoped():
        items = [each for each in items_on(day) if each.key.startswith(prefix)]
    return [(str(each.title), sorted(person.email for person in each.recipients)) for each in items]
