import json
from datetime import date

import pytest

from benchmarks.market_files import infeed_month
from tests.citygate.commands.installation import eventually, fetch


@pytest.mark.any_database
def test_serve_loads_a_real_file_from_a_folder_and_the_command_ignores_a_repeat(citygate):
    month = infeed_month(2, date(2026, 1, 1))
    citygate.environment["CITYGATE_SETTLE_SECONDS"] = "0.1"
    (citygate.folder / "month.txt").write_bytes(month.replace(b";3;\r\n", b";\r\n", 1))
    first, second = json.loads(citygate.run("load", "month.txt", "month.txt", "--format", "json").stdout)["files"]
    assert (first["status"], first["refused_parts"], first["report"]["rows"]) == ("loaded", 1, 61)
    assert (second["status"], second["same_as"]) == ("unchanged", 1)
    headers = {"Authorization": f"Bearer {citygate.token()}"}
    (inbox := citygate.home / "parties/TSO/inbox").mkdir(parents=True)
    (inbox / "month.txt").write_bytes(month)
    with citygate.serving() as server:
        address = f"{server.address}api/v1/files/?channel=folder&status=loaded"
        eventually(lambda: json.loads(fetch(address, **headers))["count"] == 1, pause=0.3)
    assert list(inbox.iterdir()) == []
