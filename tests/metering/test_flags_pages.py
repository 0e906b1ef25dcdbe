from html import unescape

import pytest

from common.messages import PLAIN
from core.scope import Viewer, acting_as, unscoped
from metering import review
from metering.views.flags import flags_table
from stations.models import Station
from tests import world
from tests.metering.storing import point, put_in_gos, store
from tests.pages import text_of


@pytest.fixture(autouse=True)
def flagged(fleet):
    store(point("101", "1"), "2026-12-20", D90="1234.5")
    store(point("102"), "2026-10-24", D90=[1, None, 2])
    store(point("90201", "1"), "2026-12-21", D90=77)
    with unscoped():
        # Sharing a GOS opens the hourly data, and not the flags.
        for code in ("102", "90201"):
            put_in_gos(code, "Noord 1")
    review.catch_up()


def test_the_list_gives_the_figures_and_leads_to_the_chart():
    client = world.portal("NOORD", "reader")
    page = unescape(client.get("/metering/flags/").text)
    assert "1,234.5 m³(n) for 24 hours on end" in page
    assert f"/metering/lines/{point('101', '1').line_id}/?from=2026-12-19&to=2026-12-21&by=hour" in page
    assert "/metering/stations/102/?from=2026-10-23&to=2026-10-25&by=hour" in page
    assert "90201" not in page
    export = client.get("/metering/flags/", {"q": "chenee", "export": "csv"}).getvalue().decode()
    assert ("Stuck value" in export, "Missing hours" in export) == (True, False)


def test_the_api_filters_and_shows_a_dso_its_own_stations_only():
    tso, noord = world.api("TSO", "reader"), world.api("NOORD")

    def stations(client, **query):
        return [row["station"] for row in world.rows(client, "flags", **query)]

    assert (stations(tso), stations(noord)) == (["90201", "101", "102"], ["101", "102"])
    assert stations(noord, station="90201") == []
    assert stations(tso, dso="ZUID") == ["90201"]
    assert stations(tso, **{"from": "2026-12-01", "to": "2026-12-20"}) == ["101"]
    (missing,) = world.rows(tso, "flags", kind="missing")
    assert missing == {
        "id": missing["id"],
        "station": "102",
        "dso": "NOORD",
        "line": None,
        "kind": "missing",
        "start": "2026-10-24T07:00:00+02:00",
        "end": "2026-10-24T08:00:00+02:00",
        "hours": 1,
        "reason": "No value for hour 2 of gas day 2026-10-24.",
        "other_line": None,
        "size_percent": None,
    }
    assert world.api("ZUID").get(f"/api/v1/flags/{missing['id']}/").status_code == 404


def test_the_dashboards_count_and_a_stations_table_are_in_the_viewers_scope():
    own, other = (world.find(Station, code=code) for code in ("101", "90201"))
    for party, number in {"TSO": 2, "NOORD": 1}.items():
        page = world.portal(party).get("/")
        assert f"of the last 30 days: {number} " in text_of(page) and "/metering/flags/?from=2026-11-25" in page.text
    with acting_as(Viewer(None, own.dso_id, own.dso_id, "reader")):
        assert "Stuck value" in flags_table(own.pk, PLAIN)
        assert flags_table(other.pk, PLAIN) == ""
