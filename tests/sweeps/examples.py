"""The values in the payloads of `calls`. A new route needs a line here only if the general ones are refused."""

from tests import world
from tests.citygate.api.examples import WRITES
from tests.compliance.certificates.writing import certificate
from tests.compliance.energy import sample_rows as energy
from tests.market import sample_rows as market
from tests.operations.actions import WHEN, WORKS
from tests.sweeps.references import models_by_name, own_id

# In place of a value, for a field that must not be sent.
LEFT_OUT = object()
# Always typed, so that an edit changes something.
_TYPED = dict.fromkeys(("name", "remarks", "reference", "note", "company", "service", "description"), "Typed")
_NEW = {"station": "101", "dso": "NOORD", "party": "NOORD", "email": "new@noord.example", "mobile": "+32470000009"}
_REQUIRED = {
    "serial": "N-SPARE",
    "phone": "+3222000009",
    "year": 2023,
    "amount": 1,
    "ean": "200000000400000024",
    **WHEN,
}
_BY_KIND = {
    **dict.fromkeys(("file", "binary"), ("scan.pdf", b"%PDF-1.4 scan %%EOF")),
    **dict.fromkeys(("integer", "numeric", "decimal"), 1),
    "boolean": True,
    "date": "2026-12-20",
    "datetime-local": "2026-12-20T10:00",
}
_REGISTER = {"file": ("spares.zip", world.zipped({"spares": "serial,dso\nN-9,NOORD"}))}
_CERTIFICATE = {"file": ("certificate.xml", certificate("NOORD-EVC1").encode())}
_REMARK = {"remark": "Typed"}
_BASE = {"station": "", "latitude": "50", "longitude": "4"}
_PLANS = {"ids": lambda: [_own_plan()["id"]], "date_from": LEFT_OUT, "date_to": LEFT_OUT}

# By the route's pattern, for a POST.
_OF_ROUTE = {
    **{f"api/v1/{route}/": new for route, (new, _change) in WRITES.items()},
    "api/v1/files/": _REGISTER,
    "files/upload/": _REGISTER,
    "files/<int:pk>/act/": {"action": "load"},
    "new/station/": {"station": "103"},
    "new/meter/": {"serial": "N-9"},
    "lines/<int:pk>/place/": {"installed_on": "2001-01-01", "removed_on": "2002-01-01"},
    "closing-days/add/": {"date": "2027-01-04"},
    "meters/<int:meter_pk>/new/control/": {"date": "2026-12-20"},
    "placements/<int:pk>/swap/": {"reference": ""},
    "api/v1/swaps/": {"line": "1", "reference": None},
    "api/v1/configurations/": {"prepared_at": "2026-11-20 08:00", "restored_at": "2026-11-20 09:00"},
    "api/v1/attachments/": {"series_check": lambda: own_id("series_check")},
    "api/v1/causes/": {
        "series_check": lambda: world.rows(world.api("NOORD"), "series-checks", verdict="fail")[0]["id"]
    },
    "api/v1/conversion-factors/": {"gas": {"methane": 100}},
    "stations/<str:code>/new/gas-quality/": {"gas": "CH4 100"},
    "api/v1/answers/": {"control": lambda: own_id("control"), "state": "disputed", "comment": "Text"},
    "api/v1/incident-attachments/": {"incident": lambda: own_id("incident")},
    "api/v1/plans/": {"station": "102", "kind": "meter_control", "serial": "N-3", "date": "2027-01-16"},
    "api/v1/plans/propose/": _PLANS,
    "api/v1/plans/withdraw/": _PLANS,
    "api/v1/plans/answer/": {"answers": lambda: [_own_plan() | {"answer": "withdraw"}]},
    "api/v1/technicians/": _BASE | {"person": "engineer@noord.example"},
    "technicians/add/": _BASE | {"person": "engineer@noord.example"},
    "technicians/<int:pk>/edit/": _BASE,
    "absences/add/": {"person": "spoc@noord.example", "from": "2027-03-01"},
    "api/v1/absences/": {"person": "spoc@noord.example", "from": "2027-03-01"},
    "api/v1/notices/": WORKS,
    "api/v1/offtake-round/": {"year": 2026, "forecasts": [{"station": "101", "peak": 1}]},
    "api/v1/metering-points/add-access-points/": {"ids": lambda: [_waiting_point()["id"]]},
    "metering/waiting/access-points/": {"file": lambda: _waiting_point()["file_id"]},
    "api/v1/recompressions/": {"station": "102"},
    "api/v1/certificates/": _CERTIFICATE | {"instrument": "NOORD-EVC1"},
    "instruments/<int:pk>/certificate/": _CERTIFICATE,
    "meters/<int:pk>/certificate/": {"file": ("certificate.xml", certificate("N-1").encode())},
    "instruments/<int:pk>/edit/": {"model": "Typed"},
    "instruments/<int:instrument_pk>/new/test/": {"verdict": "pass"},
    "stations/<str:code>/new/instrument/": {"line": "2"},
    "instrument-placements/<int:pk>/edit/": _REMARK,
    "new/instrument-setting/": {"kind": "chromatograph"},
    "instrument-settings/<int:pk>/edit/": {"interval": 36},
    "benches/<int:pk>/edit/": {"accreditation": "Typed"},
    "whereabouts/<int:pk>/edit/": _REMARK,
    "station-files/<int:pk>/edit/": {"title": "Typed"},
    "api/v1/index-readings/": {"line": "1", "read_at": "2026-12-20 08:00", "index": 6000},
    "index-readings/<int:pk>/edit/": _REMARK,
    "api/v1/corrections/<int:id>/approve/": {"checksum": energy.checksum},
    "api/v1/corrections/<int:id>/dispute/": {"checksum": energy.checksum},
    "stations/<str:code>/new/correction/": {
        "line": "1",
        "from": "2026-10-01T06:00",
        "until": "2026-10-02T06:00",
        "error_percent": "1",
    },
    "corrections/<int:pk>/edit/": _REMARK,
    "new/energy-price/": {"month": "2026-09"},
    "energy-prices/<int:pk>/edit/": {"price": "40"},
    **market.EXAMPLES,
}


def _own_plan():
    return {name: world.rows(world.api("NOORD"), "plans")[0][name] for name in ("id", "date")}


def _waiting_point():
    (point,) = (row for row in world.rows(world.api("NOORD"), "metering-points", state="waiting") if row["ean"])
    return point


def value(name, stored, kind, options, is_new):
    """`options` is None for a field that may stay empty."""
    if name.removeprefix("index_").isdigit():  # named after the id of its line
        return 6000
    if name in _TYPED:
        return _TYPED[name]
    if stored is not None:
        return stored
    if is_new and name in _NEW:
        return _NEW[name]
    if options is None:
        return None
    if kind == "integer" and name in models_by_name():
        return own_id(name)
    return options[0] if options else _REQUIRED.get(name, _BY_KIND.get(kind, "Text"))


def of_route(route, method):
    values = _OF_ROUTE.get(route.pattern, {}) if method == "post" else {}
    return {name: each() if callable(each) else each for name, each in values.items()}
