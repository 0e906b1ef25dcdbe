import csv
import io
import json
from datetime import UTC, datetime

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from core.exchange import services as exchange
from core.exchange.models import InboxFile
from core.parties.queries import party_named
from core.scope import unscoped
from formats.readings import Status
from formats.tables.sources import InputFile
from metering.models import AccessPoint, Delivery, Point, Total
from stations.models import Line
from tests import world
from tests.metering.storing import point, put_in_gos, store
from tests.pages import links, table_rows, text_of

DAY = "2026-10-24"
THAT_DAY = {"from": DAY, "to": DAY}


def chart(client, url, **query):
    data = client.get(url, {"export": "chart", **query}).content
    end = 4 + int.from_bytes(data[:4], "little")
    head = json.loads(data[4:end])
    return head, np.frombuffer(data[end : -head["rows"]], "<f8").reshape(-1, head["rows"]), list(data[-head["rows"] :])


def exported(client, url, **query):
    return list(csv.reader(io.StringIO(client.get(url, {"export": "csv", **query}).content.decode("utf-8-sig"))))


def sent_by(delivery, party, name):
    with unscoped():
        InboxFile.objects.filter(pk=delivery.file_id).update(name=name, party=party_named(party))


def test_a_station_opens_on_its_latest_data_and_chart_table_and_api_agree_across_the_long_day(fleet):
    store(point("101", "1"), "2026-03-28", D90=1)
    store(point("101", "1"), DAY, D90=list(range(25)), KWH=10)
    store(point("101", "2"), DAY, D90=["0.25"] * 24, KWH=[1] * 24, status=Status.RAW)
    client, url = world.portal("NOORD", "reader"), "/metering/stations/101/"
    rows = table_rows(client.get(url))
    assert [row[:4] for row in rows[20:22]] == [
        ["25 Oct 2026, 02:00 (summer time)", "24 Oct 2026", "21", "20.25"],
        ["25 Oct 2026, 02:00 (winter time)", "24 Oct 2026", "22", "21.25"],
    ]
    assert (len(rows), rows[0][6], rows[24][6]) == (25, "Raw", "Validated Lacks a line")
    month = table_rows(client.get(url, {**THAT_DAY, "by": "month"}))
    assert month == [
        [
            "October 2026",
            "306.00",
            "0.8954",
            "274.00",
            "Raw Lacks a line in 1 of 25 hours Only days 24 to 24 of the month",
        ]
    ]

    short = table_rows(client.get(url, {"to": "2026-03-28"}))
    assert (len(short), [row[0][-5:] for row in short[19:21]]) == (23, ["01:00", "03:00"])

    head, values, marks = chart(client, url, to="2026-10-25")
    assert head["start"] == datetime(2026, 10, 24, 4, tzinfo=UTC).timestamp()
    assert (head["days"], head["series"]) == ([25 * 3600, 24 * 3600], ["Total", "Line 1", "Line 2"])
    np.testing.assert_equal(values[:, 23:26], [[23.25, 24, np.nan], [23, 24, np.nan], [0.25, np.nan, np.nan]])
    assert marks[23:26] == [1, 3 + 4, 0]
    assert dict(head["summary"])["Status"] == "Raw. Lacks 24 of 49 hours. Lacks a line in 1 of 49 hours"
    assert chart(client, url, quantity="calorific_value")[1][0, 1] == 8.8

    answer = (
        world.api("NOORD", "reader").get("/api/v1/metering/station/101/values/", {"page_size": 21, "page": 2}).json()
    )
    assert (answer["count"], answer["next"]) == (25, None)
    assert [(row["start"], row["volume"], row["complete"]) for row in answer["results"][::3]] == [
        ("2026-10-25T02:00:00+01:00", "21.25", True),
        ("2026-10-25T05:00:00+01:00", "24.00", False),
    ]


def test_an_export_keeps_text_as_text_and_loads_again_as_the_same_values(fleet):
    line = point("101", "1")
    sent_by(store(line, DAY, D90=["-1.5", None, *range(23)], KWH="11.1234", GCV="11.5", WEIGHT="0.5"), "TSO", "=1+1")
    client, url = world.portal("TSO"), f"/metering/lines/{line.line_id}/"
    header, first, *_rest = before = exported(client, url)
    assert (
        ",".join(header[:10])
        == "Station,Line,Start,Gas day,Hour,Volume m³(n),Calorific value kWh/m³(n),Energy kWh,Weight,Status"
    )
    assert ",".join(first) == "101,1,2026-10-24T06:00:00+02:00,2026-10-24,1,-1.50,11.5000,11.1234,0.5,Validated,,,'=1+1"
    workbook = client.get(url, {"export": "xlsx"}).content
    cells = CalamineWorkbook.from_filelike(io.BytesIO(workbook)).get_sheet_by_index(0).to_python()
    assert (cells[1][5], cells[1][-1], cells[2][5]) == (-1.5, "=1+1", "")

    per_line = client.get("/metering/stations/101/", {"export": "csv", "per": "line", **THAT_DAY}).content
    for name, data in ("line.xlsx", workbook), ("lines.csv", per_line):
        with unscoped():
            Delivery.objects.update(published=False)
            assert exchange.receive(InputFile(name, data), load=True).status == "loaded"
        assert [row[:10] for row in exported(client, url)] == [row[:10] for row in before]


def test_a_replaced_value_is_traceable_but_another_partys_file_has_no_name(fleet):
    line = point("101", "1")
    theirs, own = store(line, DAY, D90=[1]), store(line, DAY, D90=[5, 6], status=Status.RAW, by_tso=False)
    sent_by(theirs, "TSO", "zuid-and-all.txt")
    sent_by(own, "NOORD", "<b>own.csv")
    client, url = world.portal("NOORD"), f"/metering/lines/{line.line_id}/"
    assert [row[2:] for row in table_rows(client.get(f"{url}files/"))[:3]] == [
        ["1.00", "Validated", "From Transgas, 25 Dec 2026, 12:00", "Holds"],
        ["5.00", "Raw", "<b>own.csv", "Does not hold"],
        ["6.00", "Raw", "<b>own.csv", "Holds"],
    ]
    api, route = world.api("NOORD"), f"/api/v1/metering/line/{line.line_id}"
    pages = [client.get(each, query) for each in (url, f"{url}files/") for query in ({}, {"export": "csv"})]
    for response in (*pages, api.get(f"{route}/values/"), api.get(f"{route}/files/")):
        assert (b"own.csv" in response.content, b"zuid" in response.content) == (True, False)
    assert {each for each in links(pages[0]) if each.startswith("/files/") and each != "/files/"} == {
        f"/files/{own.file_id}/"
    }
    assert "zuid-and-all.txt" in text_of(world.portal("TSO").get(url))


@pytest.mark.slow
def test_a_shared_gos_opens_hourly_values_and_nothing_else_until_a_station_leaves_it(fleet):
    theirs, ours = point("90201", "1", "N"), point("101", "1")
    store(theirs, DAY, D90=7)
    store(ours, DAY, D90=1)
    with unscoped():
        access = AccessPoint.objects.create(ean="200000001000000029", name="Zuid works", dso=party_named("ZUID"))
        waiting = Point.objects.create(name_key="waits", description="zuid", sender=access.dso)
        store(Point.objects.create(name_key="works", access_point=access), DAY, KWH=1)
        store(waiting, DAY, KWH=1)
    client, api, gos = world.portal("NOORD"), world.api("NOORD"), ours.station.gos_id
    shared = ("stations", "station", "90201"), ("lines", "line", theirs.line_id), ("nodes", "node", theirs.pk)
    private = (
        ("access-points", "access-point", access.pk),
        ("points", "point", waiting.pk),
        ("gos", "gos", theirs.station.gos_id),
    )

    def answers(subjects):
        for folder, kind, key in subjects:
            yield from (
                client.get(f"/metering/{folder}/{key}/{rest}")
                for rest in ("", "?export=chart", "?export=csv", "files/")
            )
            yield from (api.get(f"/api/v1/metering/{kind}/{key}/{rest}/") for rest in ("values", "files"))

    def seen():
        total = world.rows(api, f"metering/gos/{gos}/values", by="day")[0]["volume"]
        return (
            total,
            [row["key"] for row in world.rows(api, "metering", kind="station")],
            "90201" in text_of(client.get("/metering/")),
        )

    assert seen() == ("25.00", ["101"], False)
    put_in_gos("90201", "Noord 1")
    assert seen() == ("200.00", ["101", "90201"], True)
    for response in (*answers([*shared, ("gos", "gos", gos)]), client.get("/metering/"), api.get("/api/v1/metering/")):
        assert response.status_code == 200
        assert not any(each in response.content.lower() for each in (b"zuid", b'"/stations/90201', b"station=90201"))
    assert {response.status_code for response in answers(private)} == {404}
    assert client.get(f"/metering/access-points/{access.pk}/totals/").status_code == 404
    assert api.get(f"/api/v1/metering/point/{waiting.pk}/totals/").status_code == 404
    put_in_gos("90201", "")
    assert {response.status_code for response in answers(shared)} == {404}
    assert seen() == ("25.00", ["101"], False)
    put_in_gos("90201", "Noord 1")
    put_in_gos("101", "")
    assert {response.status_code for response in answers([shared[0], ("gos", "gos", gos)])} == {404}


def test_an_access_point_keeps_its_volumes_apart_and_its_totals_hold_by_status_and_then_by_file(fleet):
    with unscoped():
        access = AccessPoint.objects.create(ean="200000001000000029", dso=party_named("NOORD"))
        meter = Point.objects.create(name_key="works", access_point=access)
        period = {"start": datetime(2026, 9, 1, 4, tzinfo=UTC), "end": datetime(2026, 10, 1, 4, tzinfo=UTC)}
        for value, status in (1, 3), (2, 3), (3, 1), (None, 3):
            delivery = store(meter, DAY, MTQ=[2], D90=[3])
            Total.objects.create(
                point=meter, delivery=delivery, unit="KWH", time_frame="TH", value=value, status=status, **period
            )
    store(meter, DAY, MTQ=[50], register="sub-meter 7 counter 1")
    client, api, url = world.portal("NOORD"), world.api("NOORD"), f"/metering/access-points/{access.pk}/"
    (day,) = world.rows(api, f"metering/access-point/{access.pk}/values", by="day")
    assert (day["volume"], day["actual_volume"], day["missing"]) == ("3.00", "2.00", 24)
    page = client.get(url, {"register": "sub-meter 7 counter 1"})
    assert (table_rows(page)[0][3], "Sub-meter 7, counter 1" in text_of(page)) == ("50.00", True)
    assert [row[2:5] for row in table_rows(page, "Latest")] == [["Offtake", "All hours", "2.00"]]
    assert sorted(row[4] for row in table_rows(client.get(f"{url}totals/", {"holds": "no"}))) == ["", "1.00", "3.00"]
    route = f"metering/access-point/{access.pk}/totals"
    assert [
        [row["value"] for row in world.rows(api, route, **{"from": day})] for day in ("2026-09-30", "2026-10-01")
    ] == [["2.00"], []]
    assert [row[-2:] for row in table_rows(client.get("/metering/", {"q": "0029"}))] == [["1 Sept 2026", "24 Oct 2026"]]


def test_bad_parameters_are_refused_with_their_cause_and_an_empty_page_says_what_to_do(fleet):
    client, api = world.portal("TSO"), world.api("TSO")
    assert "Load one under Files" in text_of(client.get(f"/metering/lines/{world.find(Line, station__code='102').pk}/"))
    store(point("101", "1"), DAY, D90=1)
    for query, cause in (
        ({"from": "24/10/2026"}, "is not a date"),
        ({"from": "2026-10-25", "to": DAY}, "ends before it starts"),
        ({"from": "2016-01-01"}, "at most 3"),
        ({"by": "quarter"}, "not one of: hour, day, month"),
        ({"register": "in\0jection"}, "no register “injection”"),
    ):
        for response in (
            client.get("/metering/stations/101/", query),
            api.get("/api/v1/metering/station/101/values/", query),
        ):
            assert (response.status_code, cause in text_of(response)) == (400, True)
    for query in {"to": "1920-01-01", "by": "month"}, {"from": "2199-12-31", "by": "month"}, {"page": "x"}:
        assert client.get("/metering/stations/101/", query).status_code == 200
    for route in "line/x", f"line/{10**30}", "meter/1", "station/1%001":
        assert api.get(f"/api/v1/metering/{route}/values/").status_code == 404


def test_the_index_is_the_same_page_by_page_as_a_whole(fleet):
    with unscoped():
        access = AccessPoint.objects.create(ean="200000001000000029", name="Works", dso=party_named("NOORD"))
        others = Point.objects.create(name_key="a", access_point=access), Point.objects.create(name_key="b", ean="7")
    for each in (*others, point("101", "2")):
        store(each, DAY, D90=1)
    store(point("101", "1"), "2026-03-28", D90=1)
    api = world.api("TSO")
    whole = world.rows(api, "metering")
    assert [
        (row["kind"], row["first_day"], row["last_day"]) for row in whole if row["kind"] not in ("gos", "node")
    ] == [
        ("station", "2026-03-28", DAY),
        ("line", "2026-03-28", "2026-03-28"),
        ("line", DAY, DAY),
        ("access-point", DAY, DAY),
        ("point", DAY, DAY),
    ]
    pages = [api.get("/api/v1/metering/", {"page_size": 2, "page": page + 1}).json() for page in range(3)]
    assert ([row for page in pages for row in page["results"]], pages[0]["count"]) == (whole[:6], len(whole))
