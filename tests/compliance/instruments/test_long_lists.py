from datetime import date, timedelta
from importlib import import_module
from random import Random

import pytest
from django.apps import apps

from compliance import long_lists
from compliance.instruments import states
from compliance.instruments.queries import PLACED_TEST_ROWS, STATE_ROWS
from compliance.models import InstrumentState
from core.scope import Role, Viewer, acting_as, unscoped
from core.ui.selection import Filter, Selection, yes_or_no
from stations.models import Station
from tests import world
from tests.compliance.instruments.actions import patch, record_test, standard
from tests.compliance.records.actions import post

pytestmark = pytest.mark.usefixtures("fleet")
STATIONS = {"101": "NOORD", "90201": "ZUID"}
VOIDED = Filter("voided", None, parse=yes_or_no)


def compare(dsos):
    """Return how many tests the DSOs see together, after comparing each list with its plain query."""
    assert list(states.differences()) == []
    seen = 0
    for dso in dsos:
        with acting_as(Viewer(None, dso, dso, Role.READER)):
            for source, query in ((STATE_ROWS, {}), (PLACED_TEST_ROWS, {"voided": "no"}), (PLACED_TEST_ROWS, {})):
                plain = source.rows(**dict.fromkeys(query, False))
                rows = long_lists.leading_first(Selection.read(query, [VOIDED], (), {}).of_source(source))
                assert (rows.count(), rows[:2], rows[2:4]) == (len(plain), plain[:2], plain[2:4])
            seen += len(plain)
    return seen


def test_over_any_moves_and_tests_a_long_list_has_the_count_and_the_rows_of_its_plain_query(monkeypatch):
    monkeypatch.setattr(long_lists, "LONG", 1)
    monkeypatch.setattr(long_lists, "LEADING", 3)
    rng, dsos = Random(1), [world.find(Station, code=code).dso_id for code in STATIONS]
    kinds = {"A": "pressure_transmitter", "B": "temperature_transmitter", "C": "converter"}
    tso = world.api("TSO", "admin")
    monkeypatch.setattr(world, "api", lambda *_who: tso)  # each new client would take a token
    standard()
    for serial, kind in kinds.items():
        post("TSO", "instruments", {"instrument": serial, "kind": kind})
    standing, recorded = {}, 24
    for step in range(recorded):
        serial, day = rng.choice(list(kinds)), str(date(2026, 6, 1) + timedelta(step))
        if serial in standing:
            patch("TSO", "instrument-placements", standing.pop(serial), removed_on=day)
        else:
            where = {"station": rng.choice(list(STATIONS)), "line": "1", "installed_on": day}
            standing[serial] = post("TSO", "instrument-placements", where | {"instrument": serial})["id"]
        test = record_test(serial, date=day)["id"]
        if rng.random() < 0.3:
            assert tso.delete(f"/api/v1/instrument-tests/{test}/").status_code == 204
        seen = compare(dsos)
    assert seen > recorded  # both DSOs see some, so instruments have passed between them

    change = {"station": "101", "from": "2026-12-10", "dso": "ZUID"}
    assert tso.post("/api/v1/changes/", change).status_code == 201
    assert compare(dsos) == recorded

    with unscoped():
        InstrumentState.objects.update(test_count=0, voided_count=0)
    assert len(list(states.differences())) == len(kinds)
    import_module("compliance.migrations.0015_count_tests").count_tests(apps, None)
    assert list(states.differences()) == []
