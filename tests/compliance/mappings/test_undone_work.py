"""Work that is planned, doubtful or failed never counts as passed by default."""

import pytest

from tests import world
from tests.compliance.mappings.pages import LOAD, PREVIEW, Page
from tests.compliance.register.builders import FLAT, errors, load, remarks, tables, values

ROW = "501,NOORD,no,1,K-1,2015-03-01"
AS_NEW = "2030-03-01"  # 15 years without a series set-up


@pytest.fixture
def tso(fleet):
    return world.portal("TSO")


def due():
    return world.due(world.api("TSO"), "501")


@pytest.mark.parametrize("remark", ["gepland", "rev.?", "afgekeurd", "prévu", "due"])
@pytest.mark.parametrize("column", ["last_control", "last_revision", "last_recalibration", "last_series_check"])
def test_a_lists_date_with_a_doubtful_remark_is_refused_at_its_cell(column, remark):
    [fault] = errors(f"{FLAT},{column}\n{ROW},2026 ({remark})\n")
    assert (fault.place.row, fault.place.column) == (2, column)
    assert "does not say that this was done and passed" in str(fault)


@pytest.mark.parametrize(
    ("cells", "column"), [("2020 (gepland),revision,", "date"), ("2020,revision,niet uitgevoerd", "remark")]
)
def test_a_control_whose_remark_denies_it_is_refused_where_the_remark_stands(cells, column):
    [fault] = errors(tables(controls=f"serial,date,kind,remark\nA,{cells}\n"))
    assert fault.place.column == column


def test_an_outcome_goes_before_the_remark():
    merged = load(tables(controls="serial,date,kind,outcome\nA,2020 (afgekeurd),recalibration,fail\n"))
    assert values(merged, "controls", "outcome") == ["fail"]


def test_an_everyday_word_in_a_column_of_remarks_only_warns():
    merged = load(tables(controls="serial,date,kind,remark\nA,2020,revision,no defects\n"))
    assert "whatever its remark says: “no defects”" in remarks(merged)


def test_a_plan_is_asked_once_and_kept_as_a_remark(tso):
    page = Page.of_upload(tso, f"{FLAT},Revisie\n{ROW},2026 (gepland)\n")
    assert page.chosen("A date with “gepland” is") == "Not done: it does not count"
    page.press(PREVIEW).press(LOAD)
    assert due() == {("meter_control", "K-1"): AS_NEW}
    assert world.api("TSO").get("/api/v1/stations/501/").json()["remarks"] == "Revisie: 2026 (gepland)"


def test_a_status_beside_a_control_is_its_outcome(tso):
    rows = f"{ROW},2026-01-10,revisie,gepland\n,,,2,K-2,2015-03-01,2026-01-10,herijking,afgekeurd\n"
    Page.of_upload(tso, f"{FLAT},Laatste ijking,Aard,Status\n{rows}").press(PREVIEW).press(LOAD)
    assert due() == {
        ("meter_control", "K-1"): AS_NEW,
        ("meter_control", "K-2"): AS_NEW,
        ("corrective", "K-2"): "2026-04-10",  # 90 days
    }


def test_a_status_beside_a_revision_is_not_left_as_a_custom_field(tso):
    page = Page.of_upload(tso, f"{FLAT},Revisie,Status\n{ROW},2026-01-10,gepland\n")
    page.fill("A date without a remark is", "Revision with recalibration").press(PREVIEW).press(LOAD)
    assert due() == {("meter_control", "K-1"): AS_NEW}


def test_a_planned_row_of_a_table_of_controls_is_left_out(tso):
    Page.of_upload(tso, f"{FLAT}\n{ROW}\n").press(LOAD)
    rows = "K-1,2020-06-01,revision,ok\nK-1,2026-06-01,revision,gepland\n"
    page = Page.of_upload(tso, f"serial,date,kind,status\n{rows}", "controls.csv").press(PREVIEW)
    assert "Work that is not done does not count. Rows: 1." in page.text
    page.press(LOAD)
    assert due() == {("meter_control", "K-1"): "2035-06-01"}


@pytest.mark.parametrize("header", ["Laatste ijking", "Herijking"])
def test_a_remark_can_be_answered_as_a_failure_which_puts_the_meter_in_doubt(tso, header):
    page = Page.of_upload(tso, f"{FLAT},{header}\n{ROW},2026-01-10 (afgekeurd)\n")
    page.fill("A date with “afgekeurd” is", "Failed: Recalibration").press(PREVIEW).press(LOAD)
    assert due() == {("meter_control", "K-1"): AS_NEW, ("corrective", "K-1"): "2026-04-10"}  # 90 days
