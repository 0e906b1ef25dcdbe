import re

from tests import world
from tests.incidents.actions import LEAK
from tests.pages import links, table_rows, text_of


def card(party, role, code):
    """The texts of the card with the next thing to do, of its main button, and that button's address."""
    markup = world.portal(party, role).get(f"/stations/{code}/").text.split('id="due">')[1].split("</section>")[0]
    button = re.search(r'<a class="button primary" href="([^"]+)">(.*?)</a>', markup)
    return text_of(markup), button and button[2], button and button[1]


def test_the_main_button_is_what_this_viewer_does_about_the_first_work(fleet):
    text, *button = card("TSO", "engineer", "101")
    assert text.startswith("Next thing to do Series check By 1 Feb 2027 Due soon Line 1 was last checked in series")
    assert button == ["Record a series check", "/stations/101/new/series-check/"]
    assert card("NOORD", "engineer", "101")[1:] == ("Record the preparation", "/stations/101/new/configuration/")
    text, label, _address = card("NOORD", "reader", "101")
    assert (label, text.endswith("All that is due (4)"), "Record" in text, "Plan" in text) == (None, True, False, False)

    text, label, _address = card("NOORD", "engineer", "102")
    assert ("Meter control · N-3 By 1 Jun 2025 Overdue" in text, label) == (True, "Record a control")
    plan = {"station": "102", "kind": "meter_control", "serial": "N-3", "date": "2027-01-12"}
    assert world.api("NOORD").post("/api/v1/plans/", plan).status_code == 201
    assert "Planned on 12 Jan 2027" in card("NOORD", "reader", "102")[0]

    world.load({"controls": "serial,date,kind,outcome\nN-1,2026-10-01,recalibration,fail"})
    assert card("NOORD", "engineer", "101")[1] == "Swap meter N-1"


def test_a_station_without_due_dates_says_what_is_missing_or_why_nothing_is_due(fleet):
    world.load(
        {
            "stations": "station,name,dso,series\n103,Bare,NOORD,no\n104,Small,NOORD,no",
            "volumes": "station,year,volume\n103,2025,9000000\n104,2025,1000",
            "meters": "station,line,serial,installed_on\n104,1,N-9,2020-01-01",
        }
    )
    assert card("NOORD", "engineer", "103") == (
        "Next thing to do Supply a missing fact No meter is standing at this station. Fill in",
        "Fill in",
        "/stations/103/#lines",
    )
    assert card("NOORD", "reader", "103")[1] is None
    assert card("NOORD", "engineer", "104")[0].startswith("Next thing to do Nothing is due. Exempt: it measured 1,000")


def test_every_tab_has_the_header_and_marks_itself(fleet):
    client = world.portal("NOORD")
    tabs = {"": "Overview", "due/": "To do", "work/": "Work", "drift/": "Work", "metering/": "Metering data"}
    tabs |= {"uncertainty/": "Metering data", "operations/": "Operations", "documents/": "Documents"}
    tabs |= {"costs/": "Costs", "details/": "Details", "gas/": "Details", "recompression/": "Details"}
    reached = set()
    for path, label in tabs.items():
        page = client.get(f"/stations/101/{path}")
        assert text_of(re.search("<h1>.*</h1>", page.text)[0]) == "101 Chênée Due soon"
        row = re.search('<nav class="station-tabs".*?</nav>', page.text)[0]
        assert re.findall('aria-current="(?:page|true)">(.*?)<', row) == [label]
        assert "/incidents/report/?station=101" in links(page)
        reached |= links(page)
    assert {f"/stations/101/{path}" for path in (*tabs, "dossier/", "labels/")} <= reached


def test_a_form_returns_to_the_tab_that_shows_its_result(fleet):
    client = world.portal("TSO")
    for form, values, heading, first_cell in (
        ("volume", {"year": 2026, "volume": "7000000"}, "Annual volumes", "2026"),
        ("cost", {"date": "2026-12-01", "kind": "revision", "amount": "12", "paid_by": "dso"}, "Costs", "1 Dec 2026"),
        ("change", {"from": "2026-12-02", "operator": "tso"}, "Details", "2 Dec 2026"),
    ):
        page = client.post(f"/stations/102/new/{form}/", values, follow=True)
        assert table_rows(page, heading)[0][0] == first_cell


def test_an_incident_stands_on_the_overview_until_it_is_resolved(fleet):
    api, client = world.api("NOORD"), world.portal("NOORD")
    number = api.post("/api/v1/incidents/", LEAK | {"summary": "A smell"}).json()["id"]
    assert f"Incident {number} is not resolved: A smell" in text_of(client.get("/stations/101/"))
    assert api.post(f"/api/v1/incidents/{number}/resolve/", {}, format="json").status_code == 200
    assert "A smell" not in text_of(client.get("/stations/101/"))
    assert "A smell" in table_rows(client.get("/stations/101/operations/"), "Incidents")[0]
