"""Asking for a document: on the page, at its own address and through the API."""

import pytest
from django.test import Client

from compliance.documents import subjects
from stations.models import Meter, Placement
from tests import pages, world
from tests.compliance.documents.reading import addresses_of, text_of

pytestmark = pytest.mark.usefixtures("fleet")


def paths(dso, station):
    of_dso = [f"/parties/{dso}/{document}/" for document in ("annex-1", "dossier", "labels")]
    return [*of_dso, f"/stations/{station}/dossier/", f"/stations/{station}/labels/"]


@pytest.mark.slow
def test_the_api_gives_a_reader_the_same_files_as_the_portal():
    browser, program = world.portal("NOORD", "reader"), world.api("NOORD", "reader")
    for path in paths("NOORD", "101"):
        answer = program.get(f"/api/v1{path}", headers={"Accept": "application/pdf"})
        assert answer.content.startswith(b"%PDF")
        assert answer.content == browser.get(path).content
        assert Client().get(f"/api/v1{path}").status_code == 401


def test_the_api_finds_a_meter_by_the_id_that_its_own_lists_give():
    program = world.api("NOORD")
    for route, serial in (("meters", "N-3"), ("spares", "N-SPARE")):
        (row,) = (row for row in world.rows(program, route) if row["serial"] == serial)
        page = f"http://testserver/meters/{world.find(Meter, serial=serial).pk}/"
        assert addresses_of(program.get(f"/api/v1/{route}/{row['id']}/label/")) == [page]


def test_another_dsos_documents_do_not_exist():
    browser, program = world.portal("NOORD", "spoc"), world.api("NOORD", "spoc")
    meter, placement = world.find(Meter, serial="ZUID-1"), world.find(Placement, meter__serial="ZUID-1")
    for path in (*paths("ZUID", "90201"), *paths("TSO", "1%0001")):
        assert browser.get(path).status_code == program.get(f"/api/v1{path}").status_code == 404
    assert browser.get(f"/meters/{meter.pk}/label/").status_code == 404
    assert program.get(f"/api/v1/meters/{placement.pk}/label/").status_code == 404
    assert program.get(f"/api/v1/spares/{meter.pk}/label/").status_code == 404
    assert program.get(f"/api/v1/meters/{10**30}/label/").status_code == 404


def test_a_bad_parameter_is_refused_by_name():
    browser, program = world.portal("NOORD"), world.api("NOORD")
    bad = [("dossier", "as_of", value) for value in ("0000-01-01", "99999-01-01", "2026-02-30", "x\0")]
    for document, name, value in (*bad, *(("labels", "first", value) for value in ("0", "22", "1.5", "x\0"))):
        path = f"/stations/101/{document}/"
        assert browser.get(path, {name: value}).status_code == 400
        assert list(program.get(f"/api/v1{path}", {name: value}).json()) == [name]


@pytest.mark.parametrize("day", ["1920-01-01", "2199-12-31"])
def test_a_dossier_can_be_of_any_day(day):
    assert day[:4] in text_of(world.portal("TSO").get("/parties/NOORD/dossier/", {"as_of": day}))


def test_more_stations_than_a_pdf_holds_are_refused(monkeypatch):
    monkeypatch.setattr(subjects, "MOST_STATIONS", 1)
    program = world.api("TSO")
    for path in paths("NOORD", "101")[:3]:
        assert program.get(f"/api/v1{path}").json() == {
            "dso": ["One PDF holds at most 1 stations, and Net Noord has 2."]
        }
    assert program.get("/api/v1/parties/ZUID/annex-1/").status_code == 200


def test_a_document_is_in_the_readers_language():
    text = text_of(world.api("NOORD").get("/api/v1/stations/102/dossier/", headers={"Accept-Language": "nl"}))
    assert "Controleplichtig: het station mat 9.000.000" in text
    assert "IJkbank: Flow lab" in text


@pytest.mark.parametrize(
    ("party", "query", "name"),
    [
        ("NOORD", {"document": "dossier"}, "dossier-NOORD-2026-12-25.pdf"),
        ("TSO", {"document": "dossier", "station": " 101 ", "as_of": "2020-01-01"}, "dossier-101-2020-01-01.pdf"),
        ("TSO", {"document": "annex", "dso": "ZUID"}, "annex-1-ZUID-2026-12-25.pdf"),
        ("NOORD", {"document": "labels", "station": "101", "serial": "n-3"}, "labels-n-3.pdf"),
    ],
)
def test_the_page_answers_with_the_most_specific_choice(party, query, name):
    assert world.portal(party).get("/documents/", query)["Content-Disposition"] == f'attachment; filename="{name}"'


@pytest.mark.parametrize(
    ("party", "query", "field", "message"),
    [
        ("TSO", {"document": "annex", "as_of": "2020-01-01"}, "annex-dso", "Choose a DSO."),
        ("NOORD", {"document": "dossier", "station": "90201"}, "dossier-station", "Station 90201 is not known."),
        ("NOORD", {"document": "labels", "serial": "ZUID-1"}, "labels-serial", "Meter ZUID-1 is not known."),
        ("NOORD", {"document": "annex", "as_of": "1900-01-01"}, "annex-as_of", "1900-01-01 is not a possible date"),
    ],
)
def test_an_error_is_at_its_field_and_keeps_what_was_typed(party, query, field, message):
    page = world.portal(party).get("/documents/", query)
    assert page.status_code == 400
    assert f'id="{field}_error">{message}' in page.content.decode()
    assert all(f'value="{value}"' in page.content.decode() for value in query.values())


def test_a_dso_without_stations_is_told_so():
    world.load({"parties": "code,name,role\nWEST,Net West,dso"})
    browser = world.portal("WEST")
    assert "There are no stations yet." in pages.text_of(browser.get("/documents/"))
    assert "No station falls under" in text_of(browser.get("/parties/WEST/dossier/"))
    assert "No station falls under" in text_of(browser.get("/parties/WEST/annex-1/"))
    assert "no station or meter to label" in pages.text_of(browser.get("/parties/WEST/labels/"))
