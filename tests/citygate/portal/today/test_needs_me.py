"""It is 25 December 2026. In the fleet, 90201 and N-3 are overdue, and the series check of 101 is due on 1 February."""

from datetime import date

from tests import world
from tests.compliance.field.actions import plan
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
        ("today", "my_visits", "Begin it"),
        ("this_week", "my_visits", "Open it"),
        ("going_on", "incidents", "Open it"),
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
    assert ("going_on", "incidents", "Open it") in brief("NOORD")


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
    # Six for every page and its banners, the count, two lists of due work, and two for the figures.
    with django_assert_max_num_queries(11):
        browser.get("/")
