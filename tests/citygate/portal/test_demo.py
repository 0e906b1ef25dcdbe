import re
from datetime import date

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from citygate.demo import STATIONS, workbook
from citygate.demo.fleet import fictional_fleet
from compliance.register import read_register
from compliance.rules import Status, assess
from core.exchange.models import InboxFile
from core.ui.paging import RowPaginator
from formats.tables.writers import to_xlsx
from tests import world
from tests.compliance.mappings.pages import Page


def written(tmp_path, day, stations):
    path = tmp_path / "fleet.xlsx"
    path.write_bytes(to_xlsx(fictional_fleet(day, stations)))
    return path


@pytest.mark.parametrize("day", [date(2026, 12, 25), date(2027, 1, 1), date(2028, 2, 29), date(2041, 7, 15)])
def test_on_any_day_the_fleet_has_three_dsos_every_status_and_a_meter_in_doubt(tmp_path, day):
    register = read_register(written(tmp_path, day, STATIONS), today=day)
    assessments = assess(register.facts, day)
    assert register.warnings == []
    assert len({station.dso for station in register.facts.stations}) == 3
    assert {each.status for each in assessments} == set(Status)
    assert any(each.in_doubt for each in assessments)


@pytest.mark.slow
def test_the_number_of_queries_does_not_grow_with_the_fleet(fleet, tmp_path, monkeypatch):
    monkeypatch.delattr(RowPaginator, "page")  # so that a short list is counted too, as a long one is
    pages = [
        "/overview/",
        "/due/",
        "/stations/",
        "/stations/101/",
        "/meters/",
        "/missing/",
        "/controls/",
        "/series-checks/",
        "/costs/",
        "/audit/",
        "/history/",
        "/history/rate/",
        "/lapses/",
    ]
    routes = [
        f"/api/v1/{name}/" for name in ["stations", "meters", "controls", "series-checks", "costs", "obligations"]
    ]
    routes += ["/api/v1/lapses/", "/api/v1/station-years/", "/api/v1/compliance-rates/"]
    requests = [*((world.portal("TSO"), page) for page in pages), *((world.api("TSO"), route) for route in routes)]

    def counts():
        for client, target in requests:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(target).status_code == 200
            yield target, len(queries)

    before = dict(counts())
    world.load(written(tmp_path, world.TODAY, 60))
    assert {target: count for target, count in counts() if count > before[target]} == {}
    # The first screen reads each kind of thing that has turned up, and only the plans twice.
    with CaptureQueriesContext(connection) as queries:
        requests[0][0].get("/")
    shapes = [re.sub(r"\d+", "", each["sql"]) for each in queries]
    repeated = [shape for shape in set(shapes) for _again in range(shapes.count(shape) - 1)]
    assert len(shapes) <= 16 and ['FROM "planning_plan"' in shape for shape in repeated] in ([], [True])


def test_a_real_installation_offers_no_demo_sign_in(fleet):
    world.user("TSO", "admin")
    assert b"admin@tso.example" not in Client().get("/sign-in/").content


def test_the_workbook_waits_for_its_mapping_and_then_shows_one_fault_to_mend(fleet):
    world.load({"parties": "code,name,role\nPOLDER,Polder,dso\nHEIDE,Heide,dso"})
    workbook.install(world.TODAY, {"engineer@tso.example": world.user("TSO")})
    browser = world.portal("TSO")
    page = Page(browser, world.find(InboxFile, name="telleroverzicht.xlsx").pk)
    assert "doorzet.xlsx" in browser.get("/mappings/").text
    page.fill("“TGS” means", "TSO").press("Preview with this mapping")
    assert "Sound stations: 11. Stations with a fault: 1." in page.text
