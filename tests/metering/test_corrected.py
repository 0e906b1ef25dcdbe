from datetime import date
from decimal import Decimal

import pytest

from core.exchange import services as exchange
from core.exchange.reports import faults_of
from core.scope import unscoped
from formats.readings import Status
from formats.tables.sources import InputFile
from metering import review
from metering.models import Delivery, Flag, MeasuredYear
from stations.models import Line
from tests import world
from tests.core.exchange.undo import actions
from tests.metering.adjusting import CORRECTION, adjust, withdraw
from tests.metering.storing import point, put_in_gos, store
from tests.metering.test_data import chart, exported
from tests.pages import links, table_rows

pytestmark = pytest.mark.usefixtures("fleet")

DAY, STATION = "2026-10-24", "/metering/stations/101/"  # a day of 25 hours
CORRECTED = {"values": "corrected"}


def figures(subject, name="energy", who="NOORD", **query):
    rows = world.rows(world.api(who), f"metering/{subject}/values", **{"values": "corrected"} | query)
    return [row[name] and Decimal(row[name]) for row in rows]


def test_the_worked_correction_reaches_line_node_station_and_gos_only_when_it_is_asked_for():
    line = point("101", "1", "7")
    store(line, "2026-10-20", "2026-10-29", KWH=[30_000] * 240, MTQ=5)
    adjust("101", "1", "2026-10-20", 240, energy=30_000 * (1 / Decimal("0.987") - 1))
    for subject in f"line/{line.line_id}", f"node/{line.pk}", "station/101", f"gos/{line.station.current_gos_id}":
        usual, measured, corrected = (
            world.rows(world.api("NOORD"), f"metering/{subject}/values", by="month", **query)[0]
            for query in ({}, {"values": "measured"}, CORRECTED)
        )
        assert usual == measured
        assert (usual["energy"], usual["values"], usual["corrected"]) == ("7200000.00", "measured", 0)
        assert round(Decimal(corrected["energy"])) == 7_200_000 + 94_833
        assert (corrected["values"], corrected["corrected"], corrected["actual_volume"]) == (
            "corrected",
            240,
            "1205.00",
        )
    assert world.api("NOORD").get("/api/v1/metering/station/101/values/?values=best").status_code == 400


def test_a_new_version_replaces_the_old_and_a_withdrawal_leaves_the_measured_values():
    store(point("101", "1"), DAY, KWH=100)
    adjust("101", "1", DAY, 25, energy=4)
    adjust("101", "1", "2026-10-23", 26, energy=-2)
    assert figures("station/101")[:3] == [98, 98, 100]
    withdraw()
    assert figures("station/101", by="day") == [2_500]


def test_nothing_is_added_to_an_hour_in_which_the_line_has_no_value():
    line = point("101", "1")
    store(line, DAY, KWH=[100, None, None])
    store(point("101", "2"), DAY, KWH=[10, 10, None])
    adjust("101", "1", DAY, 3, energy=4, volume=1)
    assert figures(f"line/{line.line_id}")[:3] == [104, None, None]
    assert figures("station/101")[:3] == [114, 10, None]
    assert figures("station/101", "volume", by="day") == [None]


@pytest.mark.parametrize("node", ["", "7"])
def test_a_sum_that_comes_from_a_total_takes_the_lines_amounts_once(node):
    world.load({"stations": "station,dso,series,node\n101,NOORD,yes,7"})
    store(point("101", "1"), DAY, KWH=[100, 100, None, None], status=Status.RAW)
    store(point("101", "2"), DAY, KWH=[10, 10, 10, 10], status=Status.RAW)
    store(point("101", node=node), DAY, KWH=[None, 111, 112, None])
    adjust("101", "1", DAY, 4, energy=4)
    assert figures("station/101")[:4] == [114, 115, 116, 10]


def test_a_nodes_total_takes_only_the_amounts_of_its_own_lines():
    world.load({"stations": 'station,dso,series,node\n101,NOORD,yes,"7, 8"'})
    totals = [point("101", node=node) for node in ("7", "8", "7, 8")]
    for total, energy in zip(totals, (101, 11, 112), strict=True):
        store(total, DAY, KWH=[energy])
    store(point("101", "1", "7"), DAY, KWH=[100], status=Status.RAW)
    store(point("101", "2", "8"), DAY, KWH=[10], status=Status.RAW)
    adjust("101", "1", DAY, 1, energy=4)
    assert [figures(f"node/{total.pk}")[0] for total in totals] == [105, 11, 116]
    assert figures("station/101")[0] == 116


@pytest.mark.parametrize(("volume", "expected"), [(2, "11.5"), (0, "11.73")])
def test_the_calorific_value_moves_only_if_the_energy_is_corrected_without_the_volume(volume, expected):
    line = point("101", "1")
    store(line, DAY, D90=100, GCV="11.5", KWH=1_150)
    adjust("101", "1", DAY, 1, energy=23, volume=volume)
    for subject in f"line/{line.line_id}", "station/101":
        assert figures(subject, "calorific_value")[:2] == [Decimal(expected), Decimal("11.5")]


def test_a_shared_gos_gives_both_dsos_the_same_sums_for_the_shared_days_but_not_the_correction():
    put_in_gos("90201", "Noord 1")
    world.load({"changes": "station,from,gos\n90201,2026-10-22,Zuid 1"})
    ours = point("101", "1")
    store(ours, "2026-10-21", "2026-10-22", KWH=1)
    store(point("90201", "1"), "2026-10-21", "2026-10-22", KWH=100)
    adjust("90201", "1", "2026-10-21", 48, energy=2)
    gos = ours.station.current_gos_id
    for who in "NOORD", "TSO":
        assert figures(f"gos/{gos}", who=who, by="day") == [24 * 103, 24]
    assert figures("station/90201", by="day", to="2026-10-22") == [24 * 102, None]

    for url in f"/metering/gos/{gos}/", "/metering/stations/90201/":
        page = world.portal("NOORD").get(url)
        assert ("Show corrected values" in page.text, str(CORRECTION) in page.text) == (True, False)
        assert "corrected" not in world.portal("NOORD").get(url, {"from": "2026-10-22"}).text
    assert f"/corrections/{CORRECTION}/" in world.portal("ZUID").get("/metering/stations/90201/").text


def test_a_page_says_which_values_it_shows_only_where_that_matters_and_keeps_the_choice():
    store(point("101", "1"), "2026-10-01", "2026-10-31", KWH=100)
    store(point("101", "2"), "2026-10-01", "2026-10-31", KWH=10)
    adjust("101", "1", DAY, 25, energy=4)
    client, days = world.portal("NOORD"), {"from": DAY, "to": DAY}
    untouched = client.get(STATION, {"to": "2026-10-23"}).text
    assert ("values=" in untouched, "as measured" in untouched) == (False, False)

    measured, corrected = client.get(STATION, days), client.get(STATION, days | CORRECTED)
    assert "These values are as measured. An approved correction" in measured.text
    assert "These values are corrected: they include" in corrected.text
    assert [table_rows(page)[0][-3:-1] for page in (measured, corrected)] == [
        ["110.00", "Validated"],
        ["114.00", "Validated Corrected"],
    ]
    for query in CORRECTED, CORRECTED | {"by": "day"}:
        page = client.get(STATION, query)
        assert '<input type="hidden" name="values" value="corrected">' in page.text
        onward = [link for link in links(page) if "from=" in link]
        assert [link.rsplit("&")[-1] for link in onward if "values=corrected" not in link] == ["values=measured"]
    head, drawn, _marks = chart(client, STATION, **days, **CORRECTED)
    assert (list(drawn[:, 0]), dict(head["summary"])["Values"]) == ([114, 104, 10], "Corrected")


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_of_corrected_values_is_refused_and_one_of_measured_values_loads(kind):
    store(point("101", "1"), DAY, KWH=100)
    adjust("101", "1", DAY, 25, energy=4)
    client, query = world.portal("TSO"), {"per": "line"}
    header, first, *_rest = exported(client, STATION, **query, **CORRECTED)
    cells = dict(zip(header, first, strict=True))
    assert (cells["Energy kWh"], cells["Measured or corrected"]) == ("104.00", "corrected")
    assert exported(client, STATION, **query)[0] == header[:-1]

    files = [client.get(STATION, query | {"export": kind, "values": each}) for each in ("corrected", "measured")]
    assert f"-corrected.{kind}" in files[0]["Content-Disposition"]
    with unscoped():
        Delivery.objects.update(published=False)
        refused, loaded = (exchange.receive(InputFile(f"a.{kind}", each.content), load=True) for each in files)
    assert (refused.status, loaded.status) == ("refused", "loaded")
    assert "corrected twice" in str(faults_of(refused.report)[0].message)
    assert figures("station/101", by="day") == [25 * 104]


def test_a_correction_moves_the_annual_volume_and_the_scope_but_no_flag():
    def year():
        review.catch_up()
        assert list(review.differences()) == []
        (scope,) = world.rows(world.api("NOORD"), "scopes", station="102")
        with unscoped():
            flags = list(Flag.objects.values())
        measured = world.find(MeasuredYear)
        return (measured.volume, measured.passed_on, scope["in_scope"]), flags

    world.load({"volumes": "station,year,volume\n102,2025,1000000"})
    store(point("102", "1"), "2026-06-01", "2026-06-10", D90=20_500)
    before, flags = year()
    assert (before, len(flags)) == ((240 * 20_500, None, False), 1)
    adjust("102", "1", "2026-06-01", 240, volume=500)
    assert year() == ((240 * 21_000, date(2026, 6, 10), True), flags)
    assert "240 hours, corrected" in world.portal("NOORD").get("/stations/102/metering/").text
    adjust("102", "1", "2026-06-01", 240, energy=500)
    assert year() == (before, flags)
    assert "hours, corrected" not in world.portal("NOORD").get("/stations/102/metering/").text


def test_a_corrected_line_is_neither_removed_nor_undone_until_the_correction_is_withdrawn():
    file = actions.load({"lines": "station,line\n101,3"})
    adjust("101", "3", DAY, 25, energy=4)
    url = f"/api/v1/lines/{world.find(Line, station__code='101', name='3').pk}/?reason=Mistake"
    refusal = world.api("TSO").delete(url)
    assert (refusal.status_code, "Corrected hours" in refusal.text) == (400, True)
    assert list(actions.blockers(file)) == [("Refers", "adjustment")]
    withdraw()
    assert world.api("TSO").delete(url).status_code == 204
