from datetime import date

import pytest

from compliance.assessments import renew_lapsed
from core.notifications.reminders import remind
from operations.models import Notice
from operations.services.handover import pass_on_notices
from tests import world
from tests.compliance.instruments.actions import placed, record_test
from tests.compliance.planning.agreeing.actions import CONTROL, event, forget_mails, mails
from tests.core.notifications.actions import queued
from tests.pages import text_of


def record_check(day):
    world.load({"series_checks": f"station,date,verdict\n101,{day},pass"})


def test_an_agreed_visit_has_one_notice_that_only_its_plans_change(desk, clock):
    plan = desk.plan()
    assert desk.rows("notices", "id") == []
    clock.move_to("2027-01-14 12:00Z")  # accepted late, but proposed in time
    number = desk.step("NOORD", plan, "accept", counterpart="Wout Maes")["notice"]
    assert desk.rows("notices", "kind", "sender", "urgent", "warnings") == [("intervention", "tso", False, [])]
    assert desk.rows("notices", "starts_at", "ends_at", "announced_at") == [
        ("2027-01-15T08:00:00+01:00", "2027-01-15T17:00:00+01:00", "2026-12-25T12:00:00+01:00")
    ]
    assert world.find(Notice).confirmer_id == world.user("NOORD").pk
    assert "The DSO’s person Wout Maes" in text_of(world.portal("NOORD").get(f"/notices/{number}/"))
    target = f"/api/v1/notices/{number}/"
    tried = [
        desk.api("TSO").patch(target, {"description": "Other"}),
        desk.api("TSO").post(f"{target}cancel/"),
        desk.api("NOORD").post(f"{target}decline/", {"reason": "No"}),
    ]
    assert all("follows an agreed visit" in each.json()["non_field_errors"][0] for each in tried)


def test_work_that_joins_an_agreed_visit_is_agreed_too_and_joins_its_notice(desk):
    desk.agreed()
    joined = desk.plan(work=CONTROL)
    assert event(mails()["metering@noord"])[:2] == ("REQUEST", "CONFIRMED")
    assert desk.rows("notices", "description") == [("Series check",)]
    desk.step("NOORD", joined, "accept")
    assert desk.rows("notices", "description") == [("Series check\nMeter control, meter N-1",)]
    desk.step("NOORD", joined, "take-back")
    assert desk.rows("notices", "description", "status") == [("Series check", "planned")]


def test_a_moved_date_is_agreed_again_and_another_person_only_informs(desk):
    plan = desk.agreed()
    assert desk.change("TSO", plan, note="Bring boots", pinned=True)["state"] == "agreed" and mails() == {}
    assert desk.change("TSO", plan, assignee=world.user("TSO", "admin").email)["state"] == "agreed"
    told = mails()
    assert [event(told[each])[0] for each in ("engineer@tso", "admin@tso")] == ["CANCEL", "REQUEST"]
    assert desk.change("TSO", plan, date="2027-01-18")["state"] == "proposed"
    assert "Moved from 15\xa0Jan\xa02027." in mails()["dispatching@noord"].body
    assert desk.rows("notices", "status", "starts_at") == [("awaiting", "2027-01-18T08:00:00+01:00")]
    desk.step("NOORD", plan, "accept", "2027-01-18")
    assert desk.rows("notices", "status") == [("planned",)]
    desk.step("NOORD", plan, "take-back", "2027-01-18")
    assert desk.rows("notices", "status") == [("cancelled",)]


def test_taking_over_a_dsos_agreed_plan_asks_that_dso(desk):
    plan = desk.plan("NOORD")
    desk.step("TSO", plan, "accept")
    taken = desk.change("TSO", plan, assignee="engineer@tso.example")
    assert (taken["state"], taken["awaits"], taken["counterpart"]) == ("proposed", "dso", None)
    assert desk.rows("notices", "sender", "status") == [("dso", "cancelled")]


def test_a_visit_within_48_hours_is_no_urgent_repair(desk):
    plan = desk.plan(date="2026-12-26", propose=False)
    assert "less than 48 hours away" in desk.step("TSO", plan, "propose", "2026-12-26")["warnings"][0]
    desk.step("NOORD", plan, "accept", "2026-12-26")
    said = "This was announced less than 48 hours ahead. Both parties agreed to that."
    assert desk.rows("notices", "urgent", "urgent_reason", "warnings") == [(False, None, [said])]


def test_deleting_the_plan_or_closing_the_station_calls_the_visit_off(desk):
    assert desk.api("TSO").delete(f"/api/v1/plans/{desk.agreed()}/").status_code == 204
    assert event(mails()["metering@noord"])[:2] == ("CANCEL", "CANCELLED")
    desk.agreed()
    desk.api("TSO").patch("/api/v1/stations/101/", {"closed_on": "2026-12-24"})
    assert "no longer due" in mails()["dispatching@noord"].body
    assert (desk.rows("notices", "status"), desk.rows("plans", "id", state="done")) == ([("cancelled",)] * 2, [])


def test_work_done_early_calls_the_visit_off_and_must_be_agreed_again_if_it_is_voided(desk):
    desk.agreed()
    record_check("2026-12-24")
    assert event(mails()["engineer@tso"])[0] == "CANCEL"
    assert (desk.rows("plans", "id"), desk.rows("plans", "state", state="done")) == ([], [("done",)])
    check = desk.rows("series-checks", "id")[-1][0]
    assert desk.api("TSO").delete(f"/api/v1/series-checks/{check}/").status_code == 204
    assert (desk.rows("plans", "state"), desk.rows("notices", "status")) == ([("draft",)], [("cancelled",)])


def test_an_instrument_that_is_tested_early_leaves_its_visit(desk):
    placed(on="2026-01-20")
    desk.agreed()
    test = desk.agreed(work={"station": "101", "kind": "instrument_test", "serial": "PT-1"})
    assert desk.rows("notices", "description") == [("Series check\nTest of instrument PT-1",)]
    record_test(date="2026-12-22")
    assert desk.rows("notices", "description", "status") == [("Series check", "planned")]
    assert desk.rows("plans", "id", "serial", state="done") == [(test, "PT-1")]


def test_work_done_on_its_day_and_the_next_plan_tell_nobody(desk, clock):
    desk.agreed()
    clock.move_to("2027-01-15 12:00Z")
    record_check("2027-01-15")
    assert "15 Jan 2027 Done" in text_of(world.portal("NOORD").get("/plans/?state=done"))
    desk.plan(date="2028-01-10", propose=False)
    assert (mails(), desk.rows("notices", "status")) == ({}, [("in_progress",)])


@pytest.mark.parametrize("rest", ["moved", "withdrawn"])
def test_a_notice_under_which_work_was_done_stays_whatever_becomes_of_the_rest(desk, clock, rest):
    desk.agreed()
    control = desk.agreed(work=CONTROL)
    clock.move_to("2027-01-15 12:00Z")
    record_check("2027-01-15")
    expected = [("in_progress", "Series check\nMeter control, meter N-1")]
    desk.change("TSO", control, assignee=world.user("TSO", "admin").email)
    if rest == "moved":
        desk.change("TSO", control, date="2027-01-25")
        desk.step("NOORD", control, "accept", "2027-01-25")
        expected.append(("planned", "Meter control, meter N-1"))
    else:
        desk.api("TSO").post(f"/api/v1/plans/{control}/withdraw/")
    assert desk.rows("notices", "status", "description") == expected


def test_voiding_the_record_of_a_past_visit_invites_nobody(desk, clock):
    desk.agreed()
    clock.move_to("2027-01-15 12:00Z")
    record_check("2027-01-15")
    clock.move_to("2027-01-16 12:00Z")
    desk.api("TSO").delete(f"/api/v1/series-checks/{desk.rows('series-checks', 'id')[-1][0]}/")
    assert (desk.rows("plans", "state"), mails()) == ([("agreed",)], {})


def test_a_missed_visit_keeps_its_notice_and_gets_a_new_one(desk, clock):
    plan = desk.agreed()
    clock.move_to("2027-01-18 12:00Z")
    desk.change("TSO", plan, date="2027-01-25")
    desk.step("NOORD", plan, "accept", "2027-01-25")
    assert [(status, at[:10]) for status, at in desk.rows("notices", "status", "starts_at")] == [
        ("ended", "2027-01-15"),
        ("planned", "2027-01-25"),
    ]


def test_a_stations_new_dso_is_asked_afresh_and_reads_nothing_of_the_former(desk, clock):
    desk.agreed()
    desk.step("NOORD", desk.plan(work=CONTROL, date="2027-01-20"), "decline", "2027-01-20", reason="Wout is ill")
    desk.plan("NOORD", CONTROL | {"serial": "N-2"}, "2027-01-22")
    world.load({"changes": "station,from,dso\n101,2027-01-01,ZUID"})
    forget_mails()
    clock.move_to("2027-01-01 00:30Z")
    renew_lapsed()
    pass_on_notices()
    told = mails()
    assert desk.rows("plans", "state", "awaits", "reason", "counterpart", "notice", party="ZUID") == [
        *[("proposed", "dso", None, None, None)] * 2,
        ("draft", None, None, None, None),
    ]
    assert told["metering@zuid"].subject == "Dates that wait for your answer: 2"
    assert told["metering@noord"].body.count("passed to another DSO") == 2
    assert (desk.rows("notices", "status"), desk.rows("notices", "id", party="ZUID")) == ([("cancelled",)], [])
    seen = f"{told['metering@zuid'].body}{told['metering@zuid'].events}{world.rows(desk.api('ZUID'), 'audit')}"
    assert "Wout" not in seen and "Noord engineer" not in seen


def test_the_digest_reminds_of_unanswered_dates_and_gives_each_plans_state(desk):
    desk.plan()
    remind(date(2026, 12, 25))
    digests = {each.address: each.body for each in queued(purpose="digest")}
    assert "Dates that wait for your answer: 1" in digests["metering@noord.example"]
    assert "wait for your answer" not in digests["metering@tso.example"]
    assert "This date is proposed, and not agreed yet." in digests["metering@tso.example"]
