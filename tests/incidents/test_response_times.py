from datetime import datetime

import pytest
import time_machine

from tests import world
from tests.incidents.actions import UPSTREAM, act, report
from tests.pages import table_rows

FIGURES = [f"{name}_{figure}" for name in ("acknowledge", "resolve") for figure in ("count", "median", "longest")]


def at(moment):
    return time_machine.travel(datetime.fromisoformat(moment).timestamp(), tick=False)


def incident(reported, acknowledged=None, resolved=None):
    with at(reported):
        number = report("NOORD")
        act("NOORD", number, "acknowledge")
    for moment, verb in ((acknowledged, "acknowledge"), (resolved, "resolve")):
        if moment:
            with at(moment):
                act("TSO", number, verb)


def times(party, **query):
    rows = world.rows(world.api(party), "incident-times", **query)
    return {row["period"]: [row["incidents"], *(row[name] for name in FIGURES)] for row in rows}


@pytest.fixture
def year(fleet):
    incident("2026-03-29T01:55+01:00", "2026-03-29T03:05+02:00", "2026-03-29T04:55+02:00")  # 10 min, 2 h
    incident("2026-09-30T22:30+00:00", "2026-09-30T22:32+00:00")  # October in Belgium; 2 min
    incident("2026-10-25T02:50+02:00", "2026-10-25T02:10+01:00", "2026-10-25T02:50+01:00")  # 20 min, 1 h
    incident("2026-11-02T09:00+01:00")


@pytest.mark.slow
def test_times_are_real_seconds_by_the_belgian_period_of_the_report(year):
    assert times("NOORD") == {
        "2026-11": [1, 0, None, None, 0, None, None],
        "2026-10": [2, 2, 660, 1200, 1, 3600, 3600],
        "2026-03": [1, 1, 600, 600, 1, 7200, 7200],
    }
    assert list(times("TSO", per="quarter")) == ["2026-Q4", "2026-Q1"]
    assert times("TSO", per="year") == {"2026": [4, 3, 600, 1200, 2, 5400, 7200]}
    assert times("ZUID") == times("ZUID", dso="NOORD") == times("NOORD", dso="TSO") == {}
    page = world.portal("NOORD").get("/incidents/times/", {"per": "year"})
    assert table_rows(page) == [["2026", "4", "3", "10 min", "20 min", "2", "1 h 30 min", "2 h 0 min"]]


def test_for_several_dsos_the_tso_counts_the_last_acknowledgement_or_one_dsos(fleet):
    with at("2026-12-01T10:00Z"):
        number = report("TSO", UPSTREAM)
    for party, moment in (("NOORD", "2026-12-01T10:01Z"), ("ZUID", "2026-12-01T10:30Z")):
        with at(moment):
            act(party, number, "acknowledge")
    assert times("TSO")["2026-12"][:3] == [1, 1, 1800]
    assert times("TSO", dso="NOORD")["2026-12"][:3] == times("NOORD")["2026-12"][:3] == [1, 1, 60]
