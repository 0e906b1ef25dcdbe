import json
from decimal import Decimal
from urllib.parse import urlencode

import pytest

from tests.citygate.commands.installation import Installation, fetch


def installation_at(home, citygate):
    demo = Installation(citygate.folder)
    demo.environment["CITYGATE_HOME"] = str(home)
    return demo


def api_of(demo, server):
    """Reads the running demo's API, as a new reader of the TSO."""
    headers = {"Authorization": f"Bearer {demo.token(role='reader')}"}
    return lambda route, **query: json.loads(fetch(f"{server.address}api/v1/{route}/?{urlencode(query)}", **headers))


def assert_a_drift_is_carried_through_to_an_approved_correction(rows):
    (flag,) = rows("flags", kind="share")
    assert float(flag["size_percent"]) == pytest.approx(-1.3, abs=0.15)
    by_status = {each["status"]: each for each in rows("corrections")}
    assert by_status.keys() == {"approved", "awaiting_dso"}
    assert all(each["amount"] for each in by_status.values())

    agreed = by_status["approved"]
    assert (agreed["station"], agreed["line"], agreed["from"]) == (flag["station"], flag["line"], flag["start"])
    (check,) = (each for each in rows("series-checks", station=flag["station"]) if each["verdict"] == "fail")
    (control,) = (each for each in rows("controls", serial=check["serial_a"]) if each["as_found"])
    assert (agreed["series_check"], agreed["control"], agreed["error_percent"]) == (check["id"], control["id"], None)
    # A meter that counts 1.3% too little lacks 1 / 0.987 − 1 = 1.317% of what it counted.
    measured = sum(float(month["measured_kwh"]) for month in agreed["months"])
    assert 100 * agreed["approved_kwh"] / measured == pytest.approx(1.317, abs=0.05)


@pytest.mark.any_database
def test_the_demo_runs_the_market_corrects_a_drift_and_leaves_the_real_installation_alone(tmp_path):
    citygate = Installation(tmp_path, f"sqlite:///{tmp_path}/real.sqlite3")
    (scratch := tmp_path / "scratch").mkdir()
    citygate.environment["TMPDIR"] = str(scratch)
    with citygate.serving("demo") as server:
        assert "admin@tso.example" in fetch(server.address)
        demo = installation_at(next(scratch.rglob("citygate.sqlite3")).parent, citygate)
        api = api_of(demo, server)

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

        assert_a_drift_is_carried_through_to_an_approved_correction(rows)
        demo.run("verify")
    assert server.returncode == 0
    assert [path.name for path in tmp_path.rglob("*")] == ["scratch"]
