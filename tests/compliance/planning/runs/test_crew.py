import json

from accounts.models import User
from compliance.planning.crew.importers import CREW_IMPORTER
from compliance.planning.models import Absence, Technician
from core.scope import unscoped
from formats.tables.sources import InputFile
from tests import pages, world
from tests.compliance.planning.actions import plan
from tests.compliance.planning.runs.actions import BASE, add_technician, place_stations, post
from tests.core.exchange.inbox import errors, load, said, send

TABLE = b"""Technicus;Standplaats;Breedtegraad;Lengtegraad;Regio;Verlof
noord ENGINEER;Thuis;50,5;4,25;north;1/7/2027 - 21/7/2027
spoc@noord.example;;50,6;4,5;;"""


def test_a_base_is_given_by_coordinates_or_a_station_and_a_slip_is_pointed_out(fleet):
    place_stations()
    browser, me = world.portal("TSO"), world.user("TSO").email
    assert "or a station nearby" in browser.post("/technicians/add/", {"person": me, "latitude": "50"}).text
    page = browser.post("/technicians/add/", {"person": me, "station": "101", "regions": "north;Wset"}, follow=True)
    assert "No station is in the region “Wset”." in page.text and "“north”" not in page.text
    (row,) = world.rows(program := world.api("TSO"), "technicians")
    assert (row["base"], row["latitude"], row["longitude"], row["regions"]) == ("Chênée", "50.1", "4", "north, Wset")
    assert list(post("TSO", "technicians", {"person": me} | BASE, 400)) == ["person"]
    route = f"/api/v1/technicians/{row['id']}/"
    assert "swapped" in program.patch(route, {"latitude": "4", "longitude": "50.1"}).json()["warnings"][0]
    assert program.patch(route, {"person": world.user("TSO", "admin").email}).status_code == 400
    assert list(post("NOORD", "technicians", {"person": "engineer@noord.example", "station": "90201"}, 400)) == [
        "station"
    ]


def test_an_absence_says_which_visits_it_covers_and_goes_with_its_technician(crew):
    plan("TSO", date="2027-01-15")
    away = {"person": "Tso engineer", "from": "2027-01-11"}
    one_day = post("TSO", "absences", away)
    assert (one_day["until"], one_day["warnings"]) == ("2027-01-11", [])
    assert list(post("TSO", "absences", away, 400)) == ["from"]
    assert list(post("TSO", "absences", away | {"until": "2027-01-10"}, 400)) == ["until"]
    browser = world.portal("TSO")
    shown = browser.get(form := f"/absences/{one_day['id']}/edit/").context["form"]
    page = browser.post(form, shown.initial | {"until": "2027-01-15", "shown": shown.fingerprint}, follow=True)
    assert "Visits planned in this absence: 1, the first on 15 Jan 2027." in pages.text_of(page.text)
    assert browser.post(f"/technicians/{crew['id']}/delete/").status_code == 302
    assert [len(world.rows(world.api("TSO"), route)) for route in ("technicians", "absences", "plans")] == [0, 0, 1]


def test_not_even_the_tso_sees_a_dsos_technicians_their_file_or_their_trail(fleet):
    world.user("NOORD", "spoc")
    file = load(world.portal("NOORD"), TABLE, "ploeg.csv")
    own = world.rows(world.api("NOORD", "reader"), "technicians")[0]
    assert len(world.rows(world.api("NOORD"), "audit", type="planning.technician")) == 2
    assert "•••" in world.portal("NOORD").get("/audit/", {"type": "planning.absence"}).text
    for party, role in (("TSO", "engineer"), ("TSO", "admin"), ("ZUID", "engineer")):
        program = world.api(party, role)
        assert [world.rows(program, route) for route in ("technicians", "absences")] == [[], []]
        assert program.delete(f"/api/v1/technicians/{own['id']}/").status_code == 404
        assert program.get(f"/api/v1/files/{file.pk}/").status_code == 404
        assert program.post("/api/v1/technicians/", {"person": "reader@noord.example"} | BASE).status_code == 400
        assert [row for row in world.rows(program, "audit") if row["type"].startswith("planning.")] == []
    post("NOORD", "absences", {"person": own["person"], "from": "2027-03-01"}, 403, "reader")


def test_the_table_loads_once_and_each_export_loads_back(fleet):
    browser = world.portal("NOORD")
    refused = send(browser, TABLE, "ploeg.csv")
    assert errors(refused) == [("ploeg", 3, "Technicus")] and "spoc@noord.example" in said(refused)
    world.user("NOORD", "spoc")
    assert load(browser, TABLE, "ploeg.csv").type == "crew"
    program = world.api("NOORD")
    assert [(row["base"], row["longitude"]) for row in world.rows(program, "technicians")] == [
        ("Thuis", "4.25"),
        (None, "4.5"),
    ]
    assert [(row["from"], row["until"]) for row in world.rows(program, "absences")] == [("2027-07-01", "2027-07-21")]
    assert send(browser, TABLE, "ploeg.csv").status == "unchanged"
    for page, kind, language in (
        ("technicians", "xlsx", "en"),
        ("technicians", "csv", "fr"),
        ("absences", "csv", "nl"),
    ):
        export = browser.get(f"/{page}/?export={kind}", headers={"Accept-Language": language})
        again = send(browser, export.content, f"export.{kind}")
        assert (again.type, again.status, said(again)) == ("crew", "unchanged", "")
    with unscoped():
        User.objects.filter(email="spoc@noord.example").update(name="Noord engineer")
    assert "Several users are called" in said(send(browser, TABLE, "ploeg.csv"))


def test_a_list_of_stations_is_not_taken_for_the_crew():
    def is_crew(header):
        return CREW_IMPORTER.recognises(InputFile("list.csv", f"{header}\n".encode()))

    assert is_crew("person,latitude,longitude") and is_crew("Naam;Standplaats;Breedtegraad;Lengtegraad")
    assert not is_crew("station,name,dso,series,latitude,longitude,region")
    assert not is_crew("name,latitude,longitude") and not is_crew("station,person,latitude,longitude")


def test_a_person_downloads_their_base_and_absences_and_a_removal_deletes_them(fleet):
    world.user("NOORD", "spoc")
    person = add_technician("NOORD", base="Home")["person"]
    post("NOORD", "absences", {"person": person, "from": "2027-07-01"})
    own = json.loads(world.api("NOORD").get("/api/v1/my-data/download/").content)
    assert (own["technician"][0]["base"], own["absences"]) == ("Home", [{"first": "2027-07-01", "last": "2027-07-01"}])
    assert world.api("NOORD", "spoc").delete(f"/api/v1/users/{world.user('NOORD').pk}/").status_code == 204
    with unscoped():
        assert not Technician.objects.exists() and not Absence.objects.exists()
