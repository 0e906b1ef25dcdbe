"""What a release stored can be exported, and loads again as nothing new."""

import pytest

from citygate import cli
from common.dates import today
from compliance.exporting import exported_tables
from compliance.importers import REGISTER_IMPORTER
from compliance.queries.volumes import scopes_on
from compliance.register import read_register
from compliance.rules import Status, assess
from core.exchange import folders, services
from core.parties.models import Party
from core.scope import acting_as
from formats.tables.sources import InputFile
from formats.tables.writers import to_xlsx
from tests.citygate.backup import embedded
from tests.released.opening import RELEASES


@pytest.mark.any_database
@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_each_partys_export_is_nothing_new_and_gives_the_portals_scope(blank, release, tmp_path):
    embedded.unpacked(release, tmp_path).run("backup", archive := tmp_path / "backup.zip")
    assert cli.main(["restore", str(archive)]) == 0
    for party in Party._base_manager.all():
        with acting_as(folders.viewer_of(party)):
            (path := tmp_path / "export.xlsx").write_bytes(to_xlsx(exported_tables()))
            examination = services.examine(REGISTER_IMPORTER, InputFile.from_path(path))
            scopes = {row["station"]: row["in_scope"] for row in scopes_on(today())}
        assert (examination.status(loading=True), examination.faults) == ("unchanged", [])
        assessed = assess(read_register(path).facts, today())
        assert {each.station: each.status not in (Status.EXEMPT, Status.CLOSED) for each in assessed} == scopes
