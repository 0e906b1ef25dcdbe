import pytest

from tests import world
from tests.compliance.mappings.pages import LOAD, PREVIEW, Page
from tests.formats.tables.files import xlsx

OWN = "Nr OS;DNB;Serie mogelijk?;Lijn;Fabrieksnummer;Plaatsing;Sleutel\n501;NOORD;kan;1;K-1;2001;A7\n;;;2;K-2;2002;\n"
KNOWN = "station,dso,series,line,serial,installed_on"


@pytest.fixture
def tso(fleet):
    return world.portal("TSO")


def mapped(client, text=OWN):
    return Page.of_upload(client, text).fill("“kan” means", "Yes").press(PREVIEW)


def station(code):
    return world.api("TSO").get(f"/api/v1/stations/{code}/").json()


def test_a_file_that_is_recognised_whole_goes_straight_to_its_preview(tso):
    assert Page.of_upload(tso, f"{KNOWN}\n501,NOORD,x,1,K-1,2001\n").file.status == "previewed"


@pytest.mark.parametrize(
    "text",
    [
        f"{KNOWN},key\n501,NOORD,yes,1,K-1,2001,A7\n",
        f"{KNOWN}\n501,NOORD,kan,1,K-1,2001\n",
        f"{KNOWN},operator\n501,NOORD,yes,1,K-1,2001,wij\n",
        f"{KNOWN},annual_volume (mio m³)\n501,NOORD,yes,1,K-1,2001,48\n",
        f"{KNOWN},annual_volume\n501,NOORD,yes,1,K-1,2001,48\n",
        f"{KNOWN},last_control\n501,NOORD,yes,1,K-1,2001,2016\n",
        "station,series,serial 1,serial 2\n501,yes,K-1,K-2\n",
        "Anlage;Zähler\n501;K-1\n",
    ],
)
def test_whatever_is_unknown_or_doubtful_leads_to_the_mapping(tso, text):
    assert Page.of_upload(tso, text).asks_for_mapping


def test_a_value_is_asked_once_however_many_rows_have_it(tso):
    rows = "".join(f"5{number:02},NOORD,kan,1,K-{number},2001\n" for number in range(30))
    page = Page.of_upload(tso, f"{KNOWN}\n{rows}")
    assert page.text.count("“kan” means") == 1 and "Rows: 30" in page.text


def test_an_open_question_is_an_error_and_what_was_entered_stays(tso):
    page = Page.of_upload(tso, OWN).fill("Name of the field", "Key number").press(PREVIEW)
    assert page.asks_for_mapping and "Say what “kan” means." in page.text
    assert page.input("Name of the field").value == "Key number"
    assert world.rows(world.api("TSO"), "mappings") == []


def test_a_changed_meaning_shows_its_new_questions_before_they_apply(tso):
    page = Page.of_upload(tso, f"{KNOWN},Zxq\n501,NOORD,yes,1,K-1,2001,48\n").fill("Zxq", "Annual volume")
    assert page.press(PREVIEW).asks_for_mapping and "raised new questions" in page.text
    page.fill("The figures are in", "thousands of m³(n)").press(PREVIEW).press(LOAD)
    assert [each["volume"] for each in world.rows(world.api("TSO"), "volumes", station="501")] == [48_000]


def test_answers_to_an_earlier_meaning_do_not_change_the_cells(tso):
    page = Page.of_upload(tso, f"{KNOWN},operator\n501,NOORD,yes,1,K-1,2001,wij\n").fill("“wij” means", "TSO")
    page.fill("operator", "Name").press(PREVIEW).press(LOAD)
    assert (station(501)["name"], station(501)["operator"]) == ("wij", None)


def test_two_columns_with_one_meaning_are_refused(tso):
    page = Page.of_upload(tso, OWN).fill("“kan” means", "Yes").fill("Sleutel", "Station").press(PREVIEW)
    assert "This column means the same as “Nr OS”." in page.text


def test_a_skipped_column_is_not_loaded(tso):
    Page.of_upload(tso, OWN).fill("“kan” means", "Yes").fill("Sleutel", "Skip this column").press(PREVIEW).press(LOAD)
    assert station(501)["custom_fields"] == {}


def test_an_empty_cell_is_no_only_for_a_station_without_a_tick(tso):
    text = (
        "Nr OS;DNB;Serie;Lijn;Serienr;Geplaatst\n501;NOORD;;1;K-1;2001\n501;NOORD;x;2;K-2;2001\n502;NOORD;;1;K-3;2001\n"
    )
    Page.of_upload(tso, text).fill("An empty cell means", "No").press(PREVIEW).press(LOAD)
    assert (station(501)["series"], station(502)["series"]) == (True, False)


def test_a_list_of_meters_can_leave_the_stations_as_they_are(tso):
    page = Page.of_upload(tso, "Nr OS;Lijn;Serienr;Geplaatst;Merk teller\n102;1;N-3;01/06/2000;Newmake\n")
    page.fill("No column gives “DSO”", "As the register has it").fill(
        "No column gives “Series", "As the register has it"
    )
    assert [each["changes"] for each in page.press(PREVIEW).file.report["edits"]] == [{"make": ["Turbinex", "Newmake"]}]


def test_a_misspelt_dso_can_be_the_one_on_record(fleet):
    page = Page.of_upload(world.portal("TSO", "admin"), OWN.replace("NOORD", "Net Nord"))
    assert page.chosen("“Net Nord” means") == "Net Noord"
    page.fill("“kan” means", "Yes").press(PREVIEW).press(LOAD)
    assert station(501)["dso"] == "NOORD"


def test_the_header_can_be_pointed_out(tso):
    rows = [["made by", "the desk", "in May", "for all"], ["Zz", "Yy"], ["101", "kept"]]
    page = Page.of_upload(tso, xlsx({"Own": rows}), "own.xlsx")
    assert "made by" in page.text and "Zz" not in page.text
    page.fill("Its header ends in row", "2").press(PREVIEW)
    assert page.asks_for_mapping and "Zz · Yy" in page.text


def test_a_new_value_in_a_later_file_is_the_only_open_question(tso):
    mapped(tso)
    page = Page.of_upload(tso, OWN + "502;NOORD;kan niet;1;K-3;2001;\n")
    assert (page.chosen("“kan” means"), page.chosen("“kan niet” means")) == ("Yes", "Choose…")


def test_a_file_with_other_headers_shows_the_difference_and_keeps_the_answers(tso):
    mapped(tso)
    page = Page.of_upload(tso, OWN.replace("Sleutel", "Slot"))
    assert "The mapping has the column “Sleutel”, and this sheet does not." in page.text
    assert "column “Slot”: The mapping does not have this column." in page.text
    assert page.chosen("“kan” means") == "Yes"


def test_a_mapping_can_be_changed_from_the_preview_and_replaces_the_saved_one(tso):
    page = mapped(tso).press("Change the mapping")
    page.fill("“kan” means", "No").press(PREVIEW)
    [saved] = world.rows(world.api("TSO"), "mappings")
    assert saved["mapping"]["sheets"][0]["columns"][2]["values"] == {"kan": "no"}


def test_guessing_again_forgets_the_answers(tso):
    assert mapped(tso).press("Change the mapping").press("Guess again").chosen("“kan” means") == "Choose…"


def test_a_deleted_mapping_is_not_offered(tso):
    mapped(tso)
    [saved] = world.rows(world.api("TSO"), "mappings")
    assert "own.csv" in tso.get("/mappings/").text
    tso.post(f"/mappings/{saved['id']}/delete/")
    assert Page.of_upload(tso, OWN).chosen("“kan” means") == "Choose…"


def test_a_partys_mapping_is_its_own(tso):
    mapped(world.portal("NOORD"))
    [saved] = world.rows(world.api("NOORD"), "mappings")
    for other in ("ZUID", "TSO"):
        assert Page.of_upload(world.portal(other), OWN).chosen("“kan” means") == "Choose…"
        assert world.api(other).delete(f"/api/v1/mappings/{saved['id']}/").status_code == 404


def test_a_dso_is_offered_no_other_dso(fleet):
    page = Page.of_upload(world.portal("NOORD"), OWN.replace("NOORD", "NN"))
    assert "Net Noord" in page.text and "zuid" not in page.text.lower()


def test_only_the_senders_writers_map_a_file(tso):
    page = Page.of_upload(world.portal("NOORD"), OWN)
    for client in (tso, world.portal("NOORD", "reader")):
        assert "has yet to say what its columns mean" in Page(client, page.pk).text
    assert tso.post(page.url, {"action": "restart"}).status_code == 302
    assert world.portal("ZUID").get(page.url).status_code == 404


def test_a_colleagues_mapping_is_not_overwritten_from_an_old_page(tso):
    mine = Page.of_upload(tso, OWN).fill("“kan” means", "No")
    Page(tso, mine.pk).fill("“kan” means", "Yes").press(PREVIEW).press("Change the mapping")
    assert "changed since you opened it" in mine.press(PREVIEW).text
    assert mine.chosen("“kan” means") == "Yes"


def test_headers_and_cells_stay_text(tso):
    page = Page.of_upload(tso, f"{KNOWN},<b>key</b>\n501,NOORD,<i>kan</i>,1,K-1,2001,<script>x</script>\n")
    assert not page.html.xpath("//main//b | //main//i | //main//script") and "<script>x</script>" in page.text


def test_a_choice_field_grows_with_a_later_file(tso):
    Page.of_upload(tso, OWN).fill("“kan” means", "Yes").fill("Type", "Choice").press(PREVIEW).press(LOAD)
    Page.of_upload(tso, OWN + "502;NOORD;kan;1;K-3;2001;B2\n").press(LOAD)
    assert [each["choices"] for each in world.rows(world.api("TSO"), "custom-fields")] == [["A7", "B2"]]


def test_a_program_gets_no_saved_mapping_unasked_but_can_ask_for_a_proposal(tso):
    mapped(tso)
    program = world.api("TSO")

    def post(**more):
        file = world.SimpleUploadedFile("own.csv", OWN.replace("Sleutel", "Slot").encode())
        return program.post("/api/v1/files/", {"file": file, **more}, format="multipart")

    assert post().status_code == 400
    waiting = post(propose_mapping=True)
    assert waiting.status_code == 409
    address = f"/api/v1/files/{waiting.json()['id']}/"
    mapping = waiting.json()["report"]["proposed_mapping"]
    assert program.post(f"{address}preview/", {"mapping": mapping}).status_code == 200
    assert program.post(f"{address}confirm/").json()["status"] == "loaded"


def test_a_column_that_was_empty_is_asked_about_once_it_is_filled(tso):
    mapped(tso, OWN.replace("A7", ""))
    page = Page.of_upload(tso, OWN)
    assert "because it was empty, and now it is not" in page.text
    assert page.chosen("Sleutel") == "Custom field of the station"


def test_a_discarded_file_keeps_no_samples_of_its_columns(tso):
    page = Page.of_upload(tso, OWN)
    assert "A7" in str(page.file.report)
    assert "A7" not in str(page.press("Discard").file.report)
