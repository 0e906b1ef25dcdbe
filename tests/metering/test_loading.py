from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.db import transaction

from benchmarks.market_files import infeed_month, point
from common.faults import Refused
from common.gas_time import GAS
from core.exchange.services import receive
from core.scope import acting_as, unscoped
from formats.readings import PeriodTotal, PointName, Sequence, Status, Unit
from formats.tables.sources import InputFile
from metering.importers import METERING_IMPORTER
from metering.loading import staging
from metering.models import DayValues, Delivery, Point, Total, Unreviewed
from metering.queries.points import IS_WAITING
from metering.spans import Span
from metering.station_values import read_stations
from stations.models import Station
from tests import world
from tests.metering.sending import DAY, EAN_101, foresee, row, send, sending, volumes
from tests.paths import CASES

pytestmark = pytest.mark.usefixtures("fleet")

LINE = {"station": "101", "line": "1"}
EARLY, LATE = datetime(2026, 11, 1, tzinfo=UTC), datetime(2026, 12, 1, tzinfo=UTC)


def picked(preview, *names):
    return [preview.figures[name] for name in names]


def texts(preview, code=""):
    return [str(fault.message) for fault in preview.faults if fault.code == code]


def test_a_file_tells_what_it_holds_and_its_values_hold_once_it_is_published():
    blocks = (
        row(["1.25", None, 3], **LINE),
        row([10, 20], status=Status.RAW, station=EAN_101, line="02"),
        row([7], "2026-10-24", ean="200000000000000017"),
    )
    preview = send("NOORD", *blocks, created_at=EARLY)
    assert volumes("101") == [11.25, 20, 3]
    assert preview.figures == {
        "first_day": DAY,
        "last_day": "2026-10-24",
        "totals": {"D90": "41.25"},
        "statuses": {"validated": 3, "raw": 2, "no_data": 24 + 24 + 25 - 5},
        "known_points": 2,
        "waiting_points": 1,
        "set_aside_points": 0,
        "replaced": 0,
        "changed": 0,
        "not_holding": 0,
    }
    assert ("Total in m³(n)", "41.25") in [(str(label), str(value)) for label, value in preview.summary]
    assert texts(preview) == [
        "The values of 200000000000000017 wait for a link. No line, station or access point has this EAN."
    ]
    with unscoped():
        assert ("101", date(2026, 10, 23), date(2026, 10, 23)) in Unreviewed.objects.values_list(
            "station__code", "first", "last"
        )
        delivery = Delivery.objects.get()
        assert not delivery.by_tso
        assert [target for _label, target in METERING_IMPORTER.links(delivery.file)] == [
            f"/metering/stations/101/?from={DAY}&to={DAY}",
            "/metering/waiting/",
        ]
    assert preview.has_news and not foresee("NOORD", *blocks, created_at=EARLY).has_news
    # Or else a file made between the two would replace what the later one has confirmed.
    assert foresee("NOORD", *blocks, created_at=LATE).has_news
    assert foresee("NOORD", *blocks, created_at=EARLY, sequence=Sequence("1", "2", 1)).has_news
    assert foresee("NOORD", row([], "2026-10-22", **LINE)).has_news


def test_nothing_that_is_staged_shows_and_one_load_can_be_given_up_beside_another(monkeypatch):
    monkeypatch.setattr(staging, "CHUNK", 2)
    blocks, shares = [row([1], f"2026-10-2{day}", **name) for day in (3, 4) for name in (LINE, {"node": "7"})], []
    with sending("NOORD", *blocks) as (first, given_up), sending("NOORD", *blocks) as (second, file):
        first.stage(given_up, shares.append)
        second.stage(file, shares.append)
        assert shares == [0.5, 1, 0.5, 1]
        assert (Point.objects.count(), volumes("101", 1), METERING_IMPORTER.links(file)) == (0, [None], [])
        assert world.rows(world.api("TSO"), "metering-points") == []
        assert picked(second.preview(), "replaced") == [0]
        METERING_IMPORTER.unstage(given_up)
        with pytest.raises(Refused), transaction.atomic():
            first.publish(given_up)
        second.publish(file)
        METERING_IMPORTER.unstage(file)
        assert (Point.objects.count(), DayValues.objects.count(), volumes("101", 1)) == (2, 4, [1])


def test_the_preview_counts_what_is_replaced_and_warns_of_what_will_not_hold():
    send("NOORD", row([1, 2], **LINE), row([None, None, 3, 4], status=Status.RAW, **LINE), created_at=LATE)
    send("TSO", row([None] * 4 + [5], station=EAN_101, line="1"), created_at=EARLY)

    raw = foresee("NOORD", row([1, 20, 3, 40, 50, 60], status=Status.RAW, **LINE))
    assert picked(raw, "replaced", "changed", "not_holding") == [2, 1, 3]
    assert texts(raw, "2.2.3") == [
        "A value of higher status is on record, and stays. "
        "Such values in this file, from this row on: 3, of which 2 differ."
    ]
    older = send("NOORD", row([10, None, 30, None, 50], **LINE), created_at=EARLY)
    assert picked(older, "replaced", "changed", "not_holding") == [1, 1, 2]
    assert [text.split(" is on")[0] for text in texts(older, "2.2.3")] == [
        "The TSO’s value",
        "The value of a later file",
    ]
    assert volumes("101", 6) == [1, 2, 30, 4, 5, None]

    assert not foresee("NOORD", row([1], **LINE), created_at=EARLY).has_news
    assert foresee("TSO", row([9], status=Status.RAW, **LINE)).has_news  # a DSO's file must not keep the TSO's out
    assert foresee("TSO", row([1], **LINE), created_at=EARLY).has_news
    assert picked(foresee("NOORD", row([9], register="SUB", **LINE)), "replaced") == [0]
    twice = foresee("NOORD", row([1], "2026-09-01", **LINE), row([2], "2026-09-01", station=EAN_101, line="1"))
    assert "They are not added up" in texts(twice, "2.2.3")[0]


def test_the_node_that_the_tso_gave_a_line_goes_before_a_dsos():
    send("TSO", row([1], node="7", **LINE), row([1], station="101", node="7"))
    send("NOORD", row([1], node="8", **LINE))
    assert volumes("101", 1) == [1]


def test_the_totals_of_all_nodes_stand_for_lines_whose_node_is_not_known():
    world.load({"stations": 'station,dso,series,node\n101,NOORD,yes,"7, 8"'})
    send("TSO", row([1, 2, 3], node="7"), row([10, 20], node="8"))
    with unscoped():
        values = read_stations([Station.objects.get(code="101").pk], Span(*[date.fromisoformat(DAY)] * 2))
    assert values.total(range(len(values.series_keys)), Unit.D90).whole[:3].tolist() == [True, True, False]
    send("TSO", row([5], **LINE), row([6], station="101", line="2"))
    assert volumes("101") == [11, 22, 3]


def test_a_file_that_is_dated_in_the_future_cannot_outrank_later_ones_and_future_values_are_left_out(clock):
    preview = send(
        "NOORD",
        row([1], **LINE),
        row([2], "2062-10-23", **LINE),
        row([3], "1926-10-23", **LINE),
        row([], "2026-12-31", **LINE),
        created_at=datetime(2062, 1, 1, tzinfo=UTC),
    )
    assert texts(preview) == [
        f"{day} is in the future or before 1990. The row is not loaded." for day in ("1926-10-23", "2062-10-23")
    ]
    assert (preview.refused, *picked(preview, "first_day", "last_day")) == (False, DAY, DAY)
    send("NOORD", row([5], **LINE))
    assert volumes("101", 1) == [5]
    assert foresee("NOORD", row([2], "2062-10-23", **LINE)).refused


def test_a_dsos_file_neither_writes_to_nor_tells_of_another_dsos_station():
    world.load({"stations": "station,dso,series,gos,node\n90201,ZUID,yes,Noord 1,777"})
    send("ZUID", row([1], station="90201", line="1"))
    preview = send("NOORD", row([9], station="90201", line="1"), row([9], node="777", line="1"))
    assert volumes("90201", 1) == [1]
    assert picked(preview, "known_points", "waiting_points", "replaced") == [0, 2, 0]
    assert [text.split("link. ")[1] for text in texts(preview)] == [
        "Station 90201 is not known.",
        "No station has node 777.",
    ]


def test_a_station_takes_its_values_to_its_new_dso_and_the_old_ones_files_wait():
    send("NOORD", row([1], **LINE))
    with sending("NOORD", row([2], **LINE)) as (content, file):
        content.stage(file, lambda share: None)
        world.load({"changes": "station,from,dso\n101,2026-12-01,ZUID"})
        with pytest.raises(Refused, match="moved to another DSO"):
            content.publish(file)
    assert picked(send("NOORD", row([3], **LINE)), "waiting_points", "replaced") == [1, 0]
    assert volumes("101", 1) == [1]
    assert [each["state"] for each in world.rows(world.api("NOORD"), "metering-points")] == ["waiting"]
    assert world.rows(world.api("ZUID"), "metering-points") == []
    assert picked(send("ZUID", row([4], **LINE)), "known_points", "replaced") == [1, 1]


def test_period_totals_are_stored_exactly_and_follow_the_same_rule():
    def month(value, status=Status.VALIDATED):
        start, end = GAS.start(date(2026, 10, 1)), GAS.start(date(2026, 11, 1))
        name = PointName("200000000000000017")
        return {"totals": [PeriodTotal(name, GAS, "", "TH", start, end, Unit.KWH, Decimal(value), status, "V", 12)]}

    assert picked(send("NOORD", **month("0.1"), created_at=EARLY), "first_day", "last_day") == [
        "2026-10-01",
        "2026-10-31",
    ]
    with unscoped():
        assert Total.objects.values_list("value", "unit", "start").get() == (
            Decimal("0.1"),
            "KWH",
            datetime(2026, 10, 1, 4, tzinfo=UTC),
        )
    assert [foresee("NOORD", **month("0.1"), created_at=each).has_news for each in (EARLY, LATE)] == [False, True]
    assert foresee("TSO", **month("0.2", Status.RAW), created_at=EARLY).has_news
    assert picked(foresee("NOORD", **month("0.2")), "replaced", "changed", "not_holding") == [1, 1, 0]
    assert picked(foresee("NOORD", **month("0.2", Status.RAW)), "replaced", "not_holding") == [0, 1]
    (waiting,) = world.rows(world.api("NOORD"), "metering-points")
    assert (waiting["first_day"], waiting["last_day"], waiting["days"]) == ("2026-10-01", "2026-10-31", 31)


def test_the_inbox_loads_an_infeed_file_whose_values_show_once_the_register_has_its_station():
    data = infeed_month(2, date(2026, 10, 1))
    first_day = [line.split(";") for line in data.decode().splitlines()[8:10]]
    with acting_as(world.user("NOORD").viewer()):
        file = receive(InputFile("infeed.txt", data), load=True)
        assert (file.status, Point.objects.filter(IS_WAITING).count()) == ("loaded", 2)
    world.load({"stations": f"station,dso,series,ean\n101,NOORD,yes,{point(0).station}"})
    assert volumes("101", 1, "2026-10-01") == [float(sum(Decimal(each[7].replace(",", ".")) for each in first_day))]


def test_a_file_that_runs_newest_first_is_stored_with_its_october_hours_in_order():
    for name in ("node-register.csv", "october-newest-first.csv"):
        world.load(CASES / "faults" / name)
    assert volumes("02110", 24, "2026-10-24")[18:] == [100, 101, 999, 202, 103, 104]
