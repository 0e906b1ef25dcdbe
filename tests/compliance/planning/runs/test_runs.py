from datetime import timedelta
from io import BytesIO

from openpyxl import load_workbook

from compliance.planning.models import Plan
from compliance.planning.runs.jobs import work_on_waiting_runs
from core.scope import unscoped
from tests import pages, world
from tests.compliance.planning.actions import OF_ZUID, OVERDUE, plan
from tests.compliance.planning.runs.actions import YEAR, add_technician, days, planned, post, rows, solved, step

ON_TIME = [("101", "2027-02-01"), ("90201", "2027-06-01")]
INSTRUMENTS = """instrument,kind,owner,station,line,installed_on
    EVC-1,converter,,101,1,2026-02-10
    EVC-2,converter,dso,101,2,2026-02-10"""


def set_state(state, **fields):
    with unscoped():
        Plan.objects.filter(station__code="101").update(state=state, **fields)


def test_a_run_shows_the_year_stores_nothing_until_asked_and_is_stored_once(crew):
    run = solved()
    # There and back is 2 × 14.455 km to 101, and twice that to 90201.
    assert [run[name] for name in ("status", "km", "days", "visits", "unplaced")] == ["ready", 87, 2, 2, 0]
    assert [(row["stations"], row["km"], row["minutes"]) for row in rows(run, "trips")] == [
        (["101"], "28.9", 209),
        (["90201"], "57.8", 238),
    ]
    assert (days(run), planned()) == (ON_TIME, [])
    post("TSO", f"planning-runs/{run['id']}/store", status=403, role="reader")
    step(run, "store", 404, "NOORD")
    stored = step(run, "store")
    assert [stored[name] for name in ("status", "stored", "remark")] == ["stored", 2, None]
    assert "stored already" in str(step(run, "store", 400))
    assert planned() == ON_TIME
    assert "would change no plan" in str(step(solved(), "store", 400))
    assert (step(run, "undo")["status"], planned()) == ("undone", [])
    trail = world.rows(world.api("TSO"), "audit", type="planning.run", record_id=run["id"])
    assert [row["changes"]["status"][1] for row in trail] == ["undone", "stored", "queued"]


def test_the_pages_lead_from_the_form_to_stored_drafts(crew):
    browser = world.portal("TSO")
    # The 25th is a holiday, and so is 1 January: the fifth working day is Monday the 4th.
    assert 'value="2027-01-04"' in (form := browser.get("/planning-runs/").text) and 'value="2028-01-03"' in form
    assert "has passed" in browser.post("/planning-runs/", YEAR | {"from": "2026-12-24"}).text
    page = browser.post("/planning-runs/", YEAR | {"region": "North", "only:engineer@tso.example": "on"})["Location"]
    assert "waiting for its turn" in browser.get(page).text
    work_on_waiting_runs()
    assert "101 Chênée" in (text := browser.get(page).text) and "Zuidstad" not in text
    assert "Store as drafts" not in world.portal("TSO", "reader").get(page).text
    book = load_workbook(BytesIO(browser.get(page, {"export": "xlsx"}).content))
    assert list(book["Technicians"].values)[1][:6] == ("Tso engineer", 1, 29, 1, 0, 1)
    assert "2027-02-01,Tso engineer,101" in browser.get(f"{page}work/", {"export": "csv", "q": "chenee"}).text
    assert "Drafts stored: 1." in browser.post(f"{page}store/", follow=True).text
    assert "Stored as drafts" in pages.text_of(browser.get("/planning-runs/").text)
    assert world.portal("NOORD").get(page).status_code == 404
    browser.post(f"{page}delete/")
    assert (browser.get(page).status_code, planned()) == (404, ON_TIME[:1])


def test_what_is_asked_is_checked(fleet):
    assert "no technician" in str(post("TSO", "planning-runs", status=400))
    add_technician()
    for field, value in (
        ("until", "2027-01-03"),
        ("until", "2028-07-04"),
        ("dso", "OOST"),
        ("region", "Nowhere"),
        ("technicians", world.user("TSO", "admin").email),
    ):
        assert list(post("TSO", "planning-runs", YEAR | {field: value}, 400)) == [field]
    assert "2028-12-31 at the latest" in str(post("TSO", "planning-runs", {"from": "2028-06-01"}, 400))
    assert "48 hours" in post("TSO", "planning-runs", {"from": "2026-12-27"})["warnings"][0]
    for _ in range(4):
        post("TSO", "planning-runs")
    assert "5 runs under way" in str(post("TSO", "planning-runs", status=400))


def test_a_draft_is_moved_and_undoing_puts_it_back_but_leaves_what_was_touched(crew):
    plan("TSO", date="2027-01-05", note="Keep this")
    run = solved()
    assert [(row["effect"], row["was_date"]) for row in rows(run)] == [("moved", "2027-01-05"), ("new", None)]
    step(run, "store")
    program = world.api("TSO")
    assert program.patch(f"/api/v1/plans/{world.rows(program, 'plans')[1]['id']}/", {"pinned": True}).status_code == 200
    assert "old date: 1." in step(run, "undo")["remark"]
    assert planned() == [("101", "2027-01-05"), ON_TIME[1]]
    assert world.rows(program, "plans")[0]["note"] == "Keep this"


def test_a_declined_day_is_not_offered_again_even_by_a_later_run(crew):
    plan("TSO", date="2027-02-01")
    set_state("declined")
    step(solved(), "store")
    moved = world.rows(world.api("TSO"), "plans")[0]
    assert (moved["date"], moved["state"]) == ("2027-01-29", "draft")
    assert days(solved())[0] == ("101", "2027-01-29")


def test_a_test_joins_an_agreed_visit_and_each_party_plans_its_own_instruments(crew):
    world.load({"instruments": INSTRUMENTS})
    plan("TSO", date="2027-01-20")
    set_state("agreed")
    run = solved(dso="NOORD")
    assert [(row["serial"], row["date"]) for row in rows(run)] == [("EVC-1", "2027-01-20")]
    assert (run["kept"], run["their_instruments"]) == (1, 1)
    step(run, "store")
    add_technician("NOORD")
    own = solved("NOORD")
    assert ([row["serial"] for row in rows(own, party="NOORD")], own["their_plans"]) == (["EVC-2"], 1)
    assert world.api("TSO", "admin").get(f"/api/v1/planning-runs/{own['id']}/").status_code == 404


def test_work_without_a_day_is_listed_and_its_draft_keeps_its_day_to_itself(crew):
    world.load({"instruments": INSTRUMENTS.replace(",101,1,", ",90201,1,")})
    program = world.api("TSO")
    assert program.patch(f"/api/v1/technicians/{crew['id']}/", {"regions": "South"}).status_code == 200
    # The test is due on the 10th. It would fit beside the two controls, but not beside the check as well.
    plan("TSO", date="2027-02-10")
    plan("TSO", OVERDUE, date="2027-02-10")
    plan("TSO", {"station": "90201", "kind": "meter_control", "serial": "ZUID-1"}, date="2027-02-10")
    run = solved()
    assert [(row["station"], row["was_date"], row["cause"]) for row in rows(run, "unplaced")] == [
        ("101", "2027-02-10", "No technician works in the region North.")
    ]
    assert days(run)[0] == ("90201", "2027-02-09")


def test_next_calendar_year_leaves_this_years_work_and_follows_the_days_planned_for_it(crew):
    plan("TSO", date="2027-01-20")
    run = solved(**{"from": "2028-01-01", "until": "2028-12-31"})
    assert [(row["ahead"], row["due"], row["date"]) for row in rows(run)] == [
        (1, "2028-01-20", "2028-01-20"),
        (1, "2028-06-01", "2028-06-01"),
    ]
    assert (run["earlier"], step(run, "store")["stored"], len(planned())) == (1, 2, 3)


def test_two_checks_of_one_station_are_stored_in_order_or_not_at_all(crew):
    post("TSO", "absences", {"person": crew["person"], "from": "2027-01-22", "until": "2027-02-01"})
    run, rival = solved(until="2028-02-29"), solved(until="2028-02-29")
    assert days(run) == [("101", "2027-01-21"), ON_TIME[1], ("101", "2028-01-21")]
    away = post("TSO", "absences", {"person": crew["person"], "from": "2027-01-21"})
    assert step(rival, "store")["skipped"] == 2
    assert [row["cause"] for row in rows(rival, effect="skipped")] == [
        "The technician is no longer available on that day.",
        "The check before this one was not stored.",
    ]
    world.api("TSO").delete(f"/api/v1/absences/{away['id']}/")
    step(run, "store")
    stored = world.rows(world.api("TSO"), "plans", station="101")
    assert [(row["date"], row["due"]) for row in stored] == [("2027-01-21", "2027-02-01"), ("2028-01-21", "2028-01-21")]
    assert [row["cause"] for row in rows(run, effect="skipped")] == ["Someone made, changed or deleted its plan."]


def test_nothing_is_stored_over_what_happened_meanwhile(crew, clock):
    run, program = solved(dso="ZUID"), world.api("TSO")

    def refusal():
        return str(step(run, "store", 400))

    other = plan("TSO", OVERDUE, date="2027-06-01")
    assert "other work on that day" in refusal()
    program.delete(other)
    theirs = plan("ZUID", OF_ZUID, date="2027-05-03")
    assert "changed or deleted its plan" in refusal()
    program.delete(theirs)
    post("TSO", "closing-days", {"date": "2027-06-01", "reason": "Bridge"}, role="admin")
    assert "closing day" in refusal()
    clock.shift(timedelta(160))
    assert "has passed" in refusal()
    post("TSO", "series-checks", {"station": "90201", "date": "2027-05-28", "verdict": "pass"})
    assert "no longer due" in refusal()
    assert planned() == []


def change_station(code, **fields):
    response = world.api("TSO").patch(f"/api/v1/stations/{code}/", fields)
    assert response.status_code == 200, response.content


def test_overdue_work_at_a_station_that_closes_before_the_period_says_so(crew, clock):
    change_station("101", closed_on="2027-02-10")
    clock.move_to("2027-02-03")
    (row,) = [each for each in rows(solved(**{"from": "2027-02-15"}), "unplaced") if each["station"] == "101"]
    assert "closes on 2027-02-10" in row["cause"]


def test_a_check_before_its_window_is_pointed_out_and_not_stored_if_the_months_change(crew):
    change_station("90201", check_months="Oct-Feb")
    run = solved(dso="ZUID")
    assert [each["date"] for each in rows(run, early="yes")] == ["2027-02-26"]
    assert "leave no later day: 1." in world.portal("TSO").get(f"/planning-runs/{run['id']}/").text
    change_station("90201", check_months="Apr-May")
    assert "no longer in the station’s months" in str(step(run, "store", 400))


def test_a_station_that_moves_to_another_dso_leaves_its_former_dsos_run(crew):
    world.load({"instruments": INSTRUMENTS})
    add_technician("NOORD")
    stored, waiting = solved("NOORD"), solved("NOORD")
    step(stored, "store", party="NOORD")
    world.load({"changes": "station,from,dso\n101,2026-12-25,ZUID"})
    assert "Nothing was stored" in str(step(waiting, "store", 400, "NOORD"))
    assert "nothing was undone" in str(step(stored, "undo", 400, "NOORD"))
    assert rows(solved("NOORD"), party="NOORD") == []
    add_technician("ZUID")
    assert [solved(party)["status"] for party in ("TSO", "ZUID")] == ["ready", "ready"]
    for party in ("TSO", "ZUID"):
        for part in ("", "work/", "trips/", "?export=xlsx"):
            assert world.portal(party, "engineer").get(f"/planning-runs/{stored['id']}/{part}").status_code == 404


def test_a_run_outlives_the_instrument_and_the_technician_that_it_names(crew):
    world.load({"instruments": INSTRUMENTS})
    run, program = solved(), world.api("TSO")
    (instrument,) = world.rows(program, "instruments", q="EVC-1")
    response = program.delete(f"/api/v1/instruments/{instrument['id']}/?reason=Entered+twice")
    assert response.status_code == 204, response.content
    stored = step(run, "store")
    assert (stored["skipped"], len(planned())) == (1, run["work"] - 1)
    assert program.delete(f"/api/v1/technicians/{crew['id']}/").status_code == 204
    for part in ("", "work/", "trips/", "?export=xlsx"):
        assert world.portal("TSO").get(f"/planning-runs/{run['id']}/{part}").status_code == 200
    step(run, "undo")
    assert planned() == []
