"""A station, line, meter or market party that was entered by mistake is removed, unless evidence depends on it."""

import pytest
from django.db import models

from common.faults import Refused
from compliance.corrections import policy
from compliance.corrections.services.removing import remove
from compliance.models import Instrument
from core.models import Tracked
from core.removal import relations_to
from core.scope import acting_as
from core.writing import Batch
from market.models import Participant
from market.removal import services as market
from stations import services
from stations.models import Line, Meter, Station
from tests import world
from tests.compliance.corrections.cases import entries, is_sound, send, stock, why
from tests.compliance.records.actions import check, control, page, post, rows, sent, signed_check
from tests.compliance.statements.actions import approve, lock
from tests.market.switching import participant, switch_on
from tests.pages import text_of
from tests.stations.actions import Form, due, line, meter, placement
from tests.sweeps.leaks import everything_stored, of_zuid


def delete(party, route, query=""):
    return send(party, "delete", f"{route}/?reason=Mistake{query}")


@pytest.mark.slow
def test_a_station_goes_with_all_that_the_page_lists(tso):
    post("TSO", "plans", {"station": "101", "kind": "series_check", "date": "2027-01-15"})
    contact = {"party": "NOORD", "role": "contract", "name": "An", "email": "an@noord.example"}
    assert world.api("NOORD", "spoc").post("/api/v1/contacts/", contact).status_code == 201
    send("NOORD", "patch", "stations/101/", {"closed_on": "2026-12-01"})
    control(serial="N-2")
    control(serial="N-1", kind="in_service_check", technique="spin test", accredited=None)
    shown = text_of(page(tso, "station-remove", "101"))
    for part in ("Lines: 101 · 1, 101 · 2", "Meter: N-1", "Series check: 101", "Cost: 101", "Meter N-2 stays"):
        assert part in shown
    form, _ = Form(tso, "station-remove", "101"), sent()
    assert form.refused().keys() == {"reason"}
    form.save(reason="Typed <b>twice</b>")
    assert [row["station"] for row in rows("stations")] == ["102", "90201"]
    assert stock("NOORD").keys() == {"N-2", "N-SPARE"} and is_sound()
    assert entries("stations.station", "delete", "NOORD")[0]["changes"]["reason"][0] == "Typed <b>twice</b>"
    assert "Reason: Typed &lt;b&gt;twice" in tso.get("/audit/", {"type": "stations.station"}).text
    assert [mail.subject for mail in sent() if "twice" in mail.body]


def test_the_api_needs_a_reason_and_can_show_first(fleet):
    assert list(send("TSO", "delete", "stations/102/").json()) == ["reason"]
    shown = delete("TSO", "stations/102", "&dry_run=true").json()
    assert [row["type"].partition(".")[2] for row in shown["removes"]] == ["station", "volume", "line", "placement"]
    assert (shown["notes"], len(rows("stations"))) == (["Meter N-3 stays in the register."], 3)
    assert delete("TSO", "stations/102").status_code == 204
    assert rows("obligations", station="102") == []


def test_a_line_takes_its_new_meter_along_and_gives_a_spare_back(fleet):
    for name, serial in (("3", "N-9"), ("4", "ZUID-SPARE")):
        post("TSO", "meters", {"station": "101", "line": name, "serial": serial, "installed_on": "2020-01-01"})
        assert due("101")["series_check"] == "2021-01-01"
        assert delete("TSO", f"lines/{line('101', name)}").status_code == 204
        assert due("101")["series_check"] == "2027-02-01"
    assert stock() == {"N-SPARE": "NOORD", "ZUID-SPARE": "ZUID"}


def test_a_meter_goes_with_its_placements_and_controls(fleet):
    assert delete("TSO", f"meters/{placement('N-3')}/meter").status_code == 204
    assert delete("NOORD", f"spares/{meter('N-SPARE')}").status_code == 204
    assert (due("102"), stock("NOORD"), rows("controls", serial="N-3")) == ({}, {}, [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("record", "named"),
    [
        (signed_check, "Series check “101 · 2026-12-01” is signed."),
        (lambda: check(volume_b="8200"), "Series check “101 · 2026-12-01” is a failure"),
        (lambda: post("NOORD", "incidents", {"station": "101", "category": "other", "summary": "Smell"}), "Incident “"),
        (lambda: post("NOORD", "meters", {"station": "101", "line": "3"}), "was recorded by the DSO"),
        (lambda: approve(world.api("NOORD"), year=2026), "The approved cost statement NOORD · 2026"),
        (lambda: lock(year=2026), "The approved cost statement NOORD · 2026"),
    ],
)
def test_evidence_and_the_other_sides_records_block_and_are_named(fleet, clock, record, named):
    clock.move_to("2027-01-05")
    record()
    assert named in why(delete("TSO", "stations/101"))
    shown = text_of(page(world.portal("TSO"), "station-remove", "101"))
    assert named in shown and "What goes" not in shown


@pytest.mark.slow
def test_a_dso_removes_no_station_and_nothing_that_presses(fleet):
    assert delete("NOORD", "stations/102").status_code == 403
    assert "recorded by the TSO" in why(delete("NOORD", f"lines/{line('101', '1')}"))
    new = {"station": "101", "line": "3", "serial": "N-9"}
    pk = post("NOORD", "meters", new | {"installed_on": "2020-01-01"})["id"]
    for route in (f"lines/{line('101', '3')}", f"meters/{pk}/meter"):
        assert "overdue or has a meter in doubt" in why(delete("NOORD", route))
    send("NOORD", "patch", f"meters/{pk}/", {"installed_on": "2026-12-01"})
    failed = control("NOORD", serial="N-9", date="2026-12-20", outcome="fail")
    assert "overdue or has a meter in doubt" in why(delete("NOORD", f"lines/{line('101', '3')}"))
    send("NOORD", "delete", f"controls/{failed}/")
    assert delete("NOORD", f"lines/{line('101', '3')}").status_code == 204


def test_what_blocks_at_another_dso_is_not_named(noord):
    stay = {"station": "90201", "line": "3", "serial": "X-1", "installed_on": "2001-01-01", "removed_on": "2002-01-01"}
    post("ZUID", "meters", stay)
    pk = post("TSO", "meters", {"station": "101", "line": "3", "serial": "X-1", "installed_on": "2026-12-01"})["id"]
    refusal = delete("NOORD", f"meters/{pk}/meter")
    assert "only the TSO can see" in why(refusal)
    assert not of_zuid(refusal) and not of_zuid(page(noord, "meter-remove", meter("X-1")))


def test_nothing_goes_that_the_page_did_not_show(tso):
    form = Form(tso, "meter-remove", meter("N-SPARE"))
    control(serial="N-SPARE")
    form.refused(409, reason="Mistake")


@pytest.mark.parametrize("first", ["removal", "use"])
def test_a_removal_and_a_use_of_the_same_meter_do_not_both_succeed(fleet, first):
    with acting_as(viewer := world.user("TSO").viewer()):
        remove(removal := Batch(viewer), Meter.objects.get(serial="N-SPARE"), "Mistake")
        services.save_meter_row(use := Batch(viewer), None, {"station": "102", "line": "2", "serial": "N-SPARE"})
        winner, loser = (removal, use) if first == "removal" else (use, removal)
        winner.commit()
        before = everything_stored()
        with pytest.raises(Refused):
            loser.commit()
    assert everything_stored() == before


def test_a_market_party_goes_with_its_validity_until_that_is_published(tso):
    switch_on()
    post("TSO", "market/parties", {"role": "shipper", "gln": "2000000001012", "name": "Shipper One"})
    pk = rows("market/parties")[0]["id"]
    post("TSO", "market/valid-shippers", {"shipper": "2000000001012", "first_day": "2026-01-01"})
    assert delete("NOORD", f"market/parties/{pk}").status_code == 403
    Form(tso, "market-party-remove", pk).save(reason="Wrong GLN")
    assert rows("market/parties") == rows("market/valid-shippers") == [] and is_sound()
    assert entries("market.participant", "delete")[0]["changes"]["reason"][0] == "Wrong GLN"

    participant("shipper", "2000000001012", "Shipper One")
    post("TSO", "market/valid-shippers", {"shipper": "2000000001012", "first_day": "2026-01-01"})
    send("TSO", "patch", "stations/101/", {"gos_ean": "200000000400000024"})
    assert send("TSO", "post", "market/valid-shippers/publish/", {"month": "2026-11"}).status_code == 204
    assert "“2026-11” depends on this" in why(delete("TSO", f"market/parties/{rows('market/parties')[0]['id']}"))


@pytest.mark.parametrize(
    ("roots", "rules"),
    [((Station, Line, Meter, Instrument), policy.POLICY), ((Participant,), market.POLICY)],
    ids=["register", "market"],
)
def test_no_relation_lets_a_row_dangle_or_go_unseen(roots, rules):
    """A new model blocks a removal by itself. One that cascades must be derived, or else is listed on the page."""
    seen, waiting = set(), list(roots)
    while waiting:
        for relation in relations_to(waiting.pop()):
            model = relation.related_model
            if model in rules.derived:
                assert not issubclass(model, Tracked) and relation.on_delete is models.DO_NOTHING, relation
            elif relation.on_delete is models.CASCADE and not issubclass(model, Tracked):
                assert model.__module__ == "metering.models.review" or model.__name__ in ("Acceptance", "Membership"), (
                    relation
                )
            elif model not in seen and (model in rules.goes_along or relation.on_delete is models.CASCADE):
                seen.add(model)
                waiting.append(model)
    assert seen >= set(rules.goes_along)
