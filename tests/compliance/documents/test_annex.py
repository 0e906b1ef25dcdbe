import pytest

from tests import world
from tests.compliance.documents.reading import text_of

pytestmark = pytest.mark.usefixtures("fleet")

DETAILED = """station,name,dso,series,kind,node,capacity,sector,gas_type,pressure_max,pressure_min,regulation_owner,\
metering_owner,odorisation_owner,operator,diameter,main_valve,drawing,remarks,closed_on
    103,Bree,NOORD,no,HS,103-N01,12000,Kempen,L,14.7,8,tso,dso,tso,dso,200,V103,6.1/03,Fenced,2026-07-01"""


def annex(party="NOORD", dso="NOORD", **query):
    return text_of(world.portal(party, "reader").get(f"/parties/{dso}/annex-1/", query))


def test_a_row_has_the_contracts_columns_in_order():
    world.load({"stations": DETAILED})
    row = "Bree 103 103-N01 12,000 Kempen L 14.7 8 HS TSO DSO TSO DSO 200 V103 6.1/03 Fenced"
    assert row in annex(as_of="2026-06-30")


def test_both_parties_sign_under_their_own_names():
    text = annex()
    assert "For Transgas For Net Noord" in text
    assert text.count("Signature") == 2
    assert "HS = Auxiliary station" in text


def test_a_station_is_left_out_from_its_closing_day():
    world.load({"stations": DETAILED})
    assert "Bree" not in annex(as_of="2026-07-01")


def test_the_operator_is_that_of_the_day():
    assert "Chênée 101 DSO TSO" in annex(as_of="2019-12-31")
    assert "Chênée 101 DSO DSO" in annex(as_of="2020-01-01")


def test_a_station_is_under_the_agreement_of_the_dso_that_had_it_that_day():
    world.load({"changes": "station,from,dso\n102,2024-01-01,ZUID"})
    assert "Aye" in annex("TSO", "NOORD", as_of="2023-12-31")
    assert "Aye" not in annex("TSO", "NOORD", as_of="2024-01-01")
    assert "Aye" not in annex("ZUID", "ZUID", as_of="2023-12-31")
    assert "Aye" in annex("ZUID", "ZUID", as_of="2024-01-01")

    own_copy = annex("NOORD", "NOORD", as_of="2023-12-31")
    assert "Aye" not in own_copy
    assert "belongs to another DSO today is left out" in own_copy
