"""A station's gas counts once, whatever mix of lines, node totals and station totals its files give."""

from datetime import date
from decimal import Decimal
from importlib import import_module
from itertools import permutations
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.management.sql import emit_post_migrate_signal

from core.exchange import services as exchange
from core.exchange.reports import faults_of
from core.scope import unscoped
from formats.readings import Status
from formats.tables.sources import InputFile
from market.allocation.queries.infeed import infeed_of
from metering import review
from metering.models import MeasuredYear
from metering.spans import Span
from stations.models import Station
from tests import world
from tests.metering.reviewing import years
from tests.metering.sending import row, send, volumes
from tests.metering.storing import point, store
from tests.metering.test_data import chart, exported
from tests.metering.test_values import total
from tests.paths import CASES
from tests.stations.actions import Form

FAULTS = CASES / "faults"
DAY, JUNE = "2026-10-24", {"from": "2026-06-01", "to": "2026-06-01"}


@pytest.fixture
def station(fleet):
    with unscoped():
        yield


def first_hour():
    value, _status, whole = total(1)[0]
    return value, whole


def load(data):
    with unscoped():
        return exchange.receive(InputFile("export.csv", data), load=True)


@pytest.mark.slow
@pytest.mark.parametrize("order", list(permutations(["register", "lines", "total"])), ids="-".join)
def test_a_nodes_total_is_not_added_to_lines_that_name_no_node(empty, order):
    for name in order:
        world.load(FAULTS / f"node-{name}.csv")
    client, url = world.portal("TSO"), "/metering/stations/02110/"
    hours = world.rows(world.api("TSO"), "metering/station/02110/values", **JUNE)[:2]
    assert [(hour["volume"], hour["complete"]) for hour in hours] == [("200.00", True)] * 2
    assert [cells[4] for cells in exported(client, url, **JUNE)[1:3]] == ["200.00"] * 2
    assert list(chart(client, url, **JUNE)[1][-4][:2]) == [200, 200]
    with unscoped():
        assert years("02110") == {2026: (400, 2, False)}


# The register's nodes; the lines, as node:value; the totals, as node:value; the sum; whether it is whole.
@pytest.mark.parametrize(
    ("nodes", "lines", "totals", "gas", "whole"),
    [
        ("", ":100 :100", "7:200", 200, True),
        ("", ":100 :100", "7:200 :200", 200, True),
        ("", ":100 :100", "7:100 8:100", 200, True),
        ("", ":100 :100", "7:100", 200, True),
        ("", "7:100 :100", "7:200", 200, True),
        ("", "7:100 8:100", "7:100 8:100 :200", 200, True),
        ("", "07:100 07:100", "7:200", 200, True),
        ("", "7:100 8:100", "7,8:200", 200, True),
        ("", ":100 :100", "7:100 7,8:200", 200, True),
        ("", "7:100", "7:100 7,8:200", 200, False),
        ("", ":100", "7:200", 200, False),
        ("", "", "7:200", 200, False),
        ("", ":100 :100", "7:200 8:50", 250, False),
        ("", "7:100 7:100", "8:50", 250, False),
        ("", "7:100 7:100", "8:200", 200, False),
        ("7", "7:100 7:100", "8:201", 200, False),
        ("7", "7:100 7:100", "8:0", 200, True),
        ("7, 8", "7:100 7:100", "8:200", 400, True),
        ("7, 8", "7:100 8:50", "9:50", 150, False),
        ("7", ":100", "7:200", 200, True),
        ("7", "", "7:200 8:50", 250, True),
        ("7", ":100 :100", "8:200", 200, True),
        ("7", ":100 :100", "8:50", 200, False),
        ("7", ":100 :100", "7:200 8:50", 250, False),
        ("7-N01", ":100", "7:200", 200, True),
        ("7-N01", "7:100 7:100", "7-n01:200 7:200", 200, True),
        ("7, 8", ":100", "7:150 8:50", 200, True),
        ("7, 8", ":100", "7:150", 150, False),
        # A total above its complete lines: 200 + 1% + 5 for rounding is 207.
        ("7, 8", ":100 :100", "7:200 8:50", 200, False),
        ("7", "7:100 7:100", "7:250", 200, False),
        ("", ":100 :100", ":208", 200, False),
        ("", ":100 :100", ":207", 200, True),
        ("", ":0 :0", ":1", 0, True),
    ],
)
def test_each_mix_counts_once(station, nodes, lines, totals, gas, whole):
    Station.objects.filter(code="101").update(node=nodes)
    for number, (node, value) in enumerate((each.split(":") for each in lines.split()), 1):
        store(point("101", str(number), node), DAY, D90=int(value))
    for node, value in (each.split(":") for each in totals.split()):
        store(point("101", node=node), DAY, D90=int(value))
    assert first_hour() == (gas, whole)


def test_a_total_that_may_be_of_one_node_only_does_not_replace_whole_lines_of_a_lower_status(station):
    for line in "12":
        store(point("101", line), DAY, D90=100, status=Status.RAW)
    store(point("101", node="7"), DAY, D90=100)
    assert first_hour() == (200, True)


def test_a_node_that_gets_another_number_leaves_the_earlier_days_as_they_were(station):
    for node, day in (("7", DAY), ("8", "2026-11-01")):
        for line in "12":
            store(point("101", line, node), day, D90=100)
        store(point("101", node=node), day, D90=200)
    assert first_hour() == (200, True)


def test_a_node_whose_total_is_absent_that_day_leaves_the_sum_incomplete(station):
    Station.objects.filter(code="101").update(node="7, 8")
    store(point("101", node="7"), DAY, D90=150)
    store(point("101", node="8"), "2026-11-01", D90=50)
    assert first_hour() == (150, False)


def test_the_infeed_of_a_gos_counts_it_once(station):
    for line in "12":
        store(point("101", line), DAY, KWH=1_000)
    store(at := point("101", node="7"), DAY, KWH=2_000)
    day = date.fromisoformat(DAY)
    infeed = infeed_of(SimpleNamespace(gos_id=at.station.gos_id, span=Span(day, day)))
    assert infeed.values == [2_000_00] * 25


@pytest.mark.parametrize("language", ["en", "nl", "fr"])
def test_an_export_of_sums_loads_as_no_more_gas_and_makes_no_short_sum_whole(fleet, language):
    send("TSO", row([100, 100], DAY, station="101", line="1"), row([100], DAY, station="101", line="2"))
    client = world.portal("TSO")
    type(user := world.user("TSO"))._base_manager.filter(pk=user.pk).update(language=language)
    query = {"export": "csv", "from": DAY, "to": DAY}
    data = client.get("/metering/stations/101/", query, headers={"Accept-Language": language}).content
    assert (b"Lacks a line" in data) == (language == "en")
    (fault,) = (each for each in faults_of(load(data).report) if each.level == "error")
    assert "sums that the portal has exported" in str(fault.message)
    with unscoped():
        assert total(2) == [(200, 3, True), (100, 3, False)]


def test_the_exports_of_a_node_and_per_line_load_as_no_more_gas(station):
    for line in "12":
        store(point("101", line), DAY, D90=100)
    node = point("101", node="7")
    store(node, DAY, D90=200)
    client, query = world.portal("TSO"), {"export": "csv", "from": DAY, "to": DAY}
    for url in (f"nodes/{node.pk}", "stations/101"):
        assert load(client.get(f"/metering/{url}/", query).content).status == "refused"
        assert load(client.get(f"/metering/{url}/", query | {"per": "line"}).content).status == "loaded"
        assert first_hour() == (200, True)


def test_the_export_per_line_of_a_station_with_several_nodes_links_again(station):
    Station.objects.filter(code="101").update(node="7, 8")
    store(point("101", "1", "7"), DAY, D90=100)
    store(point("101", "2"), DAY, D90=50)
    store(point("101", node="7"), DAY, D90=100)
    query = {"export": "csv", "per": "line", "from": DAY, "to": DAY}
    assert load(world.portal("TSO").get("/metering/stations/101/", query).content).status == "loaded"
    assert world.rows(world.api("TSO"), "metering-points", state="waiting") == []
    assert first_hour() == (150, True)


def test_linking_a_second_point_to_a_line_asks_and_shows_what_it_replaces(fleet):
    send("TSO", row([100, 100, 100], DAY, station="101", line="1"))
    send("TSO", row([7, 100, None, 7], DAY, station="101", line="9"))
    tso = world.api("TSO")
    (waiting,) = world.rows(tso, "metering-points", state="waiting")
    url, link = f"/api/v1/metering-points/{waiting['id']}/link/", {"station": "101", "line": "1"}
    (asked,) = tso.post(url, link).json()["line"]
    assert "Of the 1 values that differ, this point would replace 1" in asked
    assert "The first is 100.00 m³(n) now, and 7.00" in asked
    form = Form(world.portal("TSO"), "point-link", waiting["id"])
    assert "would replace 1" in form.post(**link).text
    assert volumes("101", 4, DAY) == [100, 100, 100, None]
    assert tso.post(f"{url}?confirm=true", link).status_code == 200
    assert volumes("101", 4, DAY) == [7, 100, 100, 7]


@pytest.mark.parametrize(("value", "waits"), [(7, 1), (100, 0)])
def test_a_point_links_by_itself_only_if_it_replaces_nothing(fleet, value, waits):
    send("TSO", row([100], DAY, station="101", line="1"))
    send("TSO", row([value], DAY, ean="200000001000000029"))
    world.load({"lines": "station,line,line_ean\n101,1,200000001000000029"})
    assert len(world.rows(world.api("TSO"), "metering-points", state="waiting")) == waits
    assert volumes("101", 1, DAY) == [100]


@pytest.mark.parametrize("by", ["migrate", "verify"])
def test_the_upgrade_has_a_doubled_year_derived_again(station, by):
    for line in "12":
        store(point("101", line), DAY, D90=[100])
    store(point("101", node="7"), DAY, D90=[200])
    review.catch_up()
    MeasuredYear.objects.update(volume=Decimal(400))
    assert list(review.differences())
    (migration := import_module("metering.migrations.0002_review_node_totals")).review_again(apps, None)
    if by == "migrate":
        emit_post_migrate_signal(0, False, "default", plan=[(migration.Migration("0002", "metering"), False)])
    else:
        assert list(review.differences()) == []
    assert (MeasuredYear.objects.get().volume, list(review.differences())) == (200, [])
