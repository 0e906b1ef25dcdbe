"""Every later release must open these. tests/citygate/backup/test_moving.py opens the newest data folder."""

import sqlite3
from contextlib import closing

import pytest

from citygate import cli
from stations.models import Volume
from tests import world
from tests.citygate.backup import embedded
from tests.released.opening import RELEASES, check


def name(release):
    return release.name


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES[:-1], ids=name)
def test_an_older_data_folder_is_backed_up_untouched_and_is_sound_when_upgraded_or_restored(
    blank, release, tmp_path, settings
):
    old, archive = embedded.unpacked(release, tmp_path), tmp_path / "before-the-upgrade.zip"
    with closing(sqlite3.connect(old.home / "citygate.sqlite3")) as database, database:
        database.execute("UPDATE sqlite_sequence SET seq = 5000 WHERE name = 'exchange_inboxfile'")
        database.execute("UPDATE accounts_user SET failures = 5")  # locked for good, in that release
    held = (old.home / "citygate.sqlite3").read_bytes()
    old.run("backup", archive)
    assert (old.home / "citygate.sqlite3").read_bytes() == held
    old.run("verify", "+", "check", release)

    settings.SECRET_KEY = (old.home / "secret-key").read_text().strip()
    assert cli.main(["restore", str(archive)]) == 0
    check(release)
    assert world.load({"volumes": "station,year,volume\n101,2020,5"}).pk == 5001
    assert world.find(Volume, station__code="101", year=2020).volume == 5


@pytest.mark.slow
@pytest.mark.parametrize("release", [each for each in RELEASES if (each / "backup.zip").exists()], ids=name)
def test_a_released_archive_restores(blank, release):
    assert cli.main(["restore", str(release / "backup.zip")]) == 0
    check(release)
