import json
import re
import urllib.request
from decimal import Decimal
from urllib.parse import urlencode

import pytest

from tests.commands.installation import Installation


def signed_in(address, email):
    """Reads the API as one who has picked that role on the sign-in page."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
    page = opener.open(address).read().decode()
    form = next(form for form in page.split("<form")[1:] if f'value="{email}"' in form)
    fields = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', form)) | {"username": email}
    opener.open(f"{address}sign-in/", urlencode(fields).encode())
    return lambda route, **query: json.load(opener.open(f"{address}api/v1/{route}/?{urlencode(query)}"))["results"]


@pytest.mark.any_database
def test_the_demo_runs_the_market_and_leaves_the_real_installation_alone(tmp_path):
    citygate = Installation(tmp_path, f"sqlite:///{tmp_path}/real.sqlite3")
    (scratch := tmp_path / "scratch").mkdir()
    citygate.environment["TMPDIR"] = str(scratch)
    with citygate.serving("demo") as server:
        rows = signed_in(server.address, "engineer@tso.example")
        months = {
            (x["month"][5:], x["edition"], x["step"], Decimal(x["icf"])) for x in rows("market/allocation-months")
        }
        assert {("03", "mia21", "closed", 1), ("10", "mig6", "published", 1)} < months

        refused = [each for each in rows("market/messages", outcome="refused") if each["type"] == "ALLOCATION"]
        assert sorted(each["name"][-3:] for each in refused) == ["csv", "txt"]
        assert {each["id"] for each in refused} <= {x["answers"] for x in rows("market/messages", type="FAULTMESSAGE")}
        for kind in ("TOE01", "TOE02", "TOE03", "TOE04", "RNCONF", "RSINFO"):
            assert rows("market/messages", type=kind), kind
    assert server.returncode == 0
    assert [path.name for path in tmp_path.rglob("*")] == ["scratch"]
