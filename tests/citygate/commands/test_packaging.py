"""Installed outside the checkout, citygate still has its migrations, templates, static files and translations."""

import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest

from tests.citygate.commands.installation import Installation, fetch
from tests.market.toe.tables import row, table
from tests.paths import CASES, ROOT

pytestmark = pytest.mark.packaging


def run(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a repository of its own, so that what is not committed yet is tested too."""
    folder = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "All"]):
        run("git", "-c", "user.name=Test", "-c", "user.email=test@citygate.example", *arguments, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """Of one environment, so that the dependencies are installed once."""
    run(sys.executable, "-m", "venv", folder := tmp_path_factory.mktemp("venv"))
    return folder / "bin"


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, repository)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_file_of_the_packages_with_the_templates_and_compiled_translations(repository, wheel):
    packages = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["root_packages"]
    own = run("git", "ls-files", *packages, cwd=repository).splitlines()
    templates = run("git", "ls-files", "templates", cwd=repository).splitlines()
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert held == {*(re.sub(r"\.po$", ".mo", name) for name in own), *(f"citygate/{name}" for name in templates)}


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_runs_when_installed(repository, wheel, programs, tmp_path, source):
    requirement = wheel if source == "wheel" else f"git+{repository.as_uri()}"
    run(programs / "pip", "uninstall", "--quiet", "--yes", "citygate")
    run(programs / "pip", "install", "--quiet", "--no-compile", "--constraint", ROOT / "requirements.txt", requirement)

    citygate = Installation(tmp_path, program=[str(programs / "citygate")], is_migrated=True)
    assert "bijlage 2" in citygate.run("assess", CASES / "flat" / "excel-nl.csv", "--language", "nl").stdout
    (tmp_path / "volumes.csv").write_text(table(row("2026-10-01 00:00", 1)))  # its files need the schema
    assert "TOE01" in citygate.run("toe", tmp_path / "volumes.csv", "--month=2026-10", "--output", tmp_path).stdout
    assert "No changes" in citygate.run("makemigrations", "--check").stdout
    with citygate.serving("demo") as server:
        assert "admin@tso.example" in fetch(server.address)
        assert "Se connecter" in fetch(server.address, **{"Accept-Language": "fr"})
        assert ".badge" in fetch(f"{server.address}static/citygate.css")
        assert "#header" in fetch(f"{server.address}static/admin/css/base.css")
    with citygate.serving() as server:
        assert "Aanmelden" in fetch(server.address, **{"Accept-Language": "nl"})
    keys = dict.fromkeys(("CITYGATE_S3_ACCESS_KEY", "CITYGATE_S3_SECRET_KEY"), "test")
    citygate.environment |= keys | {"CITYGATE_S3_URL": "http://127.0.0.1:9/records"}
    assert "needs the s3 extra" in citygate.run("check", status=2).stderr
