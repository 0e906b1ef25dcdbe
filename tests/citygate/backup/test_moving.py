import json

import pytest

from citygate import cli
from tests import world
from tests.citygate.backup import embedded
from tests.citygate.backup.answers import every_answer
from tests.released.opening import RELEASES, differences, expected_of

NEWER_THAN_THE_RELEASE = {
    "fields": "name,of,type\nKey,station,text",
    "stations": "station,dso,series,Key\n77001,NEWER,yes,Safe\n77002,NEWER,perhaps,",
    "meters": "station,line,serial,installed_on\n77001,1,R-1,ca. 1999\n77001,2,R-2,2015-Q2",
    "controls": "serial,date,kind\nR-1,2016,revision",
    "series_checks": "station,date,deviation\n77001,2025-10,0.4",
}


@pytest.mark.slow
def test_a_backup_of_the_embedded_demo_restores_with_the_same_answer_from_every_route(blank, tmp_path, settings):
    release, archive = RELEASES[-1], tmp_path / "demo.zip"
    source = embedded.unpacked(release, tmp_path)
    (newer := tmp_path / "newer.zip").write_bytes(world.zipped(NEWER_THAN_THE_RELEASE))
    add = ["load", newer, "--rest", "rest.xlsx", "+", "add-newer-rows", release]
    source.run(
        "verify", "+", "check", release, "+", *add, "+", "backup", archive, "+", "answers", release, "before.json"
    )
    settings.SECRET_KEY = (source.home / "secret-key").read_text().strip()
    assert cli.main(["restore", str(archive)]) == 0

    before, after = json.loads((tmp_path / "before.json").read_text()), every_answer(expected_of(release)["tokens"])
    assert [*differences(before, after), *differences(after, before)] == []
    answered = {
        route
        for own in before.values()
        for route, urls in own.items()
        for status, _body in urls.values()
        if status == 200
    }
    # A market process may be switched off in that release. Where it answers, it is compared like the rest.
    assert {route for route in before["TSO"].keys() - answered if not route.startswith("api/v1/market/")} == set()
    kept, restored = ({path.name for path in home.glob("files/*/*")} for home in (source.home, settings.HOME))
    assert restored == kept
