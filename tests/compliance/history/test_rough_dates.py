import io
from datetime import date

import xlsxwriter

from common.rough_dates import RoughDate
from compliance.assessments.refresh import differences
from compliance.models import Control
from compliance.register import read_register
from stations.models import Meter, Placement, Station
from tests import world
from tests.compliance.history.conftest import DEPARTMENT
from tests.core.exchange.inbox import load, said, send
from tests.core.exchange.undo import actions

EXACT = {
    "meters": "station,line,serial,installed_on\n41000,1,M-11,2001-05-14",
    "controls": "serial,date,kind\nM-11,2016-04-05,revision",
    "series_checks": "station,date,line_a,volume_a,line_b,volume_b\n41000,2025-03-12,1,10066,2,10000",
}


def changes(file):
    assert file.status not in ("refused", "waiting"), said(file)
    return [(edit["action"], edit["changes"]) for edit in file.report["edits"]]


def test_the_departments_due_dates_run_from_the_earliest_days(department):
    api = world.api("TSO")
    assert world.due(api, "41000") == {
        ("series_check", None): "2027-03-10",
        ("station_control", None): "2031-01-01",
        ("meter_control", "M-11"): "2046-01-01",
        ("meter_control", "M-12"): "2031-01-01",
    }
    assert world.due(api, "41007")["series_check", None] == "2026-10-01"
    assert {row["station"]: row["status"] for row in world.rows(api, "statuses")} == {"41000": "ok", "41007": "overdue"}
    assert {row["code"] for row in world.rows(api, "findings")} == {"unknown_owner", "unknown_operator"}
    assert not list(differences())


def test_a_remark_after_a_date_is_kept_and_gives_the_kind(department):
    api = world.api("NOORD")
    assert [(row["kind"], row["remark"]) for row in world.rows(api, "controls")] == [("revision", "rev.")]
    assert world.rows(api, "meters", serial="M-21")[0]["placement_remark"] == "uit het archief"


def test_a_remark_that_doubts_the_work_or_suggests_a_failure_is_refused(department):
    file = send(world.portal("TSO"), {"controls": "serial,date,kind\nM-12,2017 (rev.?),\nM-21,2018 afgekeurd,revision"})
    assert file.status == "refused"
    assert "“rev.?” does not say that this was done and passed" in said(file)
    assert "“afgekeurd” does not say that this was done and passed" in said(file)


def test_neither_the_same_file_nor_an_untouched_export_changes_anything(department):
    portal = world.portal("TSO", "admin")
    assert changes(send(portal, DEPARTMENT)) == []
    assert changes(send(portal, portal.get("/register/export/").getvalue())) == []


def test_an_export_has_the_rough_dates_and_the_deviations(department, tmp_path):
    portal = world.portal("TSO")
    (path := tmp_path / "export.xlsx").write_bytes(portal.get("/register/export/").getvalue())
    facts = read_register(path, today=world.TODAY).facts
    assert sorted(str(each.installed_on) for each in facts.placements) == ["2001", "2001", "2014-06-02", "ca. 1999"]
    own = [(str(each.date), str(each.deviation)) for each in facts.series_checks if each.station == "41007"]
    assert sorted(own) == [("2022", "-0.1"), ("2024", "0.05"), ("2025-10", "-0.02")]
    assert ",ca. 1999," in portal.get("/meters/?export=csv").getvalue().decode()


def test_a_later_file_sharpens_the_records_and_an_older_one_does_not_blur_them(department):
    portal = world.portal("TSO", "admin")
    assert changes(load(portal, EXACT)) == [
        ("change", {"installed_on": ["2001", "2001-05-14"]}),
        ("change", {"date": ["2016", "2016-04-05"]}),
        (
            "change",
            {
                "date": ["2025", "2025-03-12"],
                "deviation": ["0.66", None],
                "volume_a": [None, "10066"],
                "volume_b": [None, "10000"],
            },
        ),
    ]
    assert world.due(world.api("TSO"), "41000")["meter_control", "M-11"] == "2046-04-05"
    assert changes(send(portal, DEPARTMENT)) == []


def test_undoing_a_file_makes_the_dates_that_it_sharpened_rough_again(department):
    world.user(*actions.ADMIN)
    before = actions.state()
    actions.undo(actions.load(EXACT))
    assert actions.state() == before


def test_a_past_placement_without_a_serial_is_sharpened_in_place(fleet):
    def row(first, last):
        return {"meters": f"station,line,serial,installed_on,removed_on\n102,1,,{first},{last}"}

    portal = world.portal("TSO")
    load(portal, row("1985", "2000"))
    load(portal, row("1985-04-02", "2000-06-01"))
    assert changes(send(portal, row("1985", "2000"))) == changes(send(portal, row("1985-04-02", "2000-06-01"))) == []
    assert world.find(Placement, meter__serial__startswith="?").installed_on == date(1985, 4, 2)


def test_a_voided_control_does_not_come_back_with_a_rougher_date(fleet):
    api = world.api("TSO")
    api.delete(f"/api/v1/controls/{world.find(Control, meter__serial='N-3').pk}/")
    assert "is not loaded again" in said(send(world.portal("TSO"), {"controls": "serial,date,kind\nN-3,2010,revision"}))


def test_the_api_gives_the_earliest_day_with_its_precision(department):
    api = world.api("TSO")
    (row,) = world.rows(api, "controls")

    def patch(**values):
        answer = api.patch(f"/api/v1/controls/{row['id']}/", values, format="json")
        return answer.status_code == 200 and (answer.json()["date"], answer.json()["date_precision"])

    assert patch(date="2016-01-01", bench="Lab") == ("2016-01-01", "year")
    assert not patch(date="2016-04-05", date_precision="year")
    assert patch(date="2016-04-01", date_precision="month") == ("2016-04-01", "month")
    assert patch(date_precision="day") == ("2016-04-01", "day")
    assert patch(date_precision="circa") == ("2016-01-01", "circa")
    assert patch(date="2016-04-05") == ("2016-04-05", "day")


def test_a_record_is_signed_only_with_its_exact_date(department):
    api, control = world.api("TSO"), f"/api/v1/controls/{world.find(Control).pk}/"
    assert "needs its exact date" in api.post(f"{control}issue/").text
    api.patch(control, {"date": "2016-04-05"})
    assert api.post(f"{control}issue/").status_code == 200
    assert api.patch(control, {"date_precision": "year", "reason": "Not sure"}).status_code == 400
    assert world.find(Control).date == date(2016, 4, 5)


def test_the_pages_show_a_rough_date_as_rough(department):
    portal, meter = world.portal("NOORD", "reader"), world.find(Meter, serial="M-21").pk
    for page in ("/stations/41007/", f"/meters/{meter}/", "/meters/", "/due/", "/missing/rough-dates/"):
        text = portal.get(page).text.replace("\xa0", " ")
        assert "ca. 1999" in text, page
        assert "Jan 1999" not in text, page
    assert "ca.\xa01999" in world.portal("TSO", "admin").get("/audit/").text


def test_dates_on_which_a_due_date_rests_are_listed_first_and_only_to_their_dso(department):
    rows = list(world.portal("NOORD").get("/missing/rough-dates/").context["page"])
    assert [(str(row["date"]), row["serial"], str(row["due"])) for row in rows if row["rests"]] == [
        ("2025-10", "", "2026-10-01"),
        ("ca. 1999", "M-21", "2029-01-01"),
        ("2001", "M-12", "2031-01-01"),
        ("2016", "M-11", "2031-01-01"),
    ]
    assert [row["rests"] for row in rows] == [True] * 4 + [False] * 7
    assert not list(world.portal("ZUID").get("/missing/rough-dates/").context["page"])


def test_either_side_may_sharpen_a_placement_but_not_move_it(department):
    api, placement = world.api("NOORD"), f"/api/v1/meters/{world.find(Placement, meter__serial='M-12').pk}/"
    assert api.patch(placement, {"installed_on": "2002-05-14"}).status_code == 403
    assert api.patch(placement, {"installed_on": "2001-05-14"}).status_code == 200


def test_a_meter_that_moved_within_a_year_belongs_to_its_last_dso_and_so_does_that_years_work(fleet):
    moved = "station,line,serial,installed_on,removed_on\n102,2,M,2015-03-01,2015\n90201,3,M,2015,"
    world.load({"meters": moved, "controls": "serial,date,kind\nM,2015,revision\nM,2014,recalibration"})
    assert world.find(Meter, serial="M").keeper_id == world.find(Station, code="90201").dso_id
    world.load({"meters": moved.replace("2015-03-01,2015", "2015-03-01,2015-06-10")})
    assert [row["kind"] for row in world.rows(world.api("NOORD"), "controls", serial="M")] == ["recalibration"]


def test_a_date_cell_that_shows_no_day_is_rough_only_in_a_column_that_can_be(tmp_path):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet, formats = book.add_worksheet(), [book.add_format({"num_format": x}) for x in (17, "yyyy", "d mmm yy")]
        sheet.write_row(0, 0, ["station", "dso", "series", "line", "serial", "installed_on", "closed_on"])
        for number, shown in enumerate(formats, 1):
            sheet.write_row(number, 0, ["1", "Noord", "no", number, f"M{number}"])
            sheet.write_datetime(number, 5, date(2015, 10, 14), shown)
        sheet.write_datetime(1, 6, date(2030, 10, 14), formats[0])
    (path := tmp_path / "list.xlsx").write_bytes(data.getvalue())
    facts, day = read_register(path, today=world.TODAY).facts, date(2015, 10, 14)
    expected = [RoughDate.around(day, "month"), RoughDate.whole_year(2015), day]
    assert [each.installed_on for each in facts.placements] == expected
    assert facts.stations[0].closed_on == date(2030, 10, 14)


def test_a_meter_that_came_and_went_within_a_rough_year_stays_with_that_dso(fleet):
    rows = "102,2,M-9,2005-03-01,2020-06-10\n90201,3,M-9,2020,2020"
    world.load({"meters": f"station,line,serial,installed_on,removed_on\n{rows}"})
    assert world.find(Meter, serial="M-9", keeper__code="ZUID")


def test_a_rough_control_is_not_recorded_twice_with_another_outcome(department):
    again = {"serial": "M-11", "date": "2016-01-01", "date_precision": "year", "kind": "revision", "outcome": "info"}
    assert world.api("TSO").post("/api/v1/controls/", again).json() == {"date": ["This control is on record already."]}


def test_a_list_whose_years_were_once_stored_as_1_january_loads_again_without_changes(fleet):
    def tables(day):
        rows = f"102,2,M-8,2001{day},2015{day}\n102,2,M-9,2015{day},\n102,3,,2003{day},"
        controls = f"serial,date,kind\nM-9,2018{day},revision"
        return {"meters": f"station,line,serial,installed_on,removed_on\n{rows}", "controls": controls}

    world.load(tables("-01-01"))
    assert changes(send(world.portal("TSO"), tables(""))) == []


def test_controls_without_a_column_for_the_kind_are_told_that_an_empty_one_will_do(department):
    file = world.upload({"controls": "serial,date\nM-12,2017 (rev.)"})
    response = world.api("TSO").post("/api/v1/files/", {"file": file}, format="multipart")
    assert "“kind” is missing. Add it, even if its cells stay empty." in str(response.json()["report"])


def test_a_question_quotes_a_rough_placement_as_rough(department):
    api, placement = world.api("TSO"), world.find(Placement, meter__serial="M-11")
    assert "2001." in str(api.patch(f"/api/v1/meters/{placement.pk}/", {"year_built": 2005}).json())
    assert "2001, after it closed" in str(api.patch("/api/v1/stations/41000/", {"closed_on": "2000-06-01"}).json())
