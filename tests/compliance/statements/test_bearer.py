"""Who bears a cost: by the station's DSO, owner and operator on the day of the work."""

from datetime import date

import pytest

from compliance.assessments import differences
from compliance.columns import COST_KIND
from compliance.queries import COST_ROWS
from compliance.rules.costs import bearer, why_borne
from core.scope import unscoped
from tests import world
from tests.compliance.statements.actions import add_costs, change_cost, figures, read

# With the TSO as operator and the DSO as owner, the other way round, and with neither known.
TABLE = {
    "revision": ("dso", "tso", ""),
    "recalibration": ("dso", "tso", ""),
    "replacement": ("dso", "tso", ""),
    "in_service_check": ("dso", "tso", ""),
    "series_preparation": ("tso", "dso", ""),
    "series_measurement": ("tso", "tso", "tso"),
}


def allocated(station):
    assert list(differences()) == []
    with unscoped():
        return {row["reference"]: (row["dso"], row["borne_by"]) for row in COST_ROWS.rows(station__code=station)}


def test_every_kind_of_cost_is_borne_as_the_contract_says():
    set_ups = (("tso", "dso"), ("dso", "tso"), ("", ""))
    assert {kind: tuple(bearer(kind, *each) for each in set_ups) for kind in COST_KIND.labels} == TABLE


def test_stored_costs_follow_the_same_table(fleet):
    world.load(
        {"stations": "station,dso,series,operator,metering_owner\n0,NOORD,no,tso,dso\n1,NOORD,no,dso,tso\n2,NOORD,no,,"}
    )
    add_costs(*(f"{station},2025-01-01,{kind},1,tso,{kind}" for station in "012" for kind in TABLE))
    stored = [allocated(station) for station in "012"]
    assert {kind: tuple(each[kind][1] for each in stored) for kind in TABLE} == TABLE


@pytest.mark.parametrize(
    ("kind", "borne_by", "said"),
    [
        ("revision", "dso", "owner of the metering bears this, and that was the DSO"),
        ("replacement", "tso", "owner of the metering bears this, and that was the TSO"),
        ("in_service_check", "dso", "stands in for a recalibration"),
        ("series_preparation", "dso", "operator bears preparing a series check, and that was the DSO"),
        ("series_measurement", "tso", "TSO bears measuring"),
        ("recalibration", "", "owner of the metering on that day is not known"),
        ("series_preparation", "", "operator on that day is not known"),
    ],
)
def test_the_reason_names_the_fact_that_decides(kind, borne_by, said):
    assert said in str(why_borne(kind, borne_by))


def test_a_new_owner_bears_the_costs_from_its_first_day(tso):
    add_costs(
        "102,2025-06-30,revision,1,tso,EVE", "102,2025-07-01,revision,1,tso,DAY", "102,2026-01-01,revision,1,tso,END"
    )
    world.load({"changes": "station,from,metering_owner\n102,2025-07-01,tso\n102,2026-01-01,dso"})
    assert allocated("102") == {"EVE": ("NOORD", "dso"), "DAY": ("NOORD", "tso"), "END": ("NOORD", "dso")}
    change_cost(tso, "EVE", date="2025-12-31")
    assert allocated("102")["EVE"] == ("NOORD", "tso")


def test_a_change_of_operator_moves_only_the_preparation(fleet):
    kinds = {"P": "series_preparation", "R": "revision"}
    days = (date(2019, 12, 31), date(2020, 1, 1))
    add_costs(*(f"101,{day},{kind},1,tso,{name}{day.year}" for name, kind in kinds.items() for day in days))
    borne = {reference: side for reference, (_dso, side) in allocated("101").items()}
    assert borne == {"P2019": "tso", "P2020": "dso", "R2019": "dso", "R2020": "dso", "INV-1": "tso"}


def test_an_owner_known_from_a_later_day_says_nothing_of_earlier_costs(unowned, tso):
    world.load({"changes": "station,from,metering_owner\n103,2025-06-01,dso"})
    assert allocated("103") == {"WHOSE": ("NOORD", ""), "WHOSE-CREDIT": ("NOORD", "dso")}
    # The unallocated 100.00 is in no other total; the credit note lowers what NOORD bears and owes.
    assert figures(read(tso)) == ["540.30", "7720.30", "100.00", "6859.80"]


def test_costs_stay_with_the_dso_of_their_day_when_a_station_moves(noord):
    add_costs("102,2025-06-30,revision,10,tso,BEFORE", "102,2025-07-01,revision,20,tso,AFTER")
    world.load({"changes": "station,from,dso\n102,2025-07-01,ZUID"})
    assert allocated("102") == {"BEFORE": ("NOORD", "dso"), "AFTER": ("ZUID", "dso")}
    assert figures(read(noord)) == ["0.00", "10.00", "0.00", "10.00"]
    assert figures(read(world.api("ZUID"), "ZUID")) == ["0.00", "20.00", "0.00", "20.00"]


def test_a_credit_note_turns_the_debt_around(tso):
    add_costs("102,2025-01-01,revision,-0.10,tso,A", "102,2025-01-02,series_measurement,-0.30,dso,B")
    statement = read(tso)
    assert [line["dso_owes_tso"] for line in statement["lines"]] == ["-0.10", "0.30"]
    assert figures(statement) == ["-0.30", "-0.10", "0.00", "0.20"]
