"""HMETERING and DMETERING against the switches."""

import re
from datetime import date

import pytest
from django.urls import reverse

from core.exchange.reports import faults_of
from core.hooks import HOOKS
from core.scope import unscoped
from formats.readings import MISSING
from formats.tables.sources import InputFile
from market.masterdata.importers.metering import MeteringMessage
from market.masterdata.models import Connection
from market.masterdata.queries import hourly_energy, points_in
from market.masterdata.services import reference_data
from metering.loading import staging
from metering.models import DayValues, Delivery, Point
from metering.spans import Span
from stations.models import Gos
from tests import world
from tests.market.masterdata.messages import (
    OCTOBER,
    SHARED,
    answers,
    as_user,
    codes,
    daily,
    flat,
    hourly,
    keep,
    point,
    send,
    sent_to,
    switch,
    table,
)
from tests.paths import CASES

A, B, C, BIOGAS = map(point, range(4))
LONG_DAY, DAY = date(2026, 10, 24), date(2026, 12, 20)
KWH = 10**6


@pytest.fixture
def declared(mia21):
    send(flat("CLIENTSWITCH", [switch(A, OCTOBER), switch(B, OCTOBER)]))
    send(flat("PRODUCTIONSWITCH", [switch(BIOGAS, OCTOBER)]))


def energy(ean, day):
    with as_user("NOORD"):
        own = [each for each in points_in(day.replace(day=1)) if each.ean == ean]
        return hourly_energy(own, Span(day, day))[0].tolist()


def test_sound_values_are_stored_as_the_dsos_own_also_when_the_tso_hands_them_in(declared):
    source = flat("DMETERING", [daily(A, LONG_DAY, "12,34", quality="V"), daily(BIOGAS, LONG_DAY, "5,00", "A-")])
    assert codes(send(source, "TSO")) == []
    assert (energy(A, LONG_DAY), energy(BIOGAS, LONG_DAY)) == ([12_340_000] * 25, [5 * KWH] * 25)
    assert energy(B, LONG_DAY) == [MISSING] * 25
    assert not world.find(Delivery).by_tso
    assert send(source).status == "unchanged"
    page = reverse("access-point-data", args=[world.find(Connection, access_point__ean=A).access_point_id])
    assert "12.34" in world.portal("NOORD").get(page, {"from": LONG_DAY, "to": LONG_DAY}).content.decode()

    lower = send(
        flat("DMETERING", [daily(A, LONG_DAY, "1,00"), daily(BIOGAS, LONG_DAY, "6,00", "A-")], created="02122026;10:00")
    )
    assert answers("NOORD")[-1] == [("Warning", "2.2.3", "Nothing", "Body(Line 1)")]
    assert (lower.status, energy(A, LONG_DAY)[0], energy(BIOGAS, LONG_DAY)[0]) == ("loaded", 12_340_000, 6 * KWH)


def test_a_line_is_refused_with_the_code_for_its_point_and_day(declared, monkeypatch):
    send(
        flat(
            "CLIENTSWITCH",
            [switch(A), switch(B), switch(C, last=date(2026, 12, 13)), switch(point(4), last=date(2026, 12, 5))],
        )
    )
    send(flat("CLIENTSWITCH", [switch(C, date(2026, 12, 15))], "ZUID"), "ZUID")
    keep(reference_data.save_connection, world.find(Connection, access_point__ean=B), {"closed_from": DAY})
    monkeypatch.setitem(HOOKS, "closed_goses", lambda month: [world.find(Gos, ean=SHARED).pk] * (month == OCTOBER))
    lines = {
        daily(point(8), DAY): "2.1.1.4",
        daily(point(9), DAY, direction="A-"): "2.1.1.7",
        daily(C, date(2026, 12, 14)): "2.1.2.4",
        daily(B, DAY): "2.1.2.5",
        daily(C, DAY): "2.3.2",
        daily(A, DAY, direction="A-"): "2.8.2",
        daily(BIOGAS, DAY): "2.8.2",
        daily(A, LONG_DAY): "2.2.2.2",
        daily(A, date(2026, 12, 26)): "2.2.4",
    }
    send(flat("DMETERING", [*lines, daily(A, DAY)]))
    expected = [("Error", code, "Line", f"Body(Line {number})") for number, code in enumerate(lines.values(), 1)]
    assert answers("NOORD")[-1] == expected
    with unscoped():
        assert list(DayValues.objects.values_list("point__ean", "day")) == [(A, DAY)]
        assert Point._base_manager.count() == 1

    # Figure 6: between two periods, the new DSO hears that the point is not its own.
    file = send(flat("DMETERING", [daily(C, date(2026, 12, 14))], "ZUID"), "ZUID")
    assert (file.status, codes(file)[0]) == ("refused", ("2.3.2", 1))
    assert "noord" not in str([str(fault) for fault in faults_of(file.report)]).lower()


def test_an_hour_counts_once_it_has_ended(declared, clock):
    clock.shift(600)  # 12:10, in the seventh hour of the gas day
    send(flat("HMETERING", [hourly(A, world.TODAY, 6, "6,00"), hourly(B, world.TODAY, 7)]))
    assert answers("NOORD")[-1] == [("Error", "2.2.4", "Line", "Body(Line 2)")]
    send(flat("HMETERING", [hourly(A, world.TODAY, 5, "5,00")]))
    assert answers("NOORD")[-1] == [("Warning", "2.2.1", "Nothing", "Body(Line 1)")]
    assert energy(A, world.TODAY)[3:7] == [MISSING, 5 * KWH, 6 * KWH, MISSING]

    send(flat("DMETERING", [daily(B, world.TODAY)]))
    assert answers("NOORD")[-1] == [("Error", "2.2.4", "Value", "Body(Line 1)")]
    assert energy(B, world.TODAY) == [10 * KWH] * 6 + [MISSING] * 18


def test_values_are_staged_in_chunks_and_judged_as_things_stand_when_they_are_published(declared, monkeypatch):
    monkeypatch.setattr(staging, "CHUNK", 1)
    stage, seen = MeteringMessage.stage, []

    def stage_then_close(self, file, progress):
        stage(self, file, seen.append)
        keep(reference_data.save_connection, world.find(Connection, access_point__ean=B), {"closed_from": DAY})

    monkeypatch.setattr(MeteringMessage, "stage", stage_then_close)
    assert codes(send(flat("DMETERING", [daily(A, DAY), daily(B, DAY)]))) == [("2.1.2.5", 2)]
    assert seen == [0.5, 1]
    assert list(DayValues._base_manager.values_list("point__ean", "delivery__published")) == [(A, True)]


def test_in_mig6_a_flat_file_loads_as_any_metering_file_and_estimates_do_not_count(mig6):
    send(flat("CLIENTSWITCH", [switch(A)]))
    send(flat("PRODUCTIONSWITCH", [switch(BIOGAS)]))
    answered = len(sent_to("NOORD"))
    assert send(flat("DMETERING", [daily(A, DAY), daily(B, DAY)])).refused_parts == 0
    assert (energy(A, DAY), len(sent_to("NOORD"))) == ([10 * KWH] * 24, answered)

    rows = f"""start,ean,direction,value,unit,status
        2026-12-20 06:00,{BIOGAS},injection,1.5,kWh,validated
        2026-12-20 07:00,{BIOGAS},injection,2.5,kWh,estimated
        2026-12-20 08:00,{BIOGAS},offtake,3.5,kWh,validated"""
    assert send(table(rows)).status == "loaded"
    assert energy(BIOGAS, DAY)[:3] == [1_500_000, MISSING, MISSING]


def test_the_other_files_with_such_a_header_stay_metering_files(mia21):
    paths = [path for path in sorted((CASES / "market").iterdir()) if re.search("(?i)export91|infeed", path.name)]
    types = {send(InputFile.from_path(path), load=False).type for path in paths}
    assert {"nps", "mia/INFEED-GCV"} <= {each.partition("/")[0] for each in types} | types
    assert "mia/UNKNOWN" not in types
