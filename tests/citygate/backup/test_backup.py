import errno
import hashlib
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from django.apps import apps
from django.db import connection

from citygate import cli
from citygate.archive import container, schema
from tests import world
from tests.citygate.backup import archives


def test_every_field_has_a_kind_in_the_archive():
    kinds = {kind for model in apps.get_models() for kind in schema.columns_of(model).values()}
    assert kinds == {"boolean", "integer", "text", "json", "moment", "date", "uuid", "bytes"}


@pytest.mark.django_db(transaction=True)
def test_a_write_during_a_backup_neither_waits_nor_shows_in_it(clock, tmp_path, monkeypatch):
    world.load(world.FLEET)
    entries, add, path = archives.sql("SELECT COUNT(*) FROM parties_auditentry"), container.add, tmp_path / "a.zip"
    years = iter(range(2001, 2004))

    def write():
        world.load({"volumes": f"station,year,volume\n101,{next(years)},5"})
        connection.close()

    def meanwhile(archive, name, parts):
        if name.startswith(("tables/accounts_user", "tables/parties_party", "tables/stations_volume")):
            pool.submit(write).result(timeout=20)
        return add(archive, name, parts)

    monkeypatch.setattr(container, "add", meanwhile)
    with ThreadPoolExecutor(1) as pool:
        assert cli.main(["backup", str(path)]) == 0
    assert archives.sql("SELECT COUNT(*) FROM stations_volume") == 6
    held = [
        len(archives.rows(path, table)) for table in ("stations_volume", "exchange_inboxfile", "parties_auditentry")
    ]
    assert held == [3, 1, entries]


def test_an_archive_is_private_whole_and_apart_from_the_data_and_names_what_it_lacks(
    blank, tmp_path, settings, capsys, monkeypatch
):
    whole, lost = (world.load(tables).sha256 for tables in (world.FLEET, {"spares": "serial,dso\nS,NOORD"}))
    (settings.MEDIA_ROOT / lost[:2] / lost).write_text("rotten")
    path = tmp_path / "a.zip"
    assert cli.main(["backup", str(path)]) == 1
    said, data = capsys.readouterr(), path.read_bytes()
    assert f"{lost} is missing, damaged or unreadable" in said.err
    assert "holds secrets" in said.err
    assert said.out.split()[-1] == hashlib.sha256(data[:-64]).hexdigest() == data[-64:].decode()
    assert (archives.manifest(path)["files"], archives.manifest(path)["missing_files"]) == ([whole], [lost])
    assert stat.S_IMODE(path.stat().st_mode) == 0o600

    (settings.HOME / "secret-key").write_text("key")
    (link := tmp_path / "link.zip").symlink_to(settings.HOME / "secret-key")
    live = [link, settings.HOME / "audit-head", settings.MEDIA_ROOT / "a.zip", settings.PARTY_FOLDERS / "a.zip"]
    if connection.vendor == "sqlite":
        live += [Path(connection.settings_dict["NAME"] + end) for end in ("", "-journal")]
    places = dict.fromkeys(live, "keeps its own data") | {tmp_path: "one file", tmp_path / "no/a": "cannot be written"}
    for place, cause in places.items():
        assert cli.main(["backup", str(place)]) == 2
        assert cause in capsys.readouterr().err

    def full(*_arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(container, "add", full)
    assert cli.main(["backup", str(path)]) == 2
    assert "No space left" in capsys.readouterr().err
    assert path.read_bytes() == data
    assert not list(tmp_path.glob(".*"))
