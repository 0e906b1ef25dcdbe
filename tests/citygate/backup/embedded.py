"""A release's data folder on SQLite, whichever database the tests use. Its clock stands at `make.ASKED`."""

import json
import sys
from pathlib import Path

import time_machine

from tests.paths import ROOT
from tests.released.make import ASKED

_ROOT = str(ROOT)
_PROGRAM = f"import sys; sys.path.insert(0, {_ROOT!r}); from tests.citygate.backup.embedded import main; main()"


def unpacked(release, folder):
    """Its `run` takes several commands with “+” between them, as each start takes seconds."""
    from tests.citygate.commands.installation import Installation
    from tests.released.opening import unpack

    installation = Installation(folder, program=(sys.executable, "-c", _PROGRAM))
    unpack(release, installation.home)
    return installation


def _add_newer_rows(tokens):
    """Add a row of each model that the release did not have."""
    from django.test import Client

    from compliance.planning.runs.jobs import work_on_waiting_runs
    from tests.stations.sample_rows import photo

    sheet = {"sheet": "List", "table": "list", "columns": [{"header": "Nr", "means": "station"}]}
    program = Client(headers={"Authorization": tokens["TSO"]})

    def post(route, payload, *content_type, by="TSO"):
        response = Client(headers={"Authorization": tokens[by]}).post(f"/api/v1/{route}/", payload, *content_type)
        assert response.status_code in (200, 201), (route, response.content)
        return response.json()["id"]

    failed = program.get("/api/v1/series-checks/", {"verdict": "fail"}).json()["results"][0]
    here, tested = {"station": "101"}, {"instrument": "NEW-PT"}
    evidence = post("station-files", here | {"kind": "photo", "title": "Fence", "attachment": photo("Fence")})
    assessed = {"installation": "Line 1", "date": "2026-10-01", "result": "conforms"}
    period = {"from": "2026-11-10 06:00", "until": "2026-11-11 06:00"}
    typed = {"year": 2026, "month": 11, "energy": "720000.125"}
    payloads = {
        "mappings": {"name": "list.csv", "mapping": {"citygate_mapping": 1, "sheets": [sheet]}},
        "causes": {"series_check": failed["id"], "kind": "valve", "description": "The bypass leaked."},
        "gas-qualities": {
            "station": failed["station"],
            "from": "2026-01-01",
            "method": "aga8",
            "gas": {"methane": 100},
        },
        "instruments": tested | {"kind": "pressure_transmitter", "range_max": "20.5"},
        "instrument-placements": tested | here | {"line": "1", "installed_on": "2026-01-01"},
        "instrument-tests": tested | {"date": "2026-11-01", "as_found": [{"reference": "15", "reading": "15.01"}]},
        "instrument-settings": {"kind": "converter", "tolerance": "0.4", "interval": 24},
        "plans": here | {"kind": "instrument_test", "serial": "NEW-PT", "date": "2027-01-15"},
        "technicians": {"person": "engineer@tso.example", "latitude": "50.8", "longitude": "4.3", "regions": ""},
        "absences": {"person": "engineer@tso.example", "from": "2027-07-12", "until": "2027-07-30"},
        "benches": {"bench": "New bench", "accredited_from": "2020-01-01"},
        "whereabouts": {"serial": "N-SPARE", "from": "2026-11-01", "state": "at_bench", "bench": "New bench"},
        "controls": {
            "serial": "N-3",
            "date": "2026-11-01",
            "kind": "recalibration",
            "accredited": True,
            "as_found": [{"flow": 800, "error": "1.6"}],
            "as_left": [{"flow": 800, "error": "0.1"}],
        },
        "conformities": here | assessed | {"evidence": evidence},
        "index-readings": here | {"line": "1", "read_at": "2026-12-01 09:00", "index": "5000.125"},
        "energy-prices": {"month": "2026-11", "price": "31.1234"},
        "corrections": here
        | {"line": "1", "shape": "ramp", "error_percent": "-1.3125", "typed_months": [typed]}
        | period,
    }
    added = {route: post(route, payload, "application/json") for route, payload in payloads.items()}
    post(f"instrument-tests/{added['instrument-tests']}/issue", {}, "application/json")
    post(f"plans/{added['plans']}/propose", {}, "application/json")
    post(f"plans/{added['plans']}/accept", {"date": "2027-01-15"}, "application/json", by="NOORD")
    post("planning-runs", {"until": "2027-03-31"}, "application/json")
    work_on_waiting_runs()
    post("causes", {"control": added["controls"], "kind": "meter", "description": "A bearing."}, "application/json")
    correction = f"corrections/{added['corrections']}"
    seen = {"checksum": program.get(f"/api/v1/{correction}/").json()["checksum"]}
    for party in ("TSO", "NOORD"):
        post(f"{correction}/approve", seen, "application/json", by=party)
    subscribed = program.put("/api/v1/management-report/subscription/", {"subscribed": True}, "application/json")
    assert subscribed.status_code == 200


def main():
    """Beside citygate's commands: `check RELEASE`, `add-newer-rows RELEASE`, and `answers RELEASE FILE`."""
    from django.test.utils import setup_test_environment

    from citygate import cli
    from citygate.commands.startup import set_up

    set_up()
    setup_test_environment()
    from tests.citygate.backup.answers import every_answer
    from tests.released import opening

    with time_machine.travel(ASKED, tick=False):
        for command in "\0".join(sys.argv[1:]).split("\0+\0"):
            match command.split("\0"):
                case ["check", release]:
                    opening.check(Path(release))
                case ["add-newer-rows", release]:
                    _add_newer_rows(opening.expected_of(Path(release))["tokens"])
                case ["answers", release, file]:
                    Path(file).write_text(json.dumps(every_answer(opening.expected_of(Path(release))["tokens"])))
                case arguments if status := cli.main(arguments):
                    sys.exit(status)
