"""A department's own workbook, from its upload to its due dates."""

from datetime import date

import pytest
from playwright.sync_api import expect

from common.messages import Translator
from tests import world
from tests.compliance.mappings.pages import DEPARTMENT, EXPECTED
from tests.formats.tables.files import xlsx

pytestmark = pytest.mark.browser

ANSWERS = {
    "overzicht.xlsx": {"“TGS” means": "TSO"},
    "parc-compteurs.xlsx": {"“possible” means": "Yes", "“impossible” means": "No", "“nous” means": "TSO"},
    "meter-park.ods": {
        "No column gives “DSO”": "Net Noord",
        "An empty cell means": "No",
        "A date without a remark is": "Recalibration",
    },
}
INSTRUMENTS_DUE = {"overzicht.xlsx": [("41000", "PT-77", "2027-03-02")]}


def upload(page, file):
    page.goto("/files/")
    page.set_input_files("[name=file]", file)
    page.get_by_role("button", name="Upload and preview").click()


@pytest.mark.parametrize("name", ANSWERS)
def test_a_workbook_gives_its_due_dates_and_needs_no_questions_the_second_time(sign_in, name):
    page = sign_in("TSO", "admin")
    world.api("TSO", "admin").post("/api/v1/parties/", {"code": "NOORD", "name": "Net Noord", "role": "dso"})
    upload(page, DEPARTMENT / name)
    for question, answer in ANSWERS[name].items():
        page.get_by_label(question).select_option(label=answer)
    page.get_by_role("button", name="Preview with this mapping").click()
    page.get_by_role("button", name="Load this file").click()

    page.locator("#menu").get_by_role("link", name="Compliance").click()
    due = [(code, key.partition(" ")[2], day) for code, (_, own) in EXPECTED[name].items() for key, day in own.items()]
    due += INSTRUMENTS_DUE.get(name, [])
    expect(page.locator("tbody tr")).to_have_count(len(due))
    cells = [row.locator("td").all_inner_texts() for row in page.locator("tbody tr").all()]
    shown = Translator(local=True).value
    assert {(row[2], row[6], row[0]) for row in cells} == {
        (*about, shown(date.fromisoformat(day))) for *about, day in due
    }

    upload(page, DEPARTMENT / name)
    expect(page.locator("main")).to_contain_text("The register already holds everything in this file.")


def test_a_changed_meaning_shows_its_questions_at_once_and_keeps_the_other_answers(sign_in):
    page = sign_in("TSO", "admin", width=360)
    upload(page, DEPARTMENT / "overzicht.xlsx")
    page.get_by_label("“TGS” means").select_option(label="TSO")
    page.get_by_label("The figures are in").select_option(label="thousands of m³(n)")
    expect(page.locator("main")).to_contain_text("48.2 is read as 48,200 m³(n).")
    page.get_by_role("combobox", name="Regio").select_option(label="Gas type")
    expect(page.get_by_label("“West” means")).to_be_visible()
    expect(page.get_by_label("“TGS” means")).to_have_value("=tso")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_an_answer_by_keyboard_fills_the_same_open_question_on_other_sheets(sign_in):
    header, page = ["station", "dso", "series", "serial 1"], sign_in("TSO", "admin")
    sheets = {name: [header, [name, "NOORD", "neen, niet", f"K-{name}"]] for name in ("West", "Oost")}
    upload(page, {"name": "own.xlsx", "mimeType": "application/octet-stream", "buffer": xlsx(sheets)})
    page.get_by_role("button", name="Next open question").press("Enter")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowDown")
    for select in page.get_by_label("“neen, niet” means").all():
        expect(select).to_have_value("=no")
    expect(page.get_by_role("button", name="Next open question")).to_be_hidden()


def test_enter_in_a_correction_previews_and_never_loads(sign_in):
    page = sign_in("TSO", "admin")
    rows = b"station,dso,series,line,serial,installed_on\n501,Noord,no,1,K-1,31/02/2001\n502,Noord,no,1,K-2,2001\n"
    upload(page, {"name": "own.csv", "mimeType": "text/csv", "buffer": rows})
    page.get_by_role("button", name="Go on with the sound stations").click()
    correction = page.get_by_label("Correction of row 2")
    correction.press("Enter")
    expect(page.locator("h1")).to_contain_text("Waiting to be loaded")
    correction.fill("28/02/2001")
    correction.press("Enter")
    page.get_by_role("button", name="Load this file").click()
    expect(page.locator("main")).to_contain_text("own.csv is loaded.")
    assert len(world.rows(world.api("TSO"), "stations")) == 2
