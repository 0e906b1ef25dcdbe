from tests import world

_STATIONS = {"NOORD": "101", "ZUID": "90201"}


def give_rows(dso):
    """A plan, a calendar link and unit costs."""
    plan = {"station": _STATIONS[dso], "kind": "series_check", "date": "2027-01-15", "note": f"{dso} note"}
    assert world.api(dso, "spoc").post("/api/v1/plans/", plan).status_code == 201
    assert world.portal(dso, "spoc").post("/account/calendar/", {"content": "all"}).status_code == 200
    assert world.api("TSO", "admin").patch(f"/api/v1/unit-costs/{dso}/", {"revision": "7000"}).status_code == 200
