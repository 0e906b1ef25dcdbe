import pytest

from common.faults import Refused, Stale
from compliance.proposals.queries import stored as stored_proposals
from compliance.proposals.services import deciding
from core.scope import acting_as
from core.writing import Batch
from tests import world
from tests.compliance.proposals.actions import forget_mails, mails, propose, station, statuses, step
from tests.pages import text_of
from tests.stations.actions import Form, due, stored

MOVE = {"changes": "station,from,dso\n101,2026-07-01,ZUID"}
COSTS = """station,date,kind,amount,paid_by
    101,2026-03-01,revision,7000,dso
    101,2026-09-01,revision,8000,dso"""


def effect(client, pk):
    return client.get(f"/api/v1/proposals/{pk}/effect/").json()


def staged(pk):
    with acting_as(viewer := world.user("TSO").viewer()):
        deciding.confirm(batch := Batch(viewer), list(stored_proposals().filter(pk=pk)))
    return batch


def test_the_effect_is_what_confirming_does(noord, tso):
    """Meters placed on 1 March 2015 have 30 years in series, and 15 without."""
    pk, before = propose(noord, series=False), stored()
    assert {(row["kind"], row["serial"]): (row["before"], row["after"]) for row in effect(noord, pk)["due"]} == {
        ("meter_control", "N-1"): ("2045-03-01", "2030-03-01"),
        ("meter_control", "N-2"): ("2045-03-01", "2030-03-01"),
        ("station_control", None): ("2030-03-01", None),
        ("series_check", None): ("2027-02-01", None),
    }
    browser = world.portal("TSO")
    text = text_of(browser.get(f"/proposals/{pk}/"))
    assert "101 Due soon OK" in text
    assert "Meter control N-1 1 Mar 2045 1 Mar 2030" in text
    assert stored() == before

    forget_mails()
    assert browser.post(f"/proposals/{pk}/confirm/").status_code == 302
    assert due("101") == {"N-1": "2030-03-01", "N-2": "2030-03-01"}
    told = mails()
    assert told.keys() == {"spoc@noord.example", "engineer@noord.example"}
    assert told["spoc@noord.example"].startswith("Proposals confirmed: 1")
    entries = [row["changes"] for row in world.rows(noord, "audit") if row["type"] == "proposals.proposal"]
    assert (entries[0]["state"], entries[1]["summary"][1]) == (["waiting", "confirmed"], "Series set-up: Yes → No")


def test_a_change_that_lies_ahead_shows_its_effect_on_its_day(noord):
    found = effect(noord, propose(noord, "102", closed_on="2027-06-01"))
    assert (found["day"], found["statuses"]) == (
        "2027-06-01",
        [{"station": "102", "before": "overdue", "after": "closed"}],
    )


def test_a_dso_sees_only_its_own_costs_change_bearer(tso):
    world.load(MOVE | {"costs": COSTS})
    zuid = world.api("ZUID")
    pk = propose(zuid, metering_owner="tso")
    seen = [[(row["amount"], row["before"], row["after"]) for row in effect(who, pk)["costs"]] for who in (tso, zuid)]
    assert seen == [[("8000.00", "dso", "tso"), ("7000.00", "dso", "tso")], [("8000.00", "dso", "tso")]]


def test_only_a_tso_writer_decides_and_only_the_dso_withdraws(noord, tso):
    pk, reader = propose(noord, series=False), world.api("TSO", "reader")
    for client in (noord, reader):
        assert {step(client, pk, name, reason="No").status_code for name in ("confirm", "reject")} == {403}
        assert client.post("/api/v1/proposals/confirm-many/", {"ids": [pk]}).status_code == 403
    assert {step(client, pk, "withdraw").status_code for client in (tso, world.api("NOORD", "reader"))} == {403}
    assert step(noord, pk, "withdraw").json()["status"] == "withdrawn"
    assert (step(tso, pk, "confirm").status_code, station(noord)["series"]) == (409, True)


def test_a_rejection_needs_a_reason_which_the_dso_is_told(noord, tso):
    pk, before = propose(noord, series=False), stored()
    assert list(step(tso, pk, "reject", reason=" ").json()) == ["reason"]
    forget_mails()
    Form(world.portal("TSO"), "proposal-reject", pk).save(reason="The valves are there")
    assert (statuses(noord), stored()) == (["rejected"], before)
    assert "Reason: The valves are there" in mails()["spoc@noord.example"]


def test_a_proposal_whose_old_value_is_no_longer_true_must_be_sent_again(noord, tso):
    pk, other = propose(noord, annual_volume=1), propose(noord, series=False)
    tso.patch("/api/v1/stations/101/", {"annual_volume": 47_000_000})
    assert "now has: 47000000" in effect(tso, pk)["obstacle"]
    assert tso.post("/api/v1/proposals/confirm-many/", {"ids": [pk, other]}).status_code == 409
    assert statuses(tso) == ["waiting", "waiting"]
    assert step(tso, propose(noord, annual_volume=1), "confirm").json()["old"] == {"volume": 47_000_000}


def test_a_proposal_that_the_tso_has_carried_out_itself_can_be_confirmed(noord, tso):
    volume = {"station": "101", "year": 2024, "volume": 5}
    pk = noord.post("/api/v1/volumes/", volume).json()["proposals"][0]["id"]
    tso.post("/api/v1/volumes/", volume)
    assert step(tso, pk, "confirm").status_code == 200


def test_a_proposal_lapses_when_its_station_moves_and_stays_its_dsos(noord, tso):
    pk = propose(noord, series=False)
    late = staged(pk)
    world.load(MOVE)
    with pytest.raises(Stale):
        late.commit()
    assert (step(tso, pk, "confirm").status_code, station(tso)["series"]) == (409, True)
    assert (statuses(noord), statuses(world.api("ZUID")), effect(noord, pk)["due"]) == (["lapsed"], [], [])
    assert "Proposals for" not in text_of(world.portal("ZUID").get("/stations/101/"))
    assert "has lapsed" in text_of(world.portal("NOORD").get(f"/proposals/{pk}/"))


def test_two_confirmations_at_once_apply_it_once(noord, tso):
    pk = noord.post("/api/v1/volumes/", {"station": "101", "year": 2024, "volume": 5}).json()["proposals"][0]["id"]
    first, second = staged(pk), staged(pk)
    forget_mails()
    first.commit()
    with pytest.raises(Refused):
        second.commit()
    assert (len(world.rows(tso, "volumes", year=2024)), len(mails())) == (1, 2)


def test_a_confirmation_loses_to_a_withdrawal_that_came_first(noord):
    late = staged(pk := propose(noord, series=False))
    step(noord, pk, "withdraw")
    with pytest.raises(Stale):
        late.commit()
    assert station(noord)["series"] is True


def test_confirming_all_of_a_dsos_takes_those_that_were_shown_and_leaves_the_outdated(noord, tso):
    propose(noord, annual_volume=1, series=False)
    propose(world.api("ZUID"), "90201", series=False)
    tso.patch("/api/v1/stations/101/", {"annual_volume": 2})
    browser = world.portal("TSO")
    late = Form(browser, "proposals-review", "NOORD")
    propose(noord, regulation_owner="dso")
    late.refused(409)
    forget_mails()
    Form(browser, "proposals-review", "NOORD").save()
    assert statuses(tso) == ["confirmed", "waiting", "waiting", "confirmed"]
    assert (station(tso)["series"], station(tso)["regulation_owner"]) == (False, "dso")
    assert mails()["spoc@noord.example"].startswith("Proposals confirmed: 2")
    Form(browser, "proposals-reject", "NOORD").save(reason="Outdated")
    assert statuses(tso) == ["confirmed", "rejected", "waiting", "confirmed"]
