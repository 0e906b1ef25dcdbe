import io
from urllib.parse import urlencode

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from tests import world
from tests.compliance.statements.actions import add_costs, approve, change_cost, lock, path, read
from tests.pages import links, table_rows, text_of

PAGE = "/cost-statements/NOORD/2025/"


def approval_link(browser, page=PAGE):
    return next((link for link in links(browser.get(page)) if "/approve/" in link), None)


def pdf_text(response):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.content)).pages).split())


def sheets(response):
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(response.content))
    return [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]


def test_the_list_shows_totals_status_and_the_debtor(costs):
    lock()
    response = world.portal("TSO").get("/cost-statements/", {"year": 2025})
    assert table_rows(response) == [
        ["2025", "Net Noord", "Locked", "540.30", "7,820.30", "0.00", "6,959.80", ""],
        ["2025", "Net Zuid", "Not yet approved", "0.00", "0.00", "0.00", "", ""],
    ]
    assert PAGE in links(response)


def test_the_page_shows_each_line_with_its_bearer_reason_and_debtor(costs):
    response = world.portal("NOORD", "reader").get(PAGE)
    assert "Net Noord owes the TSO 6,959.80 euro." in text_of(response)
    assert [(*row[3:7], *row[8:]) for row in table_rows(response)] == [
        ("REV", "7,500.10", "TSO", "DSO", "7,500.10", ""),
        ("PREP", "320.20", "DSO", "DSO", "", ""),
        ("MEAS", "540.30", "DSO", "TSO", "", "540.30"),
    ]
    assert "The TSO bears measuring" in table_rows(response)[2][7]


def test_a_filter_narrows_the_lines_but_not_the_totals_or_what_is_approved(costs):
    browser, narrowed = world.portal("NOORD"), f"{PAGE}?borne_by=tso"
    assert [row[3] for row in table_rows(browser.get(narrowed))] == ["MEAS"]
    assert "6,959.80" in text_of(browser.get(narrowed))
    assert approval_link(browser, narrowed) == approval_link(browser)


def test_approving_in_the_portal_says_first_what_it_will_do(costs):
    tso, noord = world.portal("TSO"), world.portal("NOORD")
    assert "holds while the lines stay" in text_of(tso.get(link := approval_link(tso)))
    assert "Waiting for the DSO" in text_of(tso.post(link, follow=True))
    assert approval_link(tso) is None
    assert "approved these lines already" in text_of(tso.post(link, follow=True))
    assert "locks this statement for good" in text_of(noord.get(approval_link(noord)))
    assert "Locked" in text_of(noord.post(approval_link(noord), follow=True))
    assert "year is not over" in text_of(tso.get(approval_link(tso, "/cost-statements/NOORD/2026/")))


def test_a_page_that_is_out_of_date_approves_nothing(costs, tso):
    browser = world.portal("NOORD")
    link = approval_link(browser)
    approve(tso)
    change_cost(tso, "REV", amount="9000.00")
    text = text_of(browser.post(link, follow=True))
    assert all(part in text for part in ("Nothing was approved", "8,459.70", "Lapsed"))
    assert [each["party"] for each in read(tso)["approvals"]] == ["tso"]


def test_a_reader_is_neither_offered_nor_allowed_to_approve(costs):
    reader = world.portal("NOORD", "reader")
    assert approval_link(reader) is None
    assert reader.post(approval_link(world.portal("NOORD"))).status_code == 403


def test_a_missing_fact_leads_to_the_form_that_can_supply_it(unowned):
    tso, noord, back = world.portal("TSO"), world.portal("NOORD"), urlencode({"next": PAGE})
    assert approval_link(tso) is None
    assert f"/stations/103/edit/?{back}" in links(tso.get(PAGE))
    assert "owner of the metering of station 103 on 1 May 2025." in text_of(noord.get(PAGE))
    assert f"/stations/103/edit/?{back}" in links(noord.get(PAGE))
    world.load({"changes": "station,from,metering_owner\n103,2026-01-01,dso"})
    assert f"/stations/103/new/change/?{back}" in links(tso.get(PAGE))


@pytest.mark.slow
def test_a_locked_year_points_to_its_corrections_and_no_link_is_dead(costs):
    lock()
    world.load({"changes": "station,from,dso\n101,2025-04-02,ZUID"})
    browser, later = world.portal("NOORD"), "/cost-statements/NOORD/2026/"
    assert f"{later}?corrects=2025" in links(browser.get(PAGE))
    assert [row[1] for row in table_rows(browser.get(later, {"corrects": 2025}))] == ["2025"]
    frame = links(browser.get("/account/"))
    for page in (PAGE, later):
        for link in links(browser.get(page)) - frame:
            assert browser.get(page + link if link.startswith("?") else link).status_code == 200, link


def test_the_files_hold_the_totals_and_every_line_and_keep_text_as_text(costs, noord):
    add_costs("101,2025-05-01,revision,-0.10,tso,#panic() *<b>")
    change_cost(world.api("TSO"), "PREP", reference="=1+1")
    summary, lines = sheets(noord.get(f"{path()}xlsx/"))
    assert ["DSO owes TSO (EUR)", 6959.70] in summary
    assert [row[3:5] for row in lines[1:]] == [
        ["REV", 7500.1],
        ["=1+1", 320.2],
        ["MEAS", 540.3],
        ["#panic() *<b>", -0.1],
    ]
    text = pdf_text(noord.get(f"{path()}pdf/"))
    assert all(part in text for part in ("Net Noord owes the TSO 6,959.70", "Draft", "#panic() *<b>", "540.30"))
    assert "*<b>" not in world.portal("NOORD").get(PAGE).text


def test_a_locked_pdf_names_its_approvers_and_checksum_and_is_no_draft(costs, noord):
    lock()
    text = pdf_text(world.portal("NOORD", "reader").get(f"{PAGE}pdf/"))
    assert all(part in text for part in ("Locked", "Noord engineer (Net Noord)", "Tso engineer (Transgas)"))
    assert read(noord)["checksum"] in text.replace(" ", "")
    assert "Draft" not in text


def test_the_files_are_in_the_readers_language(costs, noord):
    dutch = pdf_text(noord.get(f"{path()}pdf/", headers={"Accept-Language": "nl"}))
    assert all(part in dutch for part in ("Betaald door", "7.500,10"))
    assert "Payé par" in sheets(noord.get(f"{path()}xlsx/", headers={"Accept-Language": "fr"}))[1][0]
