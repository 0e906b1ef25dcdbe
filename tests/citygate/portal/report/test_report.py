"""The report of November 2026 for `world.FLEET`.

The year has four jobs. The first series checks on record at 101 and 90201 were done on 1 February and 1 June, for 540
and 610 euro. The controls at 102 and 90201 are overdue. The assumed prices are 900 and 7,500 euro.
"""

import io

import pytest
from pypdf import PdfReader

from tests import world
from tests.compliance.energy.actions import approve, change, draft, measure
from tests.compliance.records.actions import post
from tests.incidents.test_response_times import incident
from tests.pages import links, table_rows, text_of
from tests.stations.actions import Form

PAGE = "/management-report/"


def figures(party="TSO", **query):
    response = world.api(party, "reader").get(f"/api/v1{PAGE}", query)
    assert response.status_code == 200, response.content
    return response.json()


def pdf_pages(party="TSO", language="en", **query):
    response = world.api(party).get(f"/api/v1{PAGE}pdf/", query, headers={"Accept-Language": language})
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(response.content)).pages]


def test_the_worked_month(fleet):
    found = figures()
    assert (found["month"], found["day"]) == ("2026-11", "2026-11-30")
    assert [found["trend"][-1][name] for name in ("percent", "compliant", "in_scope")] == ["33.3", 1, 3]
    assert [found["work"][name] for name in ("planned", "on_time", "late", "undated", "not_done")] == [4, 0, 0, 2, 2]
    assert [found["cost"][name] for name in ("recorded", "forecast", "difference")] == [
        "1150.00",
        "16800.00",
        "-15650.00",
    ]
    assert (found["series_checks"]["cost"]["forecast"], found["controls"]["work"]["not_done"]) == ("1800.00", 2)
    assert {row["dso"]: row["cost"]["recorded"] for row in found["dsos"]} == {"NOORD": "540.00", "ZUID": "610.00"}
    assert {row["name"]: row["tested"] for row in found["failures_by_make"]} == {"Turbinex": 2, "Zuidmake": 2}
    assert found["caveats"]["assumed_prices"]
    assert [figures(month="2026-05")[part][name] for part, name in (("work", "done"), ("cost", "recorded"))] == [
        1,
        "540.00",
    ]

    prices = {"revision": "5000", "series_preparation": "100", "series_measurement": "400"}
    world.api("TSO", "admin").patch("/api/v1/unit-costs/NOORD/", prices)
    noord = figures(dso="NOORD")
    assert (noord["cost"]["forecast"], noord["caveats"]["assumed_prices"]) == ("5500.00", False)
    assert figures("NOORD") == noord


def test_work_is_late_only_where_the_history_has_a_lapse(fleet):
    def checks(month):
        work = figures(month=month)["series_checks"]["work"]
        return [work[name] for name in ("late", "undated", "not_done", "to_come")]

    assert (checks("2026-01"), checks("2026-05")) == ([0, 0, 0, 2], [0, 1, 0, 1])
    assert (checks("2024-12"), figures(month="2024-12")["caveats"]["stations_not_in_plan"]) == ([0, 0, 0, 0], 2)
    world.load({"series_checks": "station,date,verdict\n101,2023-02-01,pass"})
    assert (checks("2024-12"), checks("2026-01"), checks("2026-05")) == ([0, 0, 1, 0], [0, 0, 1, 1], [1, 0, 0, 1])


def test_the_trend_does_not_move_when_a_stations_records_begin(fleet):
    """101 complies from its first check in February, and 102 is overdue all year. 103 comes today, without a meter."""

    def trend(month):
        return [(row["percent"], row["trend_percent"]) for row in figures("NOORD", month=month)["trend"][-2:]]

    world.load({"stations": "station,dso,series\n103,NOORD,no"})
    assert trend("2026-02") == [("0.0", "50.0"), ("50.0", "50.0")]
    assert trend("2026-12") == [("50.0", "33.3"), ("33.3", "33.3")]
    page = text_of(world.portal("NOORD").get(PAGE, {"month": "2026-12"}))
    assert "against the month before: 0.0 points" in page
    assert "Stations with records" in page


def test_clearing_a_lists_filters_keeps_its_month_and_dso(fleet):
    tso, chosen = world.portal("TSO"), "?month=2026-05&dso=NOORD"
    for name in ("work", "tests", "energy"):
        assert chosen in links(page := tso.get(f"{PAGE}{name}/{chosen}&q=nothing"))
    assert "May 2026 · Net Noord" in text_of(page)
    assert ">Clear<" not in tso.get(f"{PAGE}work/{chosen}").text


def test_a_failed_check_is_a_doubt_and_undecided_until_it_is_voided(fleet):
    readings = {"line_a": "1", "volume_a": "8000", "line_b": "2", "volume_b": "8200"}
    failed = post("TSO", "series-checks", {"station": "101", "date": "2026-11-20"} | readings)
    found = figures("NOORD")
    [make] = found["failures_by_make"]
    assert (found["in_doubt"], make["tested"], make["failed"], make["percent_at_most"]) == (1, 2, 0, "100.0")
    assert figures(month="2026-10")["in_doubt"] == figures("ZUID")["in_doubt"] == 0
    post("TSO", "controls", {"serial": "N-2", "date": "2026-11-25", "kind": "recalibration", "outcome": "fail"})
    assert [figures("NOORD")["failures_by_make"][0][name] for name in ("failed", "undecided")] == [1, 0]
    Form(world.portal("TSO"), "series-check-void", failed["id"]).save(reason="Wrong station")
    assert [figures("NOORD")["failures_by_make"][0][name] for name in ("tested", "failed")] == [2, 1]


def test_only_the_approved_version_of_a_correction_counts_with_its_sign_and_price(fleet):
    """240 hours of 30,000 kWh that read 20% high should have been 6,000,000 kWh: 1,200 MWh less, at 30 euro."""
    measure()
    pk = draft(error_percent="20")["id"]
    assert (figures()["energy"]["corrections"], figures()["caveats"]["unsettled_corrections"]) == (0, 1)
    assert figures(month="2026-10")["caveats"]["unsettled_corrections"] == 0
    approve(pk)
    unpriced = {"corrections": 1, "correction_kwh": -1_200_000, "amount": None, "unpriced_kwh": 1_200_000}
    assert figures()["energy"] == unpriced
    post("TSO", "energy-prices", {"month": "2026-11", "price": "30"})
    change(pk, error_percent="-20")
    assert figures("NOORD")["energy"] == unpriced | {"amount": "-36000.00", "unpriced_kwh": 0}
    assert "−1,200.0 MWh Net, over twelve months. Corrections: 1. Worth −36,000 EUR." in text_of(
        world.portal("TSO").get(PAGE)
    )
    approve(pk)
    assert figures()["energy"]["correction_kwh"] == 1_800_000
    assert len(table_rows(world.portal("NOORD").get(f"{PAGE}energy/?sign=1"))) == 1
    for elsewhere in (figures("ZUID"), figures(dso="ZUID"), figures(month="2026-10")):
        assert elsewhere["energy"]["corrections"] == 0


def test_incident_times_are_those_of_their_own_page(fleet):
    incident("2026-11-02T09:00+01:00", "2026-11-02T09:10+01:00", "2026-11-02T11:00+01:00")
    incident("2026-12-02T09:00+01:00")
    [november] = figures()["incidents"]
    assert (november["acknowledge_median"], november["resolve_median"]) == (600, 7_200)
    assert november == world.rows(world.api("TSO"), "incident-times")[1]
    assert figures("ZUID")["incidents"] == figures(dso="ZUID")["incidents"] == []


def test_a_dso_keeps_the_costs_of_a_station_that_it_lost_and_is_told_that_the_forecast_lacks_it(fleet):
    world.load({"changes": "station,from,dso\n101,2026-09-01,ZUID"})
    noord = figures("NOORD")
    assert (noord["cost"]["recorded"], noord["cost"]["forecast"]) == ("540.00", "7500.00")
    assert noord["caveats"]["cost_at_former_stations"] == "540.00"
    assert figures(dso="NOORD")["cost"]["forecast"] == figures("ZUID")["cost"]["forecast"] == "8400.00"
    for dso, hidden in (("NOORD", ("zuid", "chênée")), ("ZUID", ("noord", "540"))):
        exports = [world.portal(dso).get(f"{PAGE}{name}/?export=csv").getvalue().decode() for name in ("work", "tests")]
        read = " ".join([*exports, *pdf_pages(dso), str(figures(dso))]).lower()
        assert [word for word in hidden if word in read] == []


def test_each_link_opens_and_a_dso_finds_nothing_of_another(fleet):
    noord = world.portal("NOORD", "reader")
    page = noord.get(PAGE)
    assert PAGE in links(noord.get("/overview/"))
    assert "Done against plan 1 of 2" in text_of(page)
    assert "The forecast rests on assumed unit costs." in text_of(page)
    of_november = {
        link for link in links(page) - links(noord.get("/")) if "month=" not in link or "month=2026-11" in link
    }
    for link in {link.partition("?")[0]: link for link in sorted(of_november) if "pdf" not in link}.values():
        response = noord.get(link)
        assert (response.status_code, "zuid" in response.text.lower()) == (200, False), link
    [row] = table_rows(noord.get(f"{PAGE}work/?progress=undated"))
    assert row[1:4] + row[-3:] == ["101", "Chênée", "Series check", "1 Feb 2026", "Done, due date unknown", "900.00"]
    assert "zuid" not in " ".join([page.text, *pdf_pages("NOORD")]).lower()
    for route in (PAGE, f"{PAGE}pdf/", f"{PAGE}work/", f"{PAGE}tests/", f"{PAGE}energy/"):
        assert noord.get(route, {"dso": "ZUID"}).status_code == 404


def test_the_running_month_ends_today_and_a_later_one_is_refused(fleet):
    assert figures(month="2026-12")["day"] == "2026-12-25"
    api = world.api("TSO")
    assert api.get(f"/api/v1{PAGE}?month=2027-01").json() == {
        "month": ["2027-01 has not begun. Choose an earlier month."]
    }
    assert "is not a month" in text_of(world.portal("TSO").get(PAGE, {"month": "soon"}))


def test_a_month_before_the_records_says_so(fleet):
    assert "The stations have no records for this month." in pdf_pages(month="1990-01")[0]
    statuses = [world.api("TSO").get(f"/api/v1{PAGE}", {"month": month}).status_code for month in ("0001-01", "\0x")]
    assert statuses == [400, 400]


def test_an_empty_installation_has_its_two_pages(empty):
    first, second = pdf_pages()
    assert "No station was in scope." in first
    assert "No approved correction covers these twelve months." in second
    assert world.portal("TSO").get(PAGE).status_code == 200


@pytest.mark.parametrize(("number", "language"), [(15, "fr"), (45, "nl")])
def test_many_dsos_with_long_names_fit_two_pages(empty, number, language):
    name = "#emph[<b>] Intercommunale voor de distributie van aardgas in de noordelijke gemeenten"
    dsos = range(10, 10 + number)
    tables = {
        "parties": ["code,name,role", "TSO,Transgas,tso", *(f"D{n},D{n} {name},dso" for n in dsos)],
        "stations": ["station,name,dso,series", *(f"{n},Station {n},D{n},no" for n in dsos)],
        "meters": ["station,line,serial,installed_on", *(f"{n},1,M{n},2011-0{n % 9 + 1}-01" for n in dsos)],
    }
    world.load({table: "\n".join(lines) for table, lines in tables.items()})
    first, _second = pdf_pages(language=language)
    assert [n for n in dsos if f"D{n} #emph" not in first] == []
