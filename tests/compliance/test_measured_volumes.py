"""From hourly values to a station's scope, through the review."""

from unittest.mock import patch

from compliance.assessments import differences
from compliance.queries.register import stored_register
from core.scope import unscoped
from metering.review import catch_up
from tests import world
from tests.compliance.documents import reading
from tests.compliance.records.actions import page, rows
from tests.metering.storing import point, store
from tests.pages import table_rows, text_of


def measure(first, last, hourly):
    store(point("102", "1"), first, last, D90=hourly)
    catch_up()
    assert list(differences()) == []


def scope(**query):
    (row,) = rows("scopes", "NOORD", station="102", **query)
    return [row[name] for name in ("in_scope", "year", "origin", "entered_volume", "measured_volume")]


def findings():
    return {row["code"]: row["message"] for row in rows("findings", station="102")}


def test_a_complete_year_decides_unless_a_volume_was_entered(fleet):
    tso, noord = world.api("TSO"), world.portal("NOORD")
    measure("2025-01-01", "2025-12-31", "500.5")  # × 8,760 hours
    assert scope() == [True, 2025, "entered", 9_000_000, "4384380"]
    station = page(noord, "station-metering", "102")
    assert "was entered, and goes before the 4,384,380 m³(n) of the hourly data" in text_of(station)
    assert table_rows(station, "Annual volumes") == [["2025", "9,000,000 Used", "4,384,380 complete year", "Edit"]]

    assert tso.delete(f"/api/v1/volumes/{rows('volumes', station='102')[0]['id']}/").status_code == 204
    assert scope() == [False, 2025, "complete_year", None, "4384380"]
    assert rows("statuses", station="102")[0]["status"] == "exempt"
    assert table_rows(page(noord, "station-metering", "102"), "Annual volumes") == [
        ["2025", "", "4,384,380 Used complete year", ""]
    ]
    assert [row["station"] for row in rows("scopes", "ZUID")] == ["90201"]
    with unscoped():
        assert {row["station"] for row in stored_register().values("volumes")} == {"101", "90201"}  # what is exported
    assert "That is the sum of a complete year of hourly data." in reading.text_of(
        page(noord, "station-dossier", "102")
    )

    # Last year was flat, so after 181 days 184/365 of a year is left (give or take the clock changes): 3,474,400 +
    # 0.50422 × (3,474,400 + 0.50422 × 4,384,380) = 6,340,977.
    measure("2026-01-01", "2026-06-30", 800)
    assert "about 6,350,000" in (text := text_of(page(noord, "warnings"))) and "last year’s monthly shape" in text
    assert "heading for about 6,350,000 m³(n) in 2026" in text_of(page(noord, "station", "102"))


def test_the_running_year_brings_a_station_into_scope_from_the_day_that_it_passes(fleet):
    with patch("compliance.assessments.refresh.store", side_effect=AssertionError):  # in scope by 2025, whatever comes
        measure("2026-01-01", "2026-01-01", 800)
    world.load({"volumes": "station,year,volume\n102,2025,4500000"})
    measure("2026-01-01", "2026-01-31", 1250)  # 930,000, where a usual January has 720,000
    assert list(findings()) == ["exempt_overdue"]
    measure("2026-02-01", "2026-02-28", 2000)  # 2,274,000 + 0.7 × (2,274,000 + 0.7 × 4,500,000) = 6,070,800
    assert "about 6080000 m³(n) in 2026: 2274000 measured up to 2026-02-28" in findings()["heading_into_scope"]

    measure("2026-03-01", "2026-03-20", 10_000)  # 240,000 a day, and 2,726,000 to go: the twelfth day
    tso = world.api("TSO")
    assert findings() == {}
    assert scope() == [True, 2026, "partial_year", None, "7074000"]
    assert scope(as_of="2026-03-12") == [True, 2026, "partial_year", None, None]
    assert scope(as_of="2026-03-11") == [False, 2025, "entered", 4_500_000, None]
    assert (
        world.due(tso, "102") == world.due(tso, "102", as_of="2026-03-12") == {("meter_control", "N-3"): "2025-06-01"}
    )
    assert world.due(tso, "102", as_of="2026-03-11") == {}

    measure("2026-03-01", "2026-03-20", 0)
    assert world.due(tso, "102") == {}
