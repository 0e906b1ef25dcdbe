from operations.models import (
    IndexReading,
    Inspection,
    InspectionDate,
    Keys,
    Notice,
    OfftakeForecast,
    Scheme,
    SchemeProblem,
    SetPoints,
    Visit,
)
from tests import world
from tests.operations.actions import PRESSURES, SURVEY, VISIT, WORKS

BY_ID = {
    "notices": Notice,
    "visits": Visit,
    "key-arrangements": Keys,
    "operating-schemes": Scheme,
    "set-points": SetPoints,
    "scheme-problems": SchemeProblem,
    "offtake-forecasts": OfftakeForecast,
    "inspections": Inspection,
    "inspection-dates": InspectionDate,
    "index-readings": IndexReading,
}
_STATIONS = {"NOORD": "101", "ZUID": "90201"}


def give_rows(dso):
    own, tso, here = world.api(dso, "spoc"), world.api("TSO", "admin"), {"station": _STATIONS[dso]}

    def post(client, route, body=None):
        response = client.post(f"/api/v1/{route}/", body)
        assert response.status_code in (200, 201), response.content
        return response.json()["id"]

    post(own, "notices", WORKS | here | {"description": f"{dso} works"})
    post(own, "visits", VISIT | here | {"visitor": f"{dso} visitor"})
    post(own, "key-arrangements", here | {"arrangement": f"{dso} key"})
    post(own, "offtake-forecasts", here | {"peak": 9000, "outlook": f"{dso} grows"})
    inspection = post(own, "inspections", SURVEY | here | {"title": f"{dso} survey"})
    post(own, "inspection-dates", {"inspection": inspection, "date": "2025-12-01"})
    reading = {"line": "1", "read_at": "2026-12-01 09:00", "index": "5000", "remark": f"{dso} reading"}
    post(own, "index-readings", here | reading)
    assert tso.patch(f"/api/v1/stations/{_STATIONS[dso]}/", {"regulation_owner": "tso"}).status_code == 200
    scheme = post(own, "operating-schemes", PRESSURES | here)
    post(tso, "set-points", {"scheme": scheme, "settings": f"{dso} regulator"})
    post(own, f"operating-schemes/{scheme}/request")
    post(tso, f"operating-schemes/{scheme}/share")
    post(own, "scheme-problems", {"scheme": scheme, "problem": f"{dso} problem"})
