"""Neither party changes what the other recorded. It is told of it, and acknowledges or disputes it."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from compliance.assessments import differences
from compliance.models import Control, Cost
from tests import world
from tests.compliance.corrections.cases import UNKNOWN
from tests.compliance.documents import reading
from tests.compliance.records.actions import (
    answer,
    attach,
    check,
    control,
    page,
    pdf,
    post,
    refused,
    rows,
    sent,
    standing,
)
from tests.core.exchange.editing import Workbook
from tests.pages import links, table_rows, text_of
from tests.stations.actions import Form, due, meter, placement

COST = {"station": "102", "date": "2026-10-01", "kind": "revision", "amount": "900", "paid_by": "tso"}
EITHER_WAY = pytest.mark.parametrize(("author", "other"), [("TSO", "NOORD"), ("NOORD", "TSO")])
SIDES = {"TSO": "tso", "NOORD": "dso"}


def swap(party, serial="N-9", station="102", line="1", day="2026-12-01"):
    return post(party, "swaps", {"station": station, "line": line, "serial": serial, "installed_on": day})["id"]


def told():
    return [(each.address, each.subject.replace("\N{NO-BREAK SPACE}", " ")) for each in sent()]


def by_dispute(party="TSO"):
    assert list(differences()) == []
    return [row["station"] for row in rows("findings", party, code="rests_on_dispute")]


@EITHER_WAY
def test_neither_party_changes_voids_signs_or_adds_to_the_others_control(fleet, author, other):
    pk = control(author, outcome="fail")
    file = attach(pdf(), author, control=pk)
    for method, route, values in (
        ("patch", f"controls/{pk}/", {"outcome": "pass"}),
        ("delete", f"controls/{pk}/", None),
        ("post", f"controls/{pk}/issue/", None),
        ("delete", f"attachments/{file}/", None),
    ):
        assert refused(other, method, route, values) == (403, "detail")
    browser = world.portal(other)
    assert browser.get(f"/controls/{pk}/edit/").status_code == 403
    assert {each for each in links(page(browser, "control", pk)) if each.startswith(f"/controls/{pk}/")} == {
        f"/controls/{pk}/{act}/" for act in ("pdf", "dispute", "acknowledge")
    }
    assert rows("controls", date="2026-10-01")[0]["author"] == SIDES[author]
    assert world.api(author).patch(f"/api/v1/controls/{pk}/", {"outcome": "pass"}).status_code == 200


@pytest.mark.slow
@EITHER_WAY
def test_neither_party_changes_or_deletes_the_others_cost_but_may_dispute_it(fleet, author, other):
    pk = post(author, "costs", COST)["id"]
    assert refused(other, "patch", f"costs/{pk}/", {"amount": "9"}) == (403, "detail")
    assert refused(other, "delete", f"costs/{pk}/") == (403, "detail")
    assert f"/costs/{pk}/edit/" not in links(page(world.portal(other), "costs"))
    Form(world.portal(other), "cost-dispute", pk).save(comment="It was 90")
    assert "It was 90" in text_of(page(world.portal(author), "cost", pk))
    assert world.api(author).delete(f"/api/v1/costs/{pk}/").status_code == 204


def test_a_file_cannot_change_the_others_records_but_may_repeat_them(fleet):
    control(kind="in_service_check", technique="spin test", outcome="fail")

    def load(**tables):
        return world.api("NOORD").post("/api/v1/files/", {"file": world.upload(tables)}, format="multipart").json()

    controls, costs = "serial,date,kind,outcome\nN-3,2026-10-01,in_service_check,", "station,date,kind,amount,paid_by\n"
    assert load(controls=f"{controls}fail")["status"] == "unchanged"
    assert load(controls=f"{controls}pass")["status"] == "refused"
    assert load(costs=f"{costs}101,2026-02-01,series_measurement,5,tso")["status"] == "refused"
    assert world.find(Control, date="2026-10-01").outcome == "fail"
    assert world.find(Cost, reference="INV-1").amount == 540


@pytest.mark.slow
@EITHER_WAY
def test_an_unsigned_control_counts_at_once_and_the_other_party_is_told_and_answers(spocs, author, other):
    pk, theirs = control(author), SIDES[other]
    assert (due("102"), standing(control=pk)) == ({"N-3": "2041-10-01"}, [(theirs, "waiting", True)])
    assert told() == [(f"spoc@{other.lower()}.example", "Added: Control of meter N-3 on 1 Oct 2026")]
    assert "Control of meter N-3 on 1 Oct 2026 waits for your answer" in text_of(world.portal(other).get("/"))
    assert "for your answer" not in text_of(world.portal(author).get("/"))
    assert refused(author, "post", "answers/", {"control": pk, "state": "acknowledged"}) == (403, "detail")
    form = Form(world.portal(other), "control-acknowledge", pk)
    form.save()
    assert form.refused().keys() == {"comment"}
    assert standing(control=pk) == [(theirs, "acknowledged", False)]

    world.api(author).patch(f"/api/v1/controls/{pk}/", {"date": "2026-10-02"})
    assert standing(control=pk) == [(theirs, "waiting", True)]
    assert told() == [(f"spoc@{other.lower()}.example", "Changed: Control of meter N-3 on 2 Oct 2026")]
    form.refused(409)  # it showed the first date
    world.api(author).delete(f"/api/v1/controls/{pk}/")
    assert standing(control=pk) == []
    assert told() == [(f"spoc@{other.lower()}.example", "Voided: Control of meter N-3 on 2 Oct 2026")]


@EITHER_WAY
def test_a_swap_is_one_record_to_answer(spocs, author, other):
    pk = swap(author)
    assert [(row["placement"], row["side"]) for row in rows("acceptances")] == [(pk, SIDES[other])]
    assert told() == [(f"spoc@{other.lower()}.example", "Added: Meter N-9 on line 1 of station 102 Aye")]
    browser = world.portal(other)
    assert "In place of meter N-3" in text_of(page(browser, "placement", pk))
    Form(browser, "placement-dispute", pk).save(comment="N-3 is still there")
    assert (due("102"), by_dispute()) == ({"N-9": "2041-12-01"}, ["102"])  # N-3 was overdue since 2025
    assert {address for address, _subject in told()} == {f"spoc@{author.lower()}.example"}


def test_the_tso_answers_a_dsos_removal_of_a_meter_that_the_tso_placed(spocs, noord):
    control(serial="N-2", date="2026-01-05", outcome="fail")  # its 90 days ended on 5 April
    Form(noord, "placement-remove", pk := placement("N-2")).save(removed_on="2026-12-20")
    assert standing(placement=pk) == [("tso", "waiting", True)]
    assert told()[-1] == ("spoc@tso.example", "Taken out: Meter N-2 on line 2 of station 101 Chênée")
    answer("TSO", "disputed", "It still stands", placement=pk)
    assert by_dispute() == ["101"]


def test_the_tso_answers_a_year_of_construction_that_starts_a_term(spocs, noord):
    world.load({"meters": "station,line,serial,installed_on,year_built\n102,2,N-4,,1990"})  # overdue since 2005
    control()
    sent()
    Form(noord, "meter-edit", meter("N-4")).save(year_built="2020")
    assert (due("102")["N-4"], standing(placement=placement("N-4"))) == ("2035-01-01", [("tso", "waiting", True)])
    assert told() == [("spoc@tso.example", "Changed: Meter N-4 on line 2 of station 102 Aye")]
    answer("TSO", "disputed", "Its plate says 1990", placement=placement("N-4"))
    assert by_dispute() == ["102"]


def test_a_dsos_file_makes_one_mail_and_the_tso_acknowledges_all_of_it_in_one_step(spocs, tso):
    controls = "serial,date,kind\nN-3,2026-10-01,revision\nN-1,2026-10-01,revision"
    world.api("NOORD").post("/api/v1/files/", {"file": world.upload({"controls": controls})}, format="multipart")
    assert told() == [("spoc@tso.example", "Records to look at: 2")]
    assert len(table_rows(tso.get("/answers/?side=tso&waits=yes"))) == 2
    address = "/answers/acknowledge/?all=1"
    assert tso.post(address, {"shown": tso.get(address).context["form"].fingerprint}).status_code == 302
    assert standing() == [("tso", "acknowledged", False)] * 2


def test_the_history_in_the_tsos_files_waits_for_nobody_and_can_be_disputed(spocs):
    world.load({"controls": "serial,date,kind\nN-3,2026-10-01,revision"})
    assert (told(), standing()) == ([], [])
    answer("NOORD", "disputed", "That was N-1", control=world.find(Control, date="2026-10-01").pk)
    assert by_dispute("NOORD") == ["102"]
    dossier = world.api("NOORD").get("/api/v1/stations/102/dossier/")
    assert "The other party disputes this record." in reading.text_of(dossier)


@pytest.mark.slow
def test_a_signer_replies_to_a_dispute_and_the_report_stays_as_it_is(spocs, tso, noord):
    pk = post("TSO", f"series-checks/{check()}/issue")["id"]
    assert refused("TSO", "post", "answers/", {"series_check": pk, "state": "replied", "comment": "?"})[0] == 409
    answer("NOORD", "disputed", "A valve leaked", series_check=pk)
    (before,), _ = rows("reports"), sent()
    form = Form(tso, "series-check-reply", pk)
    form.save(comment="It was tested and tight")
    assert form.refused(comment="It was tested and tight").keys() == {"comment"}
    assert (rows("reports"), standing(series_check=pk)) == ([before], [("dso", "disputed", True)])
    assert {each.address for each in sent()} == {"spoc@noord.example", "engineer@noord.example"}
    assert "It was tested and tight" in reading.text_of(page(noord, "series-check-pdf", pk))
    answer("NOORD", "acknowledged", series_check=pk)
    assert (rows("reports")[0]["state"], standing(series_check=pk)) == (
        "acknowledged",
        [("dso", "acknowledged", False)],
    )


def test_only_the_party_that_disputes_ends_the_dispute(fleet):
    pk = control("NOORD")
    assert by_dispute() == []
    answer("TSO", "disputed", "No certificate", control=pk)
    dashboard = text_of(world.portal("NOORD", "reader").get("/"))
    assert "Stations that are compliant only by a disputed record: 1" in dashboard
    assert (by_dispute(), by_dispute("ZUID"), standing("ZUID")) == (["102"], [], [])
    world.api("NOORD").patch(f"/api/v1/controls/{pk}/", {"bench": "Other"})
    post("NOORD", f"controls/{pk}/issue")
    assert (by_dispute(), standing(control=pk)) == (["102"], [("tso", "disputed", True)])
    answer("TSO", "acknowledged", control=pk)
    assert by_dispute() == []


def test_a_station_comes_to_rest_on_a_disputed_check_on_the_day_that_the_one_before_runs_out(fleet, clock):
    answer("NOORD", "disputed", "Too short", series_check=check())
    for day, expected in (("2027-02-01 11:00Z", []), ("2027-02-02 11:00Z", ["101"])):
        clock.move_to(day)
        assert [row["station"] for row in rows("findings", code="rests_on_dispute")] == expected


def test_another_dso_cannot_answer_and_learns_nothing(fleet):
    pk = control()
    for unknown in (pk, 10**9):
        assert refused("ZUID", "post", "answers/", {"control": unknown, "state": "acknowledged"}) == (400, "control")


def test_a_check_without_readings_at_a_station_with_one_line_is_asked_back(tso):
    values = {"station": "102", "date": "2026-12-01", "verdict": "pass"}
    assert refused("TSO", "post", "series-checks/", values) == (400, "date", "confirm")
    form = Form(tso, "series-check-add", "102")
    asked = form.post(verdict="pass")
    assert "has only one line" in text_of(asked)
    assert (
        tso.post(form.url, form.values | {"verdict": "pass", "confirmed": asked.context["question"]}).status_code == 302
    )
    assert world.api("TSO").post("/api/v1/series-checks/?confirm=true", values).status_code == 201


# B has stood since 2000 without a control, so the station is overdue since 2015.
OVERDUE = {
    "stations": "station,dso,series\n103,NOORD,no",
    "volumes": "station,year,volume\n103,2025,9000000",
    "meters": "station,line,serial,installed_on\n103,1,A,2020-01-01\n103,2,B,2000-01-01",
}


def patch(party, route, **values):
    response = world.api(party).patch(f"/api/v1/{route}/", values)
    assert response.status_code == 200, response.content


def registered_by_the_dso(tables):
    post("NOORD", "files", {"file": world.upload(tables)}, format="multipart")


def test_a_dso_cannot_make_the_tsos_test_points_fit_by_changing_the_meters_size(spocs):
    route = f"meters/{placement('N-3')}"
    patch("TSO", route, size="G100")  # Qmax 160, so 1% from 32 on. A G1000 would allow 2% up to 320
    post("TSO", f"controls/{control(as_left='80; 1.8')}/issue")
    assert refused("NOORD", "patch", f"{route}/", {"size": "G1000"}) == (403, "detail")
    patch("NOORD", route, size="G160")
    sent()
    patch("TSO", route, size="G1000")
    assert (due("102"), told()) == (
        {"N-3": "2041-10-01"},
        [("spoc@noord.example", "Changed: Control of meter N-3 on 1 Oct 2026")],
    )


@pytest.mark.slow
@pytest.mark.parametrize("how", ["?confirm=true", "meter/?reason=Mistake"])
def test_the_removal_that_is_left_of_a_deleted_swap_waits_for_an_answer(fleet, how):
    world.load(OVERDUE)
    pk = swap("NOORD", "C", "103", "2")
    assert world.api("NOORD").delete(f"/api/v1/meters/{pk}/{how}").status_code == 204
    assert standing(placement=placement("B")) == [("tso", "waiting", True)]
    answer("TSO", "disputed", "B is still there", placement=placement("B"))
    assert by_dispute() == ["103"]


def test_a_dso_does_not_delete_the_placement_of_an_overdue_meter(fleet):
    registered_by_the_dso(OVERDUE)
    assert refused("NOORD", "delete", f"meters/{placement('B')}/") == (403, "detail")
    assert world.api("NOORD").delete(f"/api/v1/meters/{placement('A')}/").status_code == 204


@pytest.mark.parametrize("how", ["delete", "patch"])
def test_a_failure_that_is_voided_or_turned_into_a_pass_can_be_disputed(fleet, how):
    pk = control("NOORD", serial="N-1", date="2026-01-01", outcome="fail")
    getattr(world.api("NOORD"), how)(f"/api/v1/controls/{pk}/", {"outcome": "pass"})
    assert "corrective N-1" not in due("101")
    Form(world.portal("TSO"), "control-dispute", pk).save(comment="It did fail")
    assert by_dispute() == ["101"]


def test_the_dso_can_dispute_that_a_failed_series_check_was_voided(fleet):
    pk = check(date="2026-03-01", volume_b="8200")
    world.api("TSO").delete(f"/api/v1/series-checks/{pk}/")
    answer("NOORD", "disputed", "We saw it fail", series_check=pk)
    assert by_dispute() == ["101"]


def test_a_disputed_swap_that_is_moved_by_a_day_is_still_what_the_station_rests_on(fleet):
    world.load(OVERDUE)
    answer("TSO", "disputed", "No swap", placement=(pk := swap("NOORD", "C", "103", "2")))
    patch("NOORD", f"meters/{pk}", installed_on="2026-12-02")
    assert by_dispute() == ["103"]


def test_a_disputed_date_is_held_against_the_date_before(fleet):
    registered_by_the_dso(OVERDUE)
    patch("NOORD", f"meters/{placement('B')}", installed_on="2020-01-01")
    answer("TSO", "disputed", "It is older", placement=placement("B"))
    assert by_dispute() == ["103"]


def test_naming_an_unknown_meter_as_a_revised_spare_can_be_disputed(fleet):
    world.load(UNKNOWN)
    pk = rows("meters", station="103")[0]["id"]
    patch("NOORD", f"meters/{pk}", serial="U-1")
    answer("TSO", "disputed", "That one is in stock", placement=pk)
    assert by_dispute() == ["103"]


def test_a_disputed_removal_that_is_taken_back_leaves_no_warning(fleet):
    patch("NOORD", route := f"meters/{placement('N-2')}", removed_on="2026-12-01")
    answer("TSO", "disputed", "It still stands", placement=placement("N-2"))
    patch("NOORD", route, removed_on=None)
    assert by_dispute() == []


def test_the_dso_is_told_when_the_tso_corrects_a_date_of_its_own_history(spocs):
    pk = world.find(Control, meter__serial="N-3").pk
    patch("TSO", f"controls/{pk}", certificate="C-1")
    assert told() == []
    patch("TSO", f"controls/{pk}", date="2020-06-01")
    assert told() == [("spoc@noord.example", "Changed: Control of meter N-3 on 1 Jun 2020")]
    answer("NOORD", "disputed", "It was 2010", control=pk)
    assert by_dispute() == ["102"]


def test_a_merge_tells_the_dso_that_has_the_meter_afterwards(spocs):
    control("NOORD")
    sent()
    patch("TSO", f"meters/{placement('N-3')}", serial="ZUID-SPARE", correction="merge")
    assert {address for address, _subject in told()} == {"spoc@noord.example"}


def test_a_date_that_one_party_fills_in_is_that_partys_to_change(fleet):
    registered_by_the_dso(OVERDUE | {"meters": "station,line,serial,installed_on\n103,1,A,"})
    patch("TSO", route := f"meters/{placement('A')}", installed_on="2000-01-01")
    assert refused("NOORD", "patch", f"{route}/", {"installed_on": "2020-01-01"}) == (403, "detail")
    patch("TSO", route, installed_on="2001-01-01")
    assert due("103") == {"A": "2016-01-01"}


def test_an_old_exports_edit_does_not_land_on_the_meter_that_replaced_its_own(tso):
    world.load(OVERDUE | {"meters": "station,line,serial,installed_on,year_built\n103,1,A,,"})
    book = Workbook.of(tso)
    patch("TSO", f"meters/{placement('A')}", serial="N-SPARE", correction="replace")
    book.row("meters", serial="A")["year_built"] = 2020
    file = {"file": SimpleUploadedFile("register.xlsx", bytes(book))}
    assert "has taken the place of A" in world.api("TSO").post("/api/v1/files/", file, format="multipart").text
    assert rows("meters", station="103")[0]["year_built"] is None
