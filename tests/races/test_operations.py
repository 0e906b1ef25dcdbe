from threading import Event

import pytest
from django.db import connection, transaction

from common.faults import Stale
from core.database import advisory_lock
from core.models import REGISTER_LOCK
from core.scope import acting_as
from core.writing import commit
from operations.services.forecasts import save_forecasts
from tests import world
from tests.core.exchange.test_concurrency import in_threads
from tests.incidents.actions import act
from tests.operations.actions import PRESSURES, SURVEY, VISIT, WORKS, incident, listed, made
from tests.races.actions import patching, posting, refusal


def move():
    world.load({"changes": "station,from,dso\n101,2026-12-01,ZUID"})


@pytest.mark.parametrize(
    ("party", "route", "body"),
    [
        ("TSO", "notices", WORKS),
        ("NOORD", "notices", WORKS),
        ("TSO", "visits", VISIT),
        ("TSO", "key-arrangements", {"station": "101", "arrangement": "Under the mat"}),
        ("NOORD", "offtake-forecasts", {"station": "101", "peak": 9000}),
    ],
)
def test_nothing_goes_to_the_dso_that_a_station_has_just_left(fleet, overtaken, party, route, body):
    assert overtaken(posting(world.api(party), route, body), move).status_code == 409
    assert listed("TSO", route) == []


def test_nor_does_a_round_of_forecasts(fleet, overtaken):
    def give(batch):
        save_forecasts(batch, 2026, {code: {"station": code, "peak": 9000} for code in ("101", "102")})
        return batch.edits[0].instance

    with acting_as(world.user("NOORD").viewer()), pytest.raises(Stale):
        overtaken(lambda: commit(give), move)


def test_a_station_that_has_just_closed_gets_no_inspection(fleet, overtaken):
    close = patching(world.api("TSO"), "stations/101", closed_on="2026-12-01")
    assert overtaken(posting(world.api("NOORD"), "inspections", SURVEY), close).status_code == 409


def test_a_station_that_the_tso_no_longer_owns_gets_no_scheme(fleet, overtaken):
    sell = patching(world.api("TSO"), "stations/90201", regulation_owner="dso")
    assert overtaken(posting(world.api("ZUID"), "operating-schemes", PRESSURES), sell).status_code == 409


def test_no_coupling_starts_for_an_incident_that_was_closed_meanwhile(fleet, overtaken):
    number = incident("NOORD", "101")
    for party, verb in (("TSO", "acknowledge"), ("NOORD", "acknowledge"), ("NOORD", "resolve")):
        act(party, number, verb)
    coupling = {"kind": "coupling", "station": "101", "other_gos": "Noord 2", "description": "Hold", "incident": number}
    noord = world.api("NOORD")
    answer = overtaken(posting(noord, "notices", coupling), posting(noord, f"incidents/{number}/close"))
    assert "incident is closed" in refusal(answer)


def test_set_points_that_were_just_replaced_are_not_shared(fleet, overtaken):
    scheme, tso = made("ZUID", "operating-schemes", PRESSURES)["id"], world.api("TSO")
    made("TSO", "set-points", scheme=scheme, settings="14 bar")
    assert posting(world.api("ZUID"), f"operating-schemes/{scheme}/request")().status_code == 200
    share = posting(tso, f"operating-schemes/{scheme}/share")
    assert overtaken(share, posting(tso, "set-points", scheme=scheme, settings="13 bar")).status_code == 409
    assert share().status_code == 200
    assert [each["settings"] for each in listed("ZUID", "set-points")] == ["13 bar"]


def test_a_notice_that_is_sent_twice_is_stored_once(fleet, overtaken):
    send = posting(world.api("NOORD"), "notices", WORKS)
    assert "sent already" in refusal(overtaken(send, send))


def test_an_interval_is_not_changed_on_an_outdated_last_date(fleet, overtaken):
    pk, noord = made("NOORD", "inspections", SURVEY)["id"], world.api("NOORD")
    done = posting(noord, "inspection-dates", inspection=pk, date="2026-12-01")
    assert overtaken(patching(noord, f"inspections/{pk}", months=6), done).status_code == 409
    assert [each["due"] for each in listed("NOORD", "inspections")] == ["2027-12-01"]


def one_visitor_twice():
    return [posting(world.api("TSO"), "visits", VISIT, visitor=name) for name in ("Émile Roos", "émile roos")]


def test_a_visitor_is_on_site_once(fleet, overtaken):
    assert "signed in here already" in refusal(overtaken(*one_visitor_twice()))


def test_visits_take_turns(together):
    assert together(*one_visitor_twice()) in ([201, 400], [200, 201])
    assert len(listed("TSO", "visits")) == 1


@pytest.mark.skipif(connection.vendor == "sqlite", reason="SQLite has one writer.")
@pytest.mark.usefixtures("together")
def test_a_notice_does_not_wait_for_the_register():
    held, sent, send = Event(), Event(), posting(world.api("NOORD"), "notices", WORKS)
    world.rows(world.api("NOORD"), "stations")

    def hold():
        with transaction.atomic():
            advisory_lock(REGISTER_LOCK)
            held.set()
            return sent.wait(10)

    def notify():
        assert held.wait(10)
        status = send().status_code
        sent.set()
        return status

    assert in_threads(hold, notify) == [True, 201]
