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


def _save_mapping(token):
    from django.test import Client

    sheet = {"sheet": "List", "table": "list", "columns": [{"header": "Nr", "means": "station"}]}
    payload = {"name": "list.csv", "mapping": {"citygate_mapping": 1, "sheets": [sheet]}}
    response = Client(headers={"Authorization": token}).post("/api/v1/mappings/", payload, "application/json")
    assert response.status_code == 201, response.content


def main():
    """Beside citygate's commands: `check RELEASE`, `save-mapping RELEASE`, and `answers RELEASE FILE`."""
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
                case ["save-mapping", release]:
                    _save_mapping(opening.expected_of(Path(release))["tokens"]["TSO"])
                case ["answers", release, file]:
                    Path(file).write_text(json.dumps(every_answer(opening.expected_of(Path(release))["tokens"])))
                case arguments if status := cli.main(arguments):
                    sys.exit(status)
