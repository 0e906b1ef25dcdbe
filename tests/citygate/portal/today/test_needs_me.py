"""It is 25 December 2026. In the fleet, 90201 and N-3 are overdue, and the series check of 101 is due on 1 February."""

from datetime import UTC, date, datetime

from tests import world
from tests.compliance.field.actions import place, plan
from tests.compliance.instruments.actions import record_test
from tests.compliance.records.actions import check, control, post, signed_check
from tests.incidents.actions import report
from tests.pages import table_rows, text_of


def needs(party, role="engineer"):
    return world.api(party, role).get("/api/v1/needs-me/").json()["items"]


def brief(party, role="engineer"):
    return [(each["urgency"], each["kind"], each["action"]) for each in needs(party, role)]


def test_what_is_due_says_what_where_and_by_when(fleet):
    assert [(each["urgency"], each["what"], each["where"], each["by"]) for each in needs("TSO")] == [
        ("today", "15-year station control", "90201 Zuidstad", "2025-02-01"),
        ("today", "Meter control, meter N-3", "102 Aye", "2025-06-01"),
        ("when_you_can", "Series check", "101 Chênée", "2027-02-01"),
    ]
    text = text_of(world.portal("NOORD").get("/"))
    assert "Today Meter control, meter N-3 Overdue 102 Aye was due on 1 Jun 2025 Plan it When you can" in text
    assert "Zuidstad" not in text


def test_each_party_and_role_gets_what_it_can_act_on_by_urgency(fleet):
    incident = report("TSO", station="101")
    post("TSO", f"incidents/{incident}/acknowledge")
    control("TSO", serial="N-1")
    plan(kind="meter_control", serial="N-2")
    plan(station="90201", date=date(2026, 12, 29))
    check(volume_b="8200")  # 2.5% apart: it fails, and opens a case
    post("NOORD", "configurations", {"station": "101", "prepared_at": "2026-12-25 08:00"})

    def without_due_work(party, role="engineer"):
        return [each for each in brief(party, role) if each[1] not in ("overdue", "due_soon", "failed_checks")]

    assert without_due_work("NOORD") == [
        ("now", "incidents", "Read and acknowledge"),
        ("today", "records_to_answer", "Answer it"),
        ("today", "lines_in_series", "Mark as restored"),
    ]
    assert without_due_work("NOORD", "reader") == [
        ("now", "incidents", "Open it"),
        ("going_on", "lines_in_series", "Open it"),
    ]
    assert without_due_work("TSO") == [
        ("now", "incidents", "Open it"),
        ("today", "my_visits", "Begin it"),
        ("this_week", "my_visits", "Open it"),
        ("going_on", "lines_in_series", "Open it"),
    ]
    assert "my_visits" not in str(brief("TSO", "admin"))
    assert {each["where"] for each in needs("ZUID")} == {"90201 Zuidstad"}
    assert {each["action"] for each in needs("NOORD", "reader")} == {"Open it"}
    assert "failed_checks" in str(brief("NOORD", "reader"))
    for party, role in [("TSO", "engineer"), ("NOORD", "spoc"), ("NOORD", "reader")]:
        browser = world.portal(party, role)
        assert {browser.get(each["page"].partition("#")[0]).status_code for each in needs(party, role)} == {200}
        assert browser.get("/").text.count("button primary") == 1

    post("NOORD", f"incidents/{incident}/acknowledge")
    assert brief("NOORD")[0] == brief("TSO")[0] == ("today", "incidents", "Open it")


def test_no_incident_is_folded_away(fleet):
    numbers = [report("TSO", station="101", summary=f"Leak {number}") for number in range(12)]
    for number in numbers:
        post("TSO", f"incidents/{number}/acknowledge")
    for number in numbers[:4]:
        post("NOORD", f"incidents/{number}/acknowledge")
    for party in ("TSO", "NOORD"):
        shown = [(each["urgency"], each["page"]) for each in needs(party) if each["kind"] == "incidents"]
        assert shown == [
            ("now" if number in numbers[4:] else "today", f"/incidents/{number}/") for number in numbers[::-1]
        ]
    assert needs("TSO")[0]["what"] == "Incident that the other party has yet to acknowledge: Leak 11"


def test_planned_work_gives_its_day_and_is_planned_again_only_by_who_may(fleet, clock):
    def check_of_101(party):
        (item,) = (each for each in needs(party) if each["kind"] == "due_soon")
        assert world.portal(party).get(item["page"]).status_code == 200
        return item["what"], item["action"]

    assert check_of_101("NOORD") == ("Series check", "Plan it")
    plan(date=date(2026, 12, 28))
    assert check_of_101("TSO") == check_of_101("NOORD") == ("Series check, planned on 2026-12-28", "Open it")
    clock.move_to(datetime(2026, 12, 29, 12, tzinfo=UTC))
    assert [check_of_101(party)[1] for party in ("TSO", "NOORD")] == ["Plan it", "Open it"]


def test_a_control_and_a_test_to_answer_name_their_station(fleet):
    control("TSO", serial="N-3")
    place("PT-1", "pressure_transmitter")
    post("TSO", f"instrument-tests/{record_test()['id']}/issue")
    places = {each["where"] for each in needs("NOORD") if each["kind"] == "records_to_answer"}
    assert places == {"101 Chênée", "102 Aye"}


def test_a_dso_is_asked_for_its_offtake_forecasts_from_july_until_they_are_given(fleet, clock):
    def asked(party="NOORD"):
        return [(each["what"], each["by"]) for each in needs(party) if each["kind"] == "offtake_forecasts"]

    clock.move_to(datetime(2027, 6, 30, 12, tzinfo=UTC))
    assert asked() == []
    clock.move_to(datetime(2027, 7, 1, 12, tzinfo=UTC))
    post("NOORD", "offtake-forecasts", {"station": "101", "year": 2027, "peak": 900})
    assert (asked(), asked("TSO")) == ([("Offtake forecasts of 2027 to give: 1", "2027-09-30")], [])
    (page,) = (each["page"] for each in needs("NOORD") if each["kind"] == "offtake_forecasts")
    assert len(table_rows(world.portal("NOORD").get(page))) == 1
    post("NOORD", "offtake-forecasts", {"station": "102", "year": 2027, "peak": 900})
    assert asked() == []


def test_many_of_one_kind_fold_into_a_link_to_exactly_those(fleet):
    for day in range(1, 6):
        signed_check(date=f"2026-12-0{day}")
    *own, rest = (each for each in needs("NOORD") if each["kind"] == "records_to_answer")
    assert [(each["what"], each["mark"]) for each in own] == [
        (f"Series check of 2026-12-0{day} waits for your answer", "Passed") for day in (5, 4, 3)
    ]
    assert (rest["what"], rest["action"], rest["more"]) == ("and 2 more", "All 5", 2)
    assert len(table_rows(world.portal("NOORD").get(rest["page"]))) == 5


def test_only_the_kinds_that_have_something_are_read(fleet, django_assert_max_num_queries):
    browser = world.portal("NOORD")
    browser.get("/")
    # Six for every page and its banners, the count, two lists of due work with their plans, two for the figures,
    # and from July on two for the offtake forecasts.
    with django_assert_max_num_queries(15):
        browser.get("/")
