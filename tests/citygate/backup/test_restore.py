import errno
import hashlib
import shutil
import signal
import sys
from datetime import UTC, datetime, timedelta
from uuid import UUID

import pytest
import time_machine
from django.db import connection
from django.utils import timezone

from citygate import cli
from citygate.archive import container
from core.exchange import jobs, leases, originals
from core.exchange.models import InboxFile
from stations.models import Volume
from tests import world
from tests.citygate.backup import archives
from tests.citygate.commands.installation import Installation, new_database
from tests.paths import ROOT
from tests.released.opening import RELEASES

# After the migration that makes the table of parties, and in the middle of the transaction.
_KILLED = f"""
import os, sys
sys.path.insert(0, {str(ROOT)!r})
from django.db.migrations.recorder import MigrationRecorder
from citygate.cli import main
MigrationRecorder.record_applied = lambda self, app, name: app == "parties" and os.kill(os.getpid(), 9)
main()
"""


@pytest.mark.slow
@pytest.mark.both_databases
def test_an_archive_that_is_not_as_it_was_written_is_refused_and_nothing_is_stored(
    blank, tmp_path, settings, capsys, monkeypatch
):
    def refused(path, cause, *options):
        assert cli.main(["restore", str(path), *options]) == 2
        assert cause in capsys.readouterr().err
        assert archives.sql("SELECT COUNT(*) FROM parties_party") == 0
        assert list(settings.HOME.iterdir()) == []

    good, bad = archives.of_the_fleet(tmp_path / "good.zip"), tmp_path / "bad.zip"
    shutil.rmtree(settings.MEDIA_ROOT)
    data, about = good.read_bytes(), archives.manifest(good)
    refused(bad, "No such file")
    refused(good, "the checksum that you gave", "--checksum", "0" * 64)
    for content in (b"", data[:-1], data[: len(data) // 2], world.zipped(world.FLEET)):
        bad.write_bytes(content)
        refused(bad, "its end is missing")
    for place in (10, len(data) // 2, len(data) - 200, len(data) - 1):
        bad.write_bytes(data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :])
        refused(bad, "its checksum does not fit")

    file, table = f"files/{about['files'][0]}", "tables/stations_volume.jsonl"
    for name, content in ((file, b"x"), (file, None), (table, b""), ("../outside", b"x"), ("manifest.json", b"[]")):
        refused(archives.forged(good, {name: content}), f"was altered: {name}")
    refused(archives.forged(good, files=["../outside"]), "was altered: manifest.json")
    refused(archives.forged(good, version=3), "format 3, of a newer release")
    refused(archives.forged(good, migrations=[*about["migrations"], "stations.9999_x"]), "migration, stations.9999_x")
    del about["tables"]["stations_volume"]
    refused(archives.forged(good, {table: None}, tables=about["tables"]), "was altered: manifest.json")

    first, *others = archives.rows(good, "stations_volume")
    refused(archives.with_rows(good, "stations_volume", others), f"was altered: {table}")
    refused(archives.with_rows(good, "stations_volume", [first | {"year": "x"}, *others]), f"{table}:1")
    refused(archives.with_rows(good, "stations_volume", [first | {"station_id": 10**9}, *others]), "cannot hold")
    if connection.vendor == "postgresql":
        first, *others = archives.rows(good, "parties_party")
        with_nul = archives.with_rows(good, "parties_party", [first | {"name": "a\0b"}, *others])
        refused(with_nul, f"NUL character in parties_party.name, id {first['id']}")

    def full(_data):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(originals, "store", full)
    refused(good, "Nothing was restored: No space left")
    monkeypatch.setattr(container, "MOST_BYTES", 100)
    refused(good, "A member of the archive is over")


def test_values_ids_heads_and_unfinished_work_come_back_but_only_into_an_empty_database(
    blank, tmp_path, settings, capsys
):
    lost, later = f"9000:{'a' * 64}", f"9001:{'b' * 64}"
    exact = {
        "name": '\\N\t"é"\r\n\u2028😀 \\u0000 ',
        "size": 2**63 - 1,
        "received_at": datetime(2026, 10, 25, 0, 30, 0, 1, tzinfo=UTC),  # 02:30, which Belgium has twice that night
        "receipt": UUID(int=1),
        "report": {"zz": [2**70, 0.1, None], "a": "é\\"},
        "status": "loading",
        "leased_until": timezone.now() + leases.LEASE,
    }
    deleted = []

    def prepare():
        InboxFile._base_manager.update(**exact)
        station = world.find(Volume, station__code="101").station
        deleted.append(Volume._base_manager.create(station=station, year=2001, volume=1).pk)
        archives.sql("DELETE FROM stations_volume WHERE year = 2001")
        (settings.HOME / "audit-head").write_text(lost)

    path = archives.of_the_fleet(tmp_path / "a.zip", prepare)
    if connection.vendor == "postgresql":  # a rollback does not take a sequence back
        archives.sql("SELECT setval('stations_volume_id_seq', 1)")
    shutil.rmtree(settings.MEDIA_ROOT)
    (settings.HOME / "audit-head").write_text(later)
    assert archives.rows(path, "exchange_inboxfile")[0]["received_at"] == "2026-10-25T00:30:00.000001+00:00"

    assert cli.main(["restore", str(path), "--checksum", hashlib.sha256(path.read_bytes()[:-64]).hexdigest()]) == 1
    said = capsys.readouterr()
    assert f"does not hold, up to {later}" in said.err
    assert "read again from their start: 1." in said.err
    assert (lost in said.out, later in said.out) == (True, False)
    assert InboxFile._base_manager.values(*exact).get() == exact
    assert originals.read(world.find(InboxFile).sha256) == world.zipped(world.FLEET)
    with time_machine.travel(timezone.now() + timedelta(minutes=1)):
        assert jobs.waiting().count() == 1
    world.load({"volumes": "station,year,volume\n101,2002,5"})
    assert world.find(Volume, year=2002).pk == deleted[0] + 1

    assert cli.main(["restore", str(path)]) == 2
    assert "The database is not empty" in capsys.readouterr().err
    assert archives.sql("SELECT COUNT(*) FROM stations_volume") == 4


@pytest.mark.slow
@pytest.mark.both_databases
def test_a_restore_that_is_killed_leaves_the_database_as_it_was(tmp_path):
    with new_database() as url:
        target = Installation(tmp_path, url, program=(sys.executable, "-c", _KILLED))
        target.run("restore", RELEASES[-1] / "backup.zip", status=-signal.SIGKILL)
        tables = "pg_tables WHERE schemaname = 'public'" if url else "sqlite_master"
        assert target.sql(f"SELECT COUNT(*) FROM {tables}") == "0"
