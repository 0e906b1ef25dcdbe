"""NOORD's 2025 is locked. Its 2026 has one line of its own."""

import pytest

from compliance.statements.verification import tampered_statements
from tests import world
from tests.compliance.statements.actions import add_costs, change_cost, cost_path, figures, lines, lock, read

OWN = ("INV-1", "540.00", "tso", None)


@pytest.fixture(autouse=True)
def the_locked_statement_never_changes(costs, noord):
    lock()
    before = read(noord)
    yield
    assert read(noord) == before
    assert figures(before) == ["540.30", "7820.30", "0.00", "6959.80"]
    assert list(tampered_statements()) == []


def reasons(client):
    return [line["reason"] for line in read(client, year=2026)["lines"] if line["reversal"]]


def test_a_cost_added_to_a_locked_year_goes_to_the_next_statement(noord):
    add_costs("101,2025-12-01,revision,50.00,tso,LATE")
    assert lines(noord, year=2026) == [OWN, ("LATE", "50.00", "dso", 2025)]


def test_a_changed_cost_is_reversed_and_booked_anew_until_it_is_changed_back(noord):
    change_cost(world.api("TSO"), "REV", amount="7000.00")
    assert lines(noord, year=2026) == [OWN, ("REV", "-7500.10", "dso", 2025), ("REV", "7000.00", "dso", 2025)]
    assert figures(read(noord, year=2026)) == ["540.00", "-500.10", "0.00", "-500.10"]
    change_cost(world.api("TSO"), "REV", amount="7500.1")
    assert lines(noord, year=2026) == [OWN]


def test_a_deleted_cost_is_reversed_once(noord):
    assert world.api("TSO").delete(cost_path("MEAS")).status_code == 204
    assert lines(noord, year=2026) == [OWN, ("MEAS", "-540.30", "tso", 2025)]
    assert "deleted" in reasons(noord)[0]
    lock(year=2026)
    assert figures(read(noord, year=2026)) == ["-0.30", "0.00", "0.00", "540.30"]
    assert lines(noord, year=2027) == []


def test_a_cost_moved_out_of_a_locked_year_is_reversed_and_booked_in_its_own(noord):
    change_cost(world.api("TSO"), "PREP", date="2024-04-01")
    assert lines(noord, year=2024) == [("PREP", "320.20", "dso", None)]
    assert lines(noord, year=2026) == [OWN, ("PREP", "-320.20", "dso", 2025)]
    assert "now dated 2024-04-01" in reasons(noord)[0]


def test_a_corrected_owner_moves_the_cost_to_the_other_bearer(noord):
    world.load({"changes": "station,from,metering_owner\n101,2025-01-01,tso"})
    assert lines(noord, year=2026) == [OWN, ("REV", "-7500.10", "dso", 2025), ("REV", "7500.10", "tso", 2025)]
    assert figures(read(noord, year=2026)) == ["8040.10", "-7500.10", "0.00", "-7500.10"]
    assert "owner or operator" in reasons(noord)[0]


@pytest.mark.slow
def test_a_corrected_dso_reverses_at_one_and_books_at_the_other_and_neither_learns_of_it(noord):
    world.load({"changes": "station,from,dso\n101,2025-04-02,ZUID"})
    zuid = world.api("ZUID")
    assert lines(noord, year=2026) == [("MEAS", "-540.30", "tso", 2025)]
    assert lines(zuid, "ZUID") == [("MEAS", "540.30", "tso", None)]
    assert "zuid" not in str(read(noord, year=2026)).lower()
    assert "noord" not in str(read(zuid, "ZUID")).lower()
    assert read(noord, year=2026) == read(world.api("TSO"), year=2026)
    lock(year=2026)


def test_a_station_that_gets_a_new_code_keeps_the_old_one_in_locked_lines(tso, noord):
    assert tso.patch("/api/v1/stations/101/", {"station": "111"}).status_code == 200
    assert lines(noord, year=2026) == [OWN]
