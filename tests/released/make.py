"""`python tests/released/make.py FOLDER` makes the fixtures of the checkout that is the working directory.

They hold the demo and the rows of the route walks, on SQLite, and the keys of its messages. Once a release is out,
never make its fixtures again.
"""

import hashlib
import json
import lzma
import os
import re
import sqlite3
import sys
import tarfile
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import time_machine

MADE = datetime(2026, 12, 25, 11, tzinfo=UTC)
ASKED = MADE + timedelta(hours=1)
READERS = (("TSO", "admin"), ("NOORD", "spoc"))
LISTS = """
    parties stations changes volumes lines meters spares techniques meter-types controls configurations series-checks
    reports answers attachments costs obligations plans unit-costs cost-statements contacts recorded-calls incidents
    incident-attachments notices visits key-arrangements operating-schemes set-points offtake-forecasts inspections
    outbox users access-requests proposals agreements annex-versions recompressions closing-days announcements files
    series-runs flags access-points metering-points market/processes market/parties market/messages
    market/portfolios market/switches market/points market/valid-shippers market/gos-dsos market/allocation-months
    market/load-profiles market/toe/months market/toe/deliveries market/toe/volumes market/network-points
    market/gas-prices market/measurement-corrections market/late-admissions market/rninfo market/rsinfo
    market/reconciliation-amounts
"""
AUTHENTICATOR = "MZUWG5DJN5XGC3BAMZUXQ5DVOJSSAMBR"
# Django's, and never written.
UNUSED = {"auth_group", "auth_group_permissions", "django_admin_log"}


def _build():
    from django.conf import settings

    from accounts.models import User
    from citygate import demo
    from core.notifications import heartbeat
    from core.scope import unscoped
    from tests import world
    from tests.sweeps.routes import populate

    if metering := getattr(demo, "metering", None):  # three weeks of its hourly values, to stay small
        plan, start = metering._plan, world.TODAY - timedelta(21)
        metering._plan = lambda today: ((station, start, volume) for station, _first, volume in plan(today))
    if market := getattr(demo, "market", None):  # the walks give the market's rows: both would settle the same months
        market.install = lambda *_arguments: None
    with unscoped():
        demo.install(world.TODAY, world.PASSWORD)
    world.load(world.FLEET)
    populate("NOORD")
    tso = world.api("TSO")
    for month in tso.get("/api/v1/market/toe/months/").json().get("results", ()):
        assert tso.post(f"/api/v1/market/toe/months/{month['id']}/generate/").status_code < 300
    with unscoped():
        User.objects.filter(email="admin@tso.example").update(authenticator=AUTHENTICATOR)
    for queue in settings.QUEUES:
        heartbeat.beat(queue)
    page = world.portal("NOORD", "spoc").post("/account/calendar/", {"content": "all"}).content.decode()
    return {
        "email": "admin@tso.example",
        "password": world.PASSWORD,
        "authenticator": AUTHENTICATOR,
        "calendar": re.search(r"https?://[^/\"]+(/[^\"<\s]+\.ics)", page)[1],
        "tokens": {party: world.api(party, role).defaults["HTTP_AUTHORIZATION"] for party, role in READERS},
    }


def _answers(authorization):
    """The first page of each list, and the SHA-256 of the stored files that they lead to."""
    from django.test import Client

    client, answers = Client(headers={"Authorization": authorization}), {}
    for name in LISTS.split():
        if (response := client.get(url := f"/api/v1/{name}/")).status_code == 200:
            answers[url] = response.json()
    for name, part in (("files", "original"), ("attachments", "content"), ("incident-attachments", "content")):
        for row in answers[f"/api/v1/{name}/"]["results"]:
            response = client.get(url := f"/api/v1/{name}/{row['id']}/{part}/")
            answers[url] = hashlib.sha256(response.getvalue()).hexdigest()
    return answers


def _anonymous(member):
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


def _pack(home, path):
    with closing(sqlite3.connect(home / "citygate.sqlite3")) as database:
        database.execute("VACUUM")
        tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
        empty = [name for name in tables - UNUSED if not database.execute(f"SELECT 1 FROM {name}").fetchone()]
    assert not empty, f"These tables need a row: {empty}"
    with tarfile.open(path, "w:xz") as packed:
        for name in ("citygate.sqlite3", "files", "audit-head"):
            packed.add(home / name, name, filter=_anonymous)
    content = lzma.decompress(path.read_bytes())
    assert not any(os.fsencode(folder) in content for folder in (home, Path.cwd()))


def main(folder, home):
    sys.path[0] = str(Path.cwd())
    for name in [name for name in os.environ if name.startswith(("CITYGATE_", "EMAIL_", "SMS_", "DJANGO_"))]:
        del os.environ[name]
    os.environ |= {"CITYGATE_HOME": str(home), "DATABASE_URL": "", "REDIS_URL": ""}
    from django.db import connection
    from django.test.utils import setup_test_environment

    from citygate import cli
    from citygate.commands.startup import set_up
    from tools import message_keys

    set_up()
    setup_test_environment()
    from accounts.services.tokens import authenticate_token

    folder.mkdir(exist_ok=True)
    message_keys.freeze(folder)
    with time_machine.travel(MADE):
        assert cli.main(["migrate", "--verbosity", "0"]) == 0
        expected = _build()
        assert cli.main(["remind"]) == 0
    with time_machine.travel(ASKED, tick=False):
        for token in expected["tokens"].values():  # an answer holds when each token was last used
            assert authenticate_token(token.removeprefix("Bearer "))
        expected["answers"] = {party: _answers(token) for party, token in expected["tokens"].items()}
        assert cli.main(["verify"]) == 0
        if "backup" in cli.COMMANDS:
            assert cli.main(["backup", str(folder / "backup.zip")]) == 0
    connection.close()
    _pack(home, folder / "home.tar.xz")
    (folder / "expected.json.xz").write_bytes(lzma.compress(json.dumps(expected).encode()))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]).resolve(), Path(scratch))
