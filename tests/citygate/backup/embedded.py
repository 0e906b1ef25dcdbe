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


def _add_newer_rows(token):
    """Add a mapping, a cause and a gas quality, which the release did not have."""
    from django.test import Client

    sheet = {"sheet": "List", "table": "list", "columns": [{"header": "Nr", "means": "station"}]}
    program = Client(headers={"Authorization": token})
    failed = program.get("/api/v1/series-checks/", {"verdict": "fail"}).json()["results"][0]
    for route, payload in {
        "mappings": {"name": "list.csv", "mapping": {"citygate_mapping": 1, "sheets": [sheet]}},
        "causes": {"series_check": failed["id"], "kind": "valve", "description": "The bypass leaked."},
        "gas-qualities": {
            "station": failed["station"],
            "from": "2026-01-01",
            "method": "aga8",
            "gas": {"methane": 100},
        },
    }.items():
        response = program.post(f"/api/v1/{route}/", payload, "application/json")
        assert response.status_code == 201, response.content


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
                    _add_newer_rows(opening.expected_of(Path(release))["tokens"]["TSO"])
                case ["answers", release, file]:
                    Path(file).write_text(json.dumps(every_answer(opening.expected_of(Path(release))["tokens"])))
                case arguments if status := cli.main(arguments):
                    sys.exit(status)
