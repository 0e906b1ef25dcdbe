from compliance.energy.models import Correction, Price
from tests import world
from tests.compliance.records.actions import post, rows

BY_ID = {"corrections": Correction, "energy-prices": Price}
# The station, an energy that can be searched for, and a month for a price.
_OWN = {"NOORD": ("101", 8_000, "2026-11"), "ZUID": ("90201", 90201, "2026-10")}


def checksum(dso="NOORD"):
    return rows("corrections", dso)[0]["checksum"]


def give_rows(dso):
    """A price, and a correction that was approved, has changed since and is disputed. So either party can answer it."""
    station, energy, month = _OWN[dso]
    post("TSO", "energy-prices", {"month": month, "price": "31.5"})
    check = rows("series-checks", station=station, verdict="fail")[0]["id"]
    terms = {"from": "2026-11-10 06:00", "until": "2026-11-11 06:00", "shape": "step", "error_percent": "2.5"}
    about = {"station": station, "line": "2", "series_check": check, "remark": f"{dso} rotor"}
    found = post(dso, "corrections", terms | about | {"typed_months": [{"year": 2026, "month": 11, "energy": energy}]})
    route = f"corrections/{found['id']}"
    for party in ("TSO", dso):
        post(party, f"{route}/approve", {"checksum": found["checksum"]})
    changed = world.api("TSO").patch(f"/api/v1/{route}/", {"shape": "ramp"}).json()
    post(dso, f"{route}/dispute", {"checksum": changed["checksum"], "comment": f"{dso} saw a step"})
