"""Allocations and profiles that are at fault."""

import io
from dataclasses import replace
from datetime import date

from python_calamine import CalamineWorkbook

from core.exchange.reports import faults_of
from core.scope import unscoped
from formats.tables.sources import InputFile
from formats.tables.writers import Output, to_xlsx
from market.allocation import services
from market.allocation.models import Allocation
from market.allocation.queries.profiles import profiles
from market.processes import Edition
from tests import world
from tests.market.allocation import worked
from tests.market.allocation.worked import MARCH, OCTOBER, errors, got, refused
from tests.market.masterdata.messages import NOBODY, NOWHERE, SHARED, SOUTH, TWO, as_user, send, table


def test_an_allocation_counts_whole_or_not_at_all_for_each_gos(empty):
    worked.set_up(Edition.MIA21)
    month = worked.opened(MARCH, Edition.MIA21)
    send(worked.profiles(MARCH), "TSO")
    with as_user("TSO"):
        (south,) = services.open_months(MARCH)
        services.send_kcf(MARCH)
    assert len(got("ZUID", "KCF")) == 1
    sound = worked.allocation_records("ZUID", MARCH, (1, 0))

    def codes(records, dso="ZUID", by="ZUID", edit=(b"", b"")):
        source = worked.flat("ALLOCATION", dso, records)
        return refused(month, lambda: send(InputFile(source.name, source.data.replace(*edit, 1)), by))

    assert codes([replace(each, shipper=NOBODY) for each in sound]) == ["2.1.1.1"]
    assert codes([replace(each, gos=NOWHERE) for each in sound]) == ["2.1.1.2"]
    assert codes([replace(each, gos=SOUTH) for each in sound], "NOORD", "NOORD") == ["2.1.3.2.1"]
    assert codes(sound, by="NOORD") == ["2.3.1"]
    assert codes(sound[:-1]) == ["1.6"]
    assert codes(sound, edit=(b"100,00", b"100,001")) == ["1.1.5.1", "3"]
    assert codes([replace(each, profile="S98", category=None) for each in sound]) == ["1.1.7"]

    # The categories add up, the totals do not count, and the other GOS's fault is its own.
    more = [replace(sound[0], category="B17"), replace(sound[0], profile="S98", category=None)]
    source = worked.flat("ALLOCATION", "ZUID", [*sound, *more, replace(sound[0], gos=SOUTH)])
    assert send(source, "ZUID", load=False).status != "refused"
    assert not Allocation._base_manager.exists()
    assert errors(send(source, "TSO")) == ["1.6"]
    stored = world.find(Allocation)
    assert (stored.month, stored.dso.code) == (month, "ZUID")
    assert stored.series == {(TWO, "S31", "consumption"): [20_000] * 24 + [10_000] * 719}
    assert world.api("TSO").delete(f"/api/v1/market/allocation-months/{month.pk}/").status_code == 400
    assert world.api("ZUID").delete(f"/api/v1/market/allocation-months/{south.pk}/").status_code == 403
    assert world.api("TSO").delete(f"/api/v1/market/allocation-months/{south.pk}/").status_code == 204


def test_a_table_names_the_cell_at_fault_and_its_template_loads(empty):
    worked.set_up(Edition.MIG6)
    month = worked.opened(OCTOBER, Edition.MIG6)
    sound = worked.table_lines("ZUID", OCTOBER, "0.1.0.0")

    def faults(at, **cells):
        refused(month, lambda: send(worked.as_table([*sound[:at], sound[at] | cells, *sound[at + 1 :]]), "ZUID"))
        return [(each["code"], each["row"], each["column"]) for each in got("ZUID", "FAULTS")[-1]]

    assert faults(23, hour_25="") == [("1.4", "25", "hour_25")]
    assert faults(0, hour_25="1") == [("1.4", "2", "hour_25")]
    assert faults(0, direction="production") == [("2.8.1", "2", "direction")]
    assert faults(1, gas_day="2026-10-01") == [("1.6.1.4", "3", "gas_day")]
    assert faults(1, version="0.2.0.0") == [("2.5.1", "3", "version")]
    assert faults(1, version="0.1") == [("2.5", "3", "version"), ("3", "", "")]

    blank = world.api("ZUID").get("/api/v1/market/allocation/template/allocation/", headers={"Accept-Language": "nl"})
    (header,) = CalamineWorkbook.from_filelike(io.BytesIO(blank.content)).get_sheet_by_index(0).to_python()
    rows = [
        [SHARED, "", "v0.1.0.0", date.fromisoformat(line["gas_day"]), TWO, "emv", ""]
        + [float(value) for name, value in line.items() if name.startswith("hour")]
        for line in sound
    ]
    assert send(InputFile("filled.xlsx", to_xlsx([Output("Sheet", header, rows)])), "ZUID").status == "loaded"
    assert world.find(Allocation).series == {(TWO, "EMV", "consumption"): ([15_000, 12_000] * 373)[:745]}


def test_a_table_may_fill_up_the_unused_hours_with_zero(empty):
    worked.set_up(Edition.MIG6)
    worked.opened(MARCH, Edition.MIG6)
    lines = [{"hour_24": "0", "hour_25": "0"} | each for each in worked.table_lines("ZUID", MARCH, "0.1.0.0")]
    assert send(worked.as_table(lines), "ZUID").status == "loaded"
    assert world.find(Allocation).series == {(TWO, "EMV", "consumption"): ([15_000, 12_000] * 372)[:743]}


def test_profiles_come_in_parts_and_only_from_the_tso(empty):
    worked.set_up(Edition.MIA21)
    standard = table("Gasdag;Uur;SLP;Standaard\n24/10/2026;25;S41;0,0002\n01/11/2026;1;s41;0,0004")
    assert send(standard, "TSO").status == "loaded"
    assert send(table("gas_day,hour,slp,standard,real\n2026-10-24,25,S41,,0.0001"), "TSO").status == "loaded"
    with unscoped():
        s41 = profiles(date(2026, 10, 24), date(2026, 11, 1))["S41"]
    assert {hour: value for hour, value in enumerate(s41.standard) if value} == {24: 2 * 10**8, 193: 4 * 10**8}
    assert {hour: value for hour, value in enumerate(s41.kcfs) if value} == {24: 50_000_000}
    assert [
        (x["month"], x["hours"], x["standard_hours"], x["real_hours"])
        for x in world.rows(world.api("ZUID"), "market/load-profiles")
    ] == [
        ("2026-11", 720, 1, 0),
        ("2026-10", 745, 1, 1),
    ]

    wrong = "gas_day,hour,slp,standard\n2026-03-28,24,S41,0.1\n2026-03-27,1,S41,0\n" + "2026-03-27,2,S41,0.1\n" * 2
    file = send(table(wrong), "TSO")
    assert file.status == "refused"
    assert sorted((each.place.row, each.place.column) for each in faults_of(file.report)) == [
        (2, "hour"),
        (3, "standard"),
        (5, "hour"),
    ]
    assert "Only the TSO" in str(faults_of(send(standard, "ZUID").report)[0])
