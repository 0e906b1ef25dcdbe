"""Today is 25 December 2026."""

from datetime import date

import pytest

from tests import world
from tests.compliance.documents.reading import addresses_of
from tests.compliance.documents.reading import text_of as pdf_text
from tests.compliance.instruments.actions import patch, placed, record_test, reminded, standard, state
from tests.compliance.records.actions import page, post, refused, rows
from tests.pages import links, table_rows, text_of

pytestmark = pytest.mark.usefixtures("fleet")
PLAN = {"station": "101", "kind": "instrument_test", "serial": "PT-1", "date": "2027-01-12"}


def due_tests(client, **query):
    return [(row[0], row[1]) for row in table_rows(page(client, "due", kind="instrument_test", **query))]


@pytest.mark.parametrize(
    ("placed_on", "tested", "details", "expected"),
    [
        ("2026-03-01", {}, {}, ("ok", "2027-03-01")),
        (None, {}, {}, ("incomplete", None)),
        ("2020-01-01", {"date": "2025-12-25"}, {}, ("due_soon", "2026-12-25")),
        ("2020-01-01", {"date": "2025-12-24"}, {}, ("overdue", "2026-12-24")),
        ("2020-01-01", {"date": "2026-08-31"}, {"interval": 6}, ("ok", "2027-02-28")),
        ("2020-01-01", {"date": "2026-01-01", "date_precision": "year"}, {}, ("due_soon", "2027-01-01")),
        ("2020-01-01", {"date": "2026-12-01", "verdict": "fail"}, {}, ("failed", "2026-12-01")),
    ],
)
def test_an_instrument_is_due_one_interval_after_its_last_test_or_else_its_placement(
    placed_on, tested, details, expected
):
    placed(on=placed_on, **details)
    if tested:
        record_test(**tested)
    assert state() == expected


def test_a_failed_or_overdue_instrument_leaves_the_contracts_status_and_obligations_alone():
    before = rows("statuses"), rows("obligations")
    placed(on="2010-01-01")
    record_test(verdict="fail")
    assert (rows("statuses"), rows("obligations")) == before


def test_voiding_a_test_brings_the_earlier_due_date_back():
    placed()
    world.api("TSO").delete(f"/api/v1/instrument-tests/{record_test()['id']}/")
    assert state() == ("ok", "2027-03-01")


def test_a_standard_that_is_found_wrong_lists_its_tests_and_they_stop_counting(tso, noord):
    pk = standard()
    for serial, station in (("PT-1", "101"), ("PT-ZUID", "90201")):
        placed(serial, station=station)
        record_test(serial, date="2026-04-01", standard="REF-1")
        record_test(serial, second_standard="REF-1")
    patch("TSO", "instruments", pk, wrong_from="2026-10-01")
    assert (state(), state("REF-1")[0]) == (("ok", "2027-04-01"), "failed")
    assert len(table_rows(page(tso, "instrument", pk))) == 4
    seen = text_of(page(noord, "instrument", pk))
    assert "its reference standard REF-1 was found wrong" in seen
    assert "ZUID" not in seen
    patch("TSO", "instruments", pk, wrong_until="2026-11-30")
    assert state() == ("ok", "2027-12-01")
    assert refused("TSO", "delete", f"instruments/{pk}/?reason=Gone")[0] == 400
    assert refused("NOORD", "patch", f"instruments/{pk}/", {"expires_on": "2030-01-01"})[0] == 403


def test_the_due_list_has_the_tests_for_today_and_for_any_day(tso, noord):
    placed(on="2025-03-01")
    record_test(date="2026-06-01")
    placed("PT-ZUID", station="90201")
    assert due_tests(tso) == [("1 Mar 2027", "OK"), ("1 Jun 2027", "OK")]
    assert due_tests(noord) == due_tests(noord, q="pt-1") == [("1 Jun 2027", "OK")]
    assert due_tests(noord, as_of="2026-05-31") == [("1 Mar 2026", "Overdue")]
    assert due_tests(noord, as_of="2025-02-28") == []


def test_nothing_is_due_in_stock_or_at_a_closed_station(tso):
    _instrument, placement = placed(on="2020-01-01")
    patch("TSO", "instrument-placements", placement, removed_on="2026-12-01")
    placed("PT-2", station="102", on="2020-01-01")
    patch("TSO", "stations", "102", closed_on="2026-12-20")
    assert (state(), state("PT-2"), due_tests(tso)) == (("in_stock", None), ("closed", None), [])


def test_a_test_can_be_planned_and_the_plan_ends_when_it_is_on_record(tso):
    pk, _placement = placed(on="2026-01-20")
    placed("PT-2", line="2")
    assert any(f"kind=instrument_test&instrument={pk}&" in each for each in links(page(tso, "station-due", "101")))
    assert post("NOORD", "plans", PLAN)["due"] == "2027-01-20"
    post("NOORD", "plans", PLAN | {"serial": "PT-2"})
    assert refused("NOORD", "post", "plans/", PLAN)[0] == 400
    assert refused("NOORD", "post", "plans/", PLAN | {"station": "102"}) == (400, "kind")
    assert "PT-1" in text_of(page(tso, "planning", month="2027-01"))
    test = record_test(date="2026-12-22")["id"]
    assert [row["serial"] for row in rows("plans")] == ["PT-2"]
    world.api("TSO").delete(f"/api/v1/instrument-tests/{test}/")
    assert [(row["serial"], row["status"]) for row in rows("plans")] == [("PT-1", "due_soon"), ("PT-2", "ok")]


def test_the_owner_is_reminded_of_a_test_and_of_a_standards_expiry(spocs):
    placed(on="2026-01-20", owner="tso")
    placed("PT-2", line="2", on="2025-01-01")
    standard("REF-N", "NOORD", expires_on="2027-01-31")
    assert sorted(reminded("instrument_test:")) == [
        ("101 Chênée · Test of instrument PT-1", ["spoc@tso.example"]),
        ("101 Chênée · Test of instrument PT-2", ["spoc@noord.example"]),
    ]
    assert reminded("standard:") == [("Reference standard REF-N", ["spoc@noord.example"])]
    assert reminded("standard:", date(2027, 3, 31)) == []


def test_the_dossier_and_the_labels_have_the_instruments(noord):
    pk, _placement = placed()
    post("TSO", f"instrument-tests/{record_test()['id']}/issue")
    dossier = pdf_text(page(noord, "station-dossier", "101"))
    assert all(fact in dossier for fact in ("PT-1, line 1", "1 Dec 2027", "signed by Tso engineer"))
    assert "1 Mar 2027" in pdf_text(page(noord, "station-dossier", "101", as_of="2026-11-30"))
    assert addresses_of(page(noord, "station-labels", "101"))[-1].endswith(f"/instruments/{pk}/")


def test_without_instruments_no_page_has_a_chain_or_a_warning(noord):
    for shown in (page(noord, "dashboard"), page(noord, "station", "101"), page(noord, "warnings")):
        assert not any(word in shown.text for word in ('class="chain"', "Test of instrument", "Uncertainty"))
    placed(on="2020-01-01")
    assert 'class="chain"' in page(noord, "station", "101").text
    assert "Test of instrument PT-1 Overdue 101 Chênée" in text_of(page(noord, "dashboard"))
    assert len(table_rows(page(noord, "instruments", status="failed,overdue", standing="yes"))) == 1


def test_a_failure_against_a_wrong_standard_is_to_be_tested_again_at_once():
    pk = standard()
    placed(on="2026-11-01")
    record_test(standard="REF-1", verdict="fail")
    patch("TSO", "instruments", pk, wrong_from="2026-10-01")
    assert state() == ("overdue", "2026-12-01")


def test_a_plan_comes_back_when_the_test_that_ended_it_stops_counting():
    pk = standard()
    placed(on="2025-01-01")
    post("TSO", "plans", {"station": "101", "kind": "instrument_test", "serial": "PT-1", "date": "2027-01-12"})
    record_test(standard="REF-1")
    assert rows("plans") == []
    patch("TSO", "instruments", pk, wrong_from="2026-10-01")
    assert [row["date"] for row in rows("plans")] == ["2027-01-12"]


@pytest.mark.parametrize("query", [{}, {"as_of": "2026-12-01"}])
def test_an_instrument_is_overdue_on_the_due_list_from_the_day_that_it_fails(tso, query):
    placed()
    record_test(date=query.get("as_of", str(world.TODAY)), verdict="fail")
    assert "PT-1" in text_of(page(tso, "due", status="overdue", **query))


@pytest.mark.parametrize(
    ("change", "question"),
    [
        ({"wrong_from": "2026-11-01", "wrong_until": None}, "so its tests count again"),
        ({"expires_on": "2026-02-01"}, "Tests after this day relied on it"),
    ],
)
def test_a_change_to_a_standard_that_lets_doubtful_tests_count_must_be_confirmed(change, question):
    pk = standard()
    placed()
    record_test(standard="REF-1", date="2026-03-01")
    patch("TSO", "instruments", pk, wrong_from="2026-02-01", wrong_until="2026-04-01")
    response = world.api("TSO").patch(f"/api/v1/instruments/{pk}/", change)
    assert (response.status_code, question in response.text) == (400, True)
