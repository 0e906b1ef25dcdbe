"""For each route that can be written: a new row, and a change to it."""

# The examples of a placement and a test need it. The sweeps' sample rows have it too.
IN_STOCK = {"instrument": "NOORD-EVC2", "kind": "converter", "dso": "NOORD"}
WRITES = {
    "parties": ({"code": "WEST", "name": "Net West", "role": "dso"}, {"corrective_days": 30}),
    "stations": (
        {"station": "A.1 b", "dso": "NOORD", "series": True, "pressure_max": "14.725", "latitude": "-50.1234567"},
        {"remarks": "Two\nlines"},
    ),
    "changes": ({"station": "102", "from": "2024-01-01", "series": True}, {"operator": "tso"}),
    "volumes": ({"station": "102", "year": 2024, "volume": 100_000_000_000}, {"volume": 0}),
    "lines": ({"station": "102", "line": "02"}, {"line": "B"}),
    "meters": (
        {"station": "102", "line": "3", "serial": "00731", "installed_on": "2020-02-29"},
        {"removed_on": "2021-01-01"},
    ),
    "spares": ({"serial": "S-1", "dso": "NOORD", "year_built": 2020}, {"dso": None}),
    "custom-fields": ({"name": "Key", "of": "meter", "type": "choice", "choices": ["A+", "A-"]}, {"shared": True}),
    "techniques": ({"technique": "acoustic", "accuracy": "1.125", "dso": "NOORD"}, {"tso_recognised_on": "2020-01-01"}),
    "meter-types": (
        {"make": "Turbinex", "transition": "0.2", "low_limit": "2", "high_limit": "0.125"},
        {"model": "TX"},
    ),
    "controls": ({"serial": "N-1", "date": "2026-01-05", "kind": "revision"}, {"accredited": False}),
    "series-checks": (
        {
            "station": "101",
            "date": "2026-05-01",
            "line_a": "1",
            "volume_a": "812.345",
            "line_b": "2",
            "volume_b": "813",
        },
        {"reference": "R-1"},
    ),
    "gas-qualities": (
        {"station": "101", "from": "2025-05-01", "method": "aga8", "gas": {"methane": "96.522", "nitrogen": "3.478"}},
        {"method": "gerg2008"},
    ),
    "costs": (
        {"station": "101", "date": "2026-05-01", "kind": "revision", "amount": "-0.10", "paid_by": "dso"},
        {"amount": "1234.50"},
    ),
    "instruments": (
        {"instrument": "007", "kind": "temperature_transmitter", "dso": "NOORD", "range_min": "-20.5", "interval": 240},
        {"tolerance": "0.125"},
    ),
    "instrument-placements": (
        {"instrument": IN_STOCK["instrument"], "station": "102", "line": "1", "installed_on": "2020-02-29"},
        {"removed_on": "2021-01-01"},
    ),
    "instrument-tests": (
        {
            "instrument": IN_STOCK["instrument"],
            "date": "2026-05-01",
            "factors_as_found": [{"pressure": "15.125", "temperature": "-2.5", "factor": "15.654321"}],
            "gas_method": "aga8",
            "gas_composition": {"methane": "97.5", "nitrogen": "2.5"},
        },
        {"uncertainty": "0.0125"},
    ),
    "instrument-settings": ({"kind": "chromatograph", "tolerance": "0.125", "interval": 6}, {"interval": 240}),
    "benches": ({"bench": "Test rig", "accredited_from": "2020-02-29"}, {"accredited_until": "2030-01-01"}),
    "whereabouts": (
        {"serial": "N-SPARE", "from": "2026-05-01", "state": "at_bench", "bench": "Flow lab", "order_number": "007"},
        {"expected_on": "2027-01-01"},
    ),
    "conformities": (
        {"station": "101", "installation": "Line 2", "date": "2026-05-01", "result": "conforms"},
        {"result": "does_not_conform", "shortcomings": "Two\nlines"},
    ),
    "corrections": (
        {
            "station": "101",
            "line": "1",
            "from": "2026-03-28T06:00:00+01:00",
            "until": "2026-04-02T06:00:00+02:00",
            "shape": "ramp",
            "error_percent": "-1.3125",
            "typed_months": [{"year": "2026", "month": "3", "energy": "1000.125"}],
        },
        {"energy_only": True, "remark": "Two\nlines"},
    ),
    "energy-prices": ({"month": "2026-03", "price": "31.1234"}, {"price": "-0.0125"}),
}
READ_ONLY = (
    *("obligations", "statuses", "scopes", "findings", "cases", "control-cases", "files", "audit", "acceptances"),
    *("uncertainties", "stock", "spare-needs", "lapses", "station-years", "compliance-rates"),
)
# These take steps rather than rows, and are tested in tests/compliance.
STEPS = (
    "swaps",
    "configurations",
    "reports",
    "answers",
    "attachments",
    "series-runs",
    "mappings",
    "causes",
    "conversion-factors",
    "certificates",
    "station-files",
)
WITHOUT_A_LIST = ("swaps", "conversion-factors", "certificates")
# Any other app tests its own routes.
REGISTER_APPS = ("parties", "stations", "compliance", "energy", "exchange", "portal")


def url_of(route, row):
    return f"/api/v1/{route}/{row[{'parties': 'code', 'stations': 'station'}.get(route, 'id')]}/"
