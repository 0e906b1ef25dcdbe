"""The forecast on the database.

NOORD, at the assumed 7,500 for a revision, 300 for preparing and 600 for measuring: station 101 has 30 series checks
(2027 to 2056) and revisions in 2030 and 2045; station 102 has revisions in 2026, 2041 and 2056. The DSO owns and
operates both.
"""

import pytest

from tests import world
from tests.pages import links, table_rows, text_of

COSTS = "/api/v1/unit-costs/NOORD/"


def test_the_page_totals_per_party_and_per_year(fleet):
    page = world.portal("NOORD", "reader").get("/forecast/")
    assert table_rows(page, "Per party") == [["Net Noord", "5", "30", "18,000", "46,500", "0", "64,500"]]
    years = table_rows(page, "Per year")
    assert (len(years), years[4]) == (31, ["2030 Peak", "1", "1", "600", "7,800", "0", "8,400"])
    assert "zuid" not in text_of(page).lower()


def test_pages_round_and_say_so_while_exports_stay_exact(fleet):
    world.api("TSO", "admin").patch(COSTS, {"revision": "71234.56"})
    client = world.portal("NOORD")
    page = client.get("/forecast/")
    # The DSO bears 5 x 71,234.56 + 30 x 300 = 365,172.80, of which 71,534.56 in 2030.
    assert table_rows(page, "Per party")[0][3:] == ["18,000", "365,000", "0", "383,000"]
    assert table_rows(page, "Per year")[4][3:] == ["600", "71,500", "0", "72,100"]
    assert "Rounded to 1,000 euro." in text_of(page) and "Rounded to 100 euro." in text_of(page)
    assert table_rows(client.get("/forecast/work/?q=N-1"))[0][-2] == "71,235"
    assert "71534.56" in client.get("/forecast/?export=csv").text
    assert "71234.56" in client.get("/forecast/work/?export=csv").text


def test_the_tso_can_narrow_it_to_what_a_dso_sees(fleet):
    own, tso = world.portal("NOORD").get("/forecast/"), world.portal("TSO")
    assert table_rows(tso.get("/forecast/?dso=NOORD"), "Per year") == table_rows(own, "Per year")
    assert [row[0] for row in table_rows(tso.get("/forecast/"), "Per party")] == ["Net Noord", "Net Zuid", "All"]
    assert ".00" not in text_of(tso.get("/forecast/"))


def test_a_year_opens_its_work_with_the_meter_to_take(fleet):
    client = world.portal("NOORD")
    target = "/forecast/work/?date_from=2030-01-01&date_to=2030-12-31"
    assert target in links(client.get("/forecast/"))
    assert [(row[0], row[3], row[4]) for row in table_rows(client.get(target))] == [
        ("1 Feb 2030", "Series check", ""),
        ("1 Mar 2030", "15-year station control", "N-1"),
    ]
    assert len(client.get("/forecast/work/?export=csv").content.splitlines()) == 1 + 35
    assert len(client.get("/forecast/?export=csv").content.splitlines()) == 1 + 31


def test_a_dso_sees_a_station_only_while_it_is_its_own(fleet):
    world.load({"changes": "station,from,dso\n101,2029-01-01,ZUID"})

    def work(party):
        return [(row["date"][:4], row["dso"]) for row in world.rows(world.api(party), "forecast-work", station="101")]

    assert work("NOORD") == [("2027", "NOORD"), ("2028", "NOORD")]
    assert work("ZUID") == []
    assert work("TSO")[:3] == [("2027", "NOORD"), ("2028", "NOORD"), ("2029", "ZUID")]


def test_it_counts_the_viewers_stations_that_it_leaves_out(fleet):
    world.load({"volumes": "station,year,volume\n102,2025,100"})
    assert "Exempt stations (1)" in text_of(world.portal("NOORD").get("/forecast/"))
    assert "Exempt stations" not in text_of(world.portal("ZUID").get("/forecast/"))


def test_unit_costs_are_marked_as_assumed_until_the_admin_sets_them(fleet):
    admin, reader, form = world.portal("TSO", "admin"), world.portal("NOORD", "reader"), "/parties/NOORD/unit-costs/"
    assert "rest on assumed unit costs" in text_of(reader.get("/forecast/"))
    values = {"revision": "1000.50", "series_preparation": "0", "series_measurement": "10"}
    assert admin.post(form, values | {"shown": admin.get(form).context["form"].fingerprint}).status_code == 302
    assert "assumed" not in text_of(reader.get("/forecast/")).lower()
    (row,) = world.rows(world.api("NOORD"), "forecast", year=2030)
    assert (row["borne_by_tso"], row["borne_by_dso"], row["total"]) == ("10.00", "1000.50", "1010.50")
    after = world.api("TSO", "admin").patch(COSTS, {"revision": None}).json()
    assert (after["revision"], after["series_measurement"], after["assumed"]) == ("7500.00", "10.00", ["revision"])


@pytest.mark.parametrize(
    ("party", "role", "amount", "status"),
    [("TSO", "spoc", "1", 403), ("NOORD", "spoc", "1", 403), ("ZUID", "spoc", "1", 404), ("TSO", "admin", "-1", 400)],
)
def test_only_the_admin_sets_unit_costs_and_none_below_zero(fleet, party, role, amount, status):
    assert world.api(party, role).patch(COSTS, {"revision": amount}).status_code == status
    assert world.api("NOORD").get(COSTS).json()["revision"] == "7500.00"


def test_an_empty_installation_says_that_there_is_nothing_to_forecast(empty):
    assert "There is no work to forecast" in text_of(world.portal("TSO").get("/forecast/"))
