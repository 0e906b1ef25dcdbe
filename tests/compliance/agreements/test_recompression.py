from tests import world
from tests.compliance.agreements.sample_rows import add_installation
from tests.compliance.records.actions import pdf
from tests.pages import links, table_rows


def test_an_engineer_records_an_installation_and_its_documents_from_the_station(fleet):
    browser, page = world.portal("NOORD"), "/stations/101/recompression/"
    assert page in links(browser.get("/stations/101/details/"))
    shown = browser.get(f"{page}edit/").context["form"].fingerprint
    assert browser.post(f"{page}edit/", {"shown": shown}).status_code == 302
    pk = browser.get(page).context["installation"]["id"]
    answers = [browser.post(f"/recompressions/{pk}/attach/", {"attachment": pdf("p&id.pdf", "x")}) for _ in range(2)]
    assert [each.status_code for each in answers] == [302, 400]
    assert table_rows(world.portal("NOORD", "reader").get(page)) == [["p&id.pdf", "25 Dec 2026"]]
    assert table_rows(browser.get("/agreements/NOORD/"), "Recompression installations") == [["101", "Chênée", ""]]


def test_a_station_has_one_installation_which_goes_only_after_its_documents(fleet):
    own = world.api("NOORD")
    installation, document = add_installation(own, "101", "diagram")
    assert list(own.post("/api/v1/recompressions/", {"station": "101"}).json()) == ["station"]
    url = f"/api/v1/recompressions/{installation}/"
    assert own.delete(url).status_code == 400
    assert own.delete(f"/api/v1/recompression-documents/{document}/").status_code == 204
    assert own.delete(url).status_code == 204


def test_no_payload_reaches_another_dsos_station_and_a_moved_station_takes_its_installation(admin):
    noord, zuid = world.api("NOORD"), world.api("ZUID")
    installation, document = add_installation(noord, "101", "diagram")
    assert list(zuid.post("/api/v1/recompressions/", {"station": "102"}).json()) == ["station"]
    upload = {"installation": installation, "attachment": pdf("b.pdf", "b")}
    assert list(zuid.post("/api/v1/recompression-documents/", upload, format="multipart").json()) == ["installation"]
    content = f"/api/v1/recompression-documents/{document}/content/"
    assert (noord.get(content).status_code, zuid.get(content).status_code) == (200, 404)
    assert admin.post("/api/v1/changes/", {"station": "101", "from": "2026-12-01", "dso": "ZUID"}).status_code == 201
    assert (noord.get(content).status_code, zuid.get(content).status_code) == (404, 200)
