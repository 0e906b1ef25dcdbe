import json
from decimal import Decimal
from urllib.parse import urlencode

import pytest

from tests.citygate.commands.installation import Installation, fetch


def api_of(citygate, server, home):
    """Reads the running demo's API, as a new reader of the TSO."""
    demo = Installation(citygate.folder)
    demo.environment["CITYGATE_HOME"] = str(home)
    headers = {"Authorization": f"Bearer {demo.token(role='reader')}"}
    return lambda route, **query: json.loads(fetch(f"{server.address}api/v1/{route}/?{urlencode(query)}", **headers))


@pytest.mark.any_database
def test_the_demo_runs_the_market_and_leaves_the_real_installation_alone(tmp_path):
    citygate = Installation(tmp_path, f"sqlite:///{tmp_path}/real.sqlite3")
    (scratch := tmp_path / "scratch").mkdir()
    citygate.environment["TMPDIR"] = str(scratch)
    with citygate.serving("demo") as server:
        assert "admin@tso.example" in fetch(server.address)
        api = api_of(citygate, server, next(scratch.rglob("citygate.sqlite3")).parent)

        def rows(route, **query):
            return api(route, **query)["results"]

        months = {
            (x["month"][5:], x["edition"], x["step"], Decimal(x["icf"])) for x in rows("market/allocation-months")
        }
        assert {("03", "mia21", "closed", 1), ("10", "mig6", "published", 1)} < months

        refused = [each for each in rows("market/messages", outcome="refused") if each["type"] == "ALLOCATION"]
        assert sorted(each["name"][-3:] for each in refused) == ["csv", "txt"]
        assert {each["id"] for each in refused} <= {
            each["answers"] for kind in ("FAULTMESSAGE", "FAULTS") for each in rows("market/messages", type=kind)
        }
        for kind in ("TOE01", "TOE02", "TOE03", "TOE04", "RNCONF", "RSINFO"):
            assert rows("market/messages", type=kind), kind
    assert server.returncode == 0
    assert [path.name for path in tmp_path.rglob("*")] == ["scratch"]
