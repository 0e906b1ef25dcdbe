from compliance.models import InstrumentPlacement, InstrumentSetting, InstrumentTest
from tests import world
from tests.compliance.records.actions import attach, pdf, post, rows

BY_ID = {
    "instrument-placements": InstrumentPlacement,
    "instrument-settings": InstrumentSetting,
    "instrument-tests": InstrumentTest,
}
# The TSO's reference standard, which every party reads.
SHARED_STANDARD = "REF-1"
_STATIONS = {"NOORD": "101", "ZUID": "90201"}
_SETTINGS = {"NOORD": ("converter", "0.5"), "ZUID": ("temperature_transmitter", "0.3")}
_PLACED = {"EVC": "converter", "PT": "pressure_transmitter", "TT": "temperature_transmitter", "GC": "chromatograph"}


def give_rows(dso):
    """A placed instrument of each kind, one in stock, two standards and a setting.

    The converter has a signed test with an attachment. The pressure transmitter has failed one, and has a plan.
    """
    station = _STATIONS[dso]
    for name, kind in _PLACED.items():
        post(dso, "instruments", {"instrument": f"{dso}-{name}1", "kind": kind, "make": f"{dso} make"})
        where = {"station": station, "line": None if kind == "chromatograph" else "1", "installed_on": "2026-01-01"}
        post(dso, "instrument-placements", where | {"instrument": f"{dso}-{name}1", "remark": f"{dso} cabinet"})
    post(dso, "instruments", {"instrument": f"{dso}-EVC2", "kind": "converter"})
    standard = {"kind": "reference_standard", "expires_on": "2027-02-01"}
    post(dso, "instruments", standard | {"instrument": f"{dso}-REF1"})
    if not rows("instruments", instrument=SHARED_STANDARD):
        post("TSO", "instruments", standard | {"instrument": SHARED_STANDARD})

    test = {"date": "2026-11-01", "tested_by": f"{dso} lab", "standard": SHARED_STANDARD}
    # At the base conditions, the factor of every gas is 1.
    factors = {"factors_as_found": [{"pressure": "1.01325", "temperature": "0", "factor": "1.001"}]}
    converter = {"instrument": f"{dso}-EVC1", "second_standard": f"{dso}-REF1"}
    signed = post(dso, "instrument-tests", test | converter | factors)["id"]
    attach(pdf(f"{dso}-test.pdf", f"{dso} test"), dso, instrument_test=signed)
    post(dso, f"instrument-tests/{signed}/issue")
    points = {"as_found": [{"reference": "15", "reading": "15.3"}]}
    post("TSO", "instrument-tests", test | {"instrument": f"{dso}-PT1"} | points)
    plan = {"station": station, "kind": "instrument_test", "serial": f"{dso}-PT1", "date": "2027-01-15"}
    assert world.api(dso, "spoc").post("/api/v1/plans/", plan).status_code == 201
    kind, tolerance = _SETTINGS[dso]
    post("TSO", "instrument-settings", {"kind": kind, "tolerance": tolerance, "interval": 24})
