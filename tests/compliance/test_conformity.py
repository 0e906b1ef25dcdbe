"""A station's plans and photos (annex 1), and the conformity of a new installation (annex 2, §3)."""

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile

from stations.files.services import damaged_station_files
from tests import world
from tests.compliance.documents.reading import squeezed
from tests.compliance.documents.reading import text_of as pdf_text
from tests.compliance.records.actions import page, pdf, post, refused, rows, sent
from tests.compliance.records.conftest import spocs
from tests.pages import text_of
from tests.stations.actions import Form

__all__ = ["spocs"]
pytestmark = pytest.mark.usefixtures("fleet")

PNG = b"\x89PNG\r\n\x1a\n IEND"
DRAWING = {"station": "101", "kind": "drawing", "title": "Boundary", "revision": "C"}
LINE_3 = {"station": "101", "installation": "Line 3", "date": "2026-11-01", "result": "does_not_conform"}


def add(file, party="TSO", **about):
    return post(party, "station-files", DRAWING | about | {"attachment": file}, format="multipart")


def test_both_parties_see_a_stations_files_and_only_its_author_changes_one(noord):
    pk = add(pdf())["id"]
    photo = add(SimpleUploadedFile("site.html", PNG), "NOORD", kind="photo", title="<b>Gate")
    assert (photo["name"], len(rows("station-files", "NOORD")), rows("station-files", "ZUID")) == (
        "site.html.png",
        2,
        [],
    )
    assert 'alt="&lt;b&gt;Gate"' in page(noord, "station-documents", "101").text
    assert page(noord, "station-file-picture", photo["id"])["Content-Type"] == "image/png"
    assert noord.get(f"/station-files/{pk}/picture/").status_code == 404
    assert refused("NOORD", "patch", f"station-files/{pk}/", {"title": "Mine"})[0] == 403
    assert refused("NOORD", "delete", f"station-files/{pk}/")[0] == 403
    assert world.api("TSO").delete(f"/api/v1/station-files/{pk}/").status_code == 204


@pytest.mark.parametrize("content", [b"%PDF-1.4 one %%EOF", b"<svg onload='x'/>", b"%PDF-1.4 cut"])
def test_a_repeat_another_type_and_a_cut_file_are_refused(content):
    add(pdf())
    given = DRAWING | {"attachment": SimpleUploadedFile("plan.pdf", content)}
    assert refused("TSO", "post", "station-files/", given, format="multipart") == (400, "attachment")


def test_annex_1_lists_the_drawings_with_their_hashes_and_verify_checks_them(noord):
    sha256 = add(pdf())["sha256"]
    add(SimpleUploadedFile("site.png", PNG), kind="photo", title="Gate")
    annex = pdf_text(page(noord, "annex-1", "NOORD"))
    assert (sha256 in squeezed(annex), "Boundary" in annex, "Gate" in annex) == (True, True, False)
    default_storage.delete(f"{sha256[:2]}/{sha256}")
    assert list(damaged_station_files()) == ["The file 101 · Boundary is missing or altered."]


def test_an_installation_that_does_not_conform_is_shown_until_the_same_party_finds_that_it_does(spocs, noord, tso):
    assert refused("TSO", "post", "conformities/", LINE_3) == (400, "shortcomings")
    post("TSO", "conformities", LINE_3 | {"shortcomings": "No relief valve"})
    assert [(mail.address, "No relief valve" in mail.body) for mail in sent()] == [("spoc@noord.example", True)]
    later = LINE_3 | {"installation": "line 3", "date": "2026-12-01", "result": "conforms"}
    post("NOORD", "conformities", later)
    assert "does not conform to Synergrid’s rules: Line 3" in text_of(page(noord, "station", "101"))
    del later["station"]
    Form(tso, "conformity-add", "101").save(attachment=pdf(), **later)
    assert "does not conform" not in text_of(page(noord, "station", "101"))
    assert "Does not conform" in pdf_text(page(noord, "station-dossier", "101"))
    assert refused("TSO", "delete", f"station-files/{rows('station-files')[0]['id']}/")[0] == 400


def test_only_a_new_station_is_asked_for_its_conformity(noord):
    post("TSO", "stations", {"station": "103", "dso": "NOORD", "series": False})
    post("TSO", "meters", {"station": "103", "line": "1", "serial": "N-9", "installed_on": "2026-06-01"})
    assert ["looks new" in page(noord, "station", code).text for code in ("101", "103")] == [False, True]
    post("NOORD", "conformities", LINE_3 | {"station": "103", "result": "conforms"})
    assert "looks new" not in page(noord, "station", "103").text


def test_one_report_serves_two_assessments(noord):
    for installation in ("Line 1", "Line 2"):
        Form(noord, "conformity-add", "101").save(installation=installation, result="conforms", attachment=pdf())
    (file,) = rows("station-files")
    assert [row["evidence"] for row in rows("conformities")] == [file["id"], file["id"]]
