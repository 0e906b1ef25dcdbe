import csv
import io

import openpyxl
import pytest

from tests import world
from tests.pages import links, table_rows, text_of
from tests.paths import CASES
from tests.sweeps.routes import populate

LISTS = [
    "due",
    "missing",
    "warnings",
    "stations",
    "meters",
    "spares",
    "controls",
    "series-checks",
    "costs",
    "techniques",
    "files",
    "audit",
    "cases",
    "reports",
    "meter-types",
    "instruments",
    "instrument-tests",
    "benches",
    "spares/needed",
    "cases/as-found",
    "conformities",
    "index-readings",
    "corrections",
]


def due_dates(client, **query):
    return [(row[0], row[1], row[2]) for row in table_rows(client.get("/due/", query))]


def test_the_due_list_starts_with_the_earliest_and_gives_reasons(fleet):
    assert table_rows(world.portal("NOORD").get("/due/"))[0] == [
        *("1 Jun 2025", "Overdue", "102", "Aye", "Meter control", "N-3"),
        "Meter revised and recalibrated on 1 Jun 2010: 15 years. "
        "Meter revised and recalibrated on 1 Jun 2010: 15 years at a station without series set-up (annex 2, §1.2).",
        "Plan",
    ]


def test_the_due_list_of_an_earlier_day_leaves_out_later_facts(fleet):
    assert due_dates(world.portal("NOORD"), as_of="2010-05-31") == [("1 Jun 2015", "OK", "102")]


def test_the_due_list_of_a_later_day_can_be_filtered_and_searched(fleet):
    found = due_dates(world.portal("NOORD"), as_of="2030-03-02", status="overdue", q="chenee")
    assert found == [("1 Feb 2027", "Overdue", "101"), ("1 Mar 2030", "Overdue", "101")]


@pytest.mark.parametrize("query", [{"as_of": "31/02"}, {"as_of": "9999-12-31"}, {"status": "late"}, {"sort": "reason"}])
def test_a_bad_filter_is_explained_and_lists_nothing(fleet, query):
    page = world.portal("TSO").get("/due/", query)
    assert (page.status_code, table_rows(page)) == (400, [])
    assert next(iter(query.values())) in text_of(page)


def test_stations_sort_by_how_pressing_they_are(fleet):
    rows = table_rows(world.portal("NOORD").get("/stations/", {"sort": "status"}))
    assert [(row[0], row[2]) for row in rows] == [("102", "Overdue"), ("101", "Due soon")]


@pytest.mark.slow
def test_every_list_sorts_by_each_header_searches_and_exports_what_it_shows(fleet, subtests):
    world.load({"controls": "serial,date,kind,accredited\nN-2,2020-01-01,revision,no"})
    populate("NOORD")
    client = world.portal("TSO")
    for name in LISTS:
        with subtests.test(name):
            page = client.get(f"/{name}/")
            shown = table_rows(page)
            assert shown
            for target in (each for each in links(page) if "sort=" in each):
                assert len(table_rows(client.get(f"/{name}/{target}"))) == len(shown)
            assert table_rows(client.get(f"/{name}/", {"q": "no-such-thing\x00'%"})) == []
            exported = list(csv.reader(io.StringIO(client.get(f"/{name}/?export=csv").content.decode("utf-8-sig"))))
            assert len(exported) - 1 == page.context["page"].paginator.count


def test_an_export_keeps_filter_and_order_and_users_text_stays_text(fleet):
    world.api("TSO").patch("/api/v1/stations/102/", {"name": "=1+1 <b>"})
    client, query = world.portal("TSO"), {"dso": "NOORD", "sort": "-station"}
    sheet = openpyxl.load_workbook(io.BytesIO(client.get("/stations/", query | {"export": "xlsx"}).content)).active
    assert [(cell.value, cell.data_type) for cell in sheet["B"]] == [("Name", "s"), ("=1+1 <b>", "s"), ("Chênée", "s")]
    assert b"=1+1 &lt;b&gt;" in client.get("/stations/", query).content


def test_paging_keeps_the_selection(empty):
    world.load(CASES / "rules" / "register")
    client = world.portal("TSO")
    assert "?dso=NOORD&sort=-due&page=2" in links(client.get("/due/?dso=NOORD&sort=-due"))


def test_filling_in_a_missing_fact_returns_to_a_shorter_list(empty):
    world.load(
        {"list": "station,dso,series,operator,metering_owner,line,serial,installed_on\n7,Net,no,tso,tso,1,A,2020"}
    )
    client = world.portal("TSO")
    form = next(target for target in links(client.get("/missing/")) if "/volume/" in target)
    after = client.post(form, {"year": "2025", "volume": "9000000"}, follow=True)
    assert after.redirect_chain == [("/missing/", 302)]
    assert "Nothing is missing." in text_of(after)


def test_a_form_never_returns_to_another_site(fleet):
    response = world.portal("TSO").post(
        "/stations/101/new/volume/?next=//example.org/", {"year": "2024", "volume": "1"}
    )
    assert response.url == "/stations/101/metering/"
