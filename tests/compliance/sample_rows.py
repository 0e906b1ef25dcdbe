from compliance.models import Conformity
from tests.compliance.records.actions import pdf, post

BY_ID = {"conformities": Conformity}
_STATIONS = {"NOORD": "101", "ZUID": "90201"}
_METERS = {"NOORD": "N-1", "ZUID": "ZUID-1"}


def give_rows(dso):
    """A control that opened a case, with its cause, and an assessment of conformity with its report."""
    curves = {"as_found": [{"flow": 800, "error": "1.6"}], "as_left": [{"flow": 800, "error": "0.1"}]}
    work = {"serial": _METERS[dso], "date": "2025-06-01", "kind": "recalibration", "accredited": True}
    control = post(dso, "controls", work | curves)["id"]
    post(dso, "causes", {"control": control, "kind": "meter", "description": f"{dso} bearing"})

    here = {"station": _STATIONS[dso]}
    report = {"kind": "report", "title": f"{dso} report", "attachment": pdf(f"{dso}-report.pdf", f"{dso} report")}
    evidence = post(dso, "station-files", here | report, format="multipart")["id"]
    found = {"result": "does_not_conform", "shortcomings": f"{dso} filter", "evidence": evidence}
    post(dso, "conformities", here | {"installation": f"{dso} line", "date": "2026-10-01"} | found)
