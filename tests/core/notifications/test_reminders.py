import re
from datetime import UTC, date, datetime, timedelta
from importlib import import_module

import pytest
from django.apps import apps

from core.notifications.due import stage_on
from core.notifications.models import Reminded
from core.notifications.reminders import remind, remind_daily
from core.scope import unscoped
from tests import world
from tests.contacts.sample_rows import add_contact
from tests.core.notifications.actions import queued

SERIES_DUE = date(2027, 2, 1)
ONE_STATION = {
    "parties": world.FLEET["parties"],
    "stations": "station,name,dso,series,operator,metering_owner\n1,Aye,NOORD,no,dso,dso",
    "volumes": "station,year,volume\n1,2025,9000000",
    # New, without a series set-up: 15 years, so due on 2028-03-01.
    "meters": "station,line,serial,installed_on\n1,1,M-1,2013-03-01",
}
DUE = date(2028, 3, 1)


def run(day):
    """The texts of the digests, by address."""
    before = len(queued(purpose="digest"))
    remind(day)
    return {each.address: each.body for each in queued(purpose="digest")[before:]}


def everyone(*roles):
    for party in ("TSO", "NOORD", "ZUID"):
        for role in roles:
            add_contact(party, role)


def about(station, digests):
    return {address for address, body in digests.items() if f"- {station}" in body}


@pytest.fixture
def station(empty):
    world.load(ONE_STATION)
    everyone("metering")


def test_the_stage_is_the_latest_that_has_begun():
    lefts = (61, 60, 31, 30, 8, 7, 0, -1, -7, -8, -14, -15)
    stages = [stage_on(DUE - timedelta(left), DUE, (60, 30, 7)) for left in lefts]
    assert stages == [None, -60, -60, -30, -30, -7, -7, 1, 1, 2, 2, 3]


def test_a_control_is_announced_at_five_stages_and_then_weekly_each_once(station):
    lefts = [left + off for left in (365, 180, 90, 30, 7, -1, -8, -15) for off in (1, 0, 0, -1)]
    told = [left for left in lefts if run(DUE - timedelta(left))]
    assert told == [365, 180, 90, 30, 7, -1, -8, -15]


def test_a_line_names_station_meter_due_date_and_reason_with_a_link_in_the_readers_language(station):
    add_contact("NOORD", "metering", name="Meting", email="meting@noord.example", language="nl")
    digests = {address: body.replace("\xa0", " ") for address, body in run(date(2028, 2, 1)).items()}
    entry, reason, link = digests["metering@noord.example"].split("\n\n")[1].splitlines()
    assert entry == "- 1 Aye · Meter control, meter M-1: due on 1 Mar 2028."
    assert "1 Mar 2013" in reason and "15 years" in reason
    assert link == "  http://127.0.0.1:8000/stations/1/"
    assert "1 mrt 2028" in digests["meting@noord.example"] and "15 jaar" in digests["meting@noord.example"]


def test_after_three_weeks_of_downtime_only_the_latest_missed_stage_is_sent(station):
    run(DUE - timedelta(31))
    (body,) = run(DUE - timedelta(31 - 25)).values()  # the stages of 30 and of 7 days have begun
    assert body.count("M-1: due") == 1
    assert run(DUE - timedelta(5)) == {}
    (body,) = run(DUE + timedelta(17)).values()  # and three weekly ones
    assert body.count("M-1: overdue") == 1
    assert run(DUE + timedelta(18)) == {}


def test_a_changed_due_date_starts_afresh_and_a_met_obligation_stops(station):
    tso, day = world.api("TSO"), date(2028, 2, 10)
    (placement,) = world.rows(tso, "meters")
    assert run(day)
    for installed_on in ("2013-03-02", "2013-03-01"):
        assert tso.patch(f"/api/v1/meters/{placement['id']}/", {"installed_on": installed_on}).status_code == 200
        assert run(day) and not run(day)
    world.load({"controls": "serial,date,kind,accredited\nM-1,2026-12-01,revision,yes"})
    assert run(DUE) == run(DUE + timedelta(1)) == {}


def test_a_new_contact_gets_the_present_stage_and_the_others_do_not_get_it_again(station):
    run(DUE)
    add_contact("NOORD", "metering", name="New", email="new@noord.example")
    assert set(run(DUE)) == {"new@noord.example"}


def test_a_plan_is_shown_and_never_hides_that_the_work_is_overdue(station, clock):
    clock.move_to(datetime(2028, 3, 2, 12, tzinfo=UTC))
    plan = {"station": "1", "kind": "meter_control", "serial": "M-1", "date": "2028-04-03"}
    assert world.api("NOORD").post("/api/v1/plans/", plan).status_code == 201
    body = run(date(2028, 3, 2))["metering@noord.example"].replace("\xa0", " ")
    assert body.startswith("PAST THEIR DATE (1)")
    assert "overdue, it was due on 1 Mar 2028" in body
    assert "Planned on 3 Apr 2028, which is after the due date." in body


@pytest.mark.parametrize(
    ("owner", "told"), [("dso", {"noord"}), ("tso", {"tso"}), ("", {"noord", "tso"})], ids=["dso", "tso", "unknown"]
)
def test_a_control_goes_to_the_owner_of_the_metering_and_once_overdue_to_both_contract_contacts(empty, owner, told):
    world.load(ONE_STATION | {"stations": f"station,dso,series,operator,metering_owner\n1,NOORD,no,dso,{owner}"})
    everyone("metering", "contract", "dispatching")
    metering = {f"metering@{party}.example" for party in told}
    assert set(run(DUE)) == metering
    assert set(run(DUE + timedelta(1))) == metering | {"contract@noord.example", "contract@tso.example"}


@pytest.mark.parametrize(("operator", "told"), [("dso", {"noord", "tso"}), ("tso", {"tso"}), ("", {"noord", "tso"})])
def test_a_series_check_goes_to_the_operator_and_the_tso_from_sixty_days_ahead(empty, operator, told):
    tables = {
        "stations": f"station,dso,series,operator,metering_owner\n1,NOORD,yes,{operator},dso",
        "meters": "station,line,serial,installed_on\n1,1,M-1,2020-03-01\n1,2,M-2,2020-03-01",
        "series_checks": "station,date,line_a,volume_a,line_b,volume_b\n1,2026-02-01,1,8000,2,8010",
    }
    world.load(ONE_STATION | tables)
    everyone("metering")
    assert run(SERIES_DUE - timedelta(61)) == {}
    assert set(run(SERIES_DUE - timedelta(60))) == {f"metering@{party}.example" for party in told}


def test_corrective_work_is_announced_at_once_and_then_thirty_and_seven_days_ahead(fleet):
    world.load({"series_checks": "station,date,line_a,volume_a,line_b,volume_b\n101,2026-12-24,1,8000,2,8200"})
    everyone("metering")
    deadline = date(2027, 3, 24)  # 90 days
    digests = {left: run(deadline - timedelta(left)) for left in (89, 88, 31, 30, 8, 7)}
    assert [left for left, own in digests.items() if "Corrective" in own.get("metering@noord.example", "")] == [
        89,
        30,
        7,
    ]


def test_a_party_without_such_a_contact_falls_back_to_its_spocs(empty):
    world.load(ONE_STATION)
    add_contact("NOORD", "metering", email="", mobile="+32470123456")
    for party, role in (("NOORD", "spoc"), ("NOORD", "engineer"), ("ZUID", "spoc")):
        world.user(party, role)
    assert about("1 Aye", run(DUE)) == {"spoc@noord.example"}


def test_a_digest_holds_nothing_of_another_dso_and_each_person_gets_one(fleet):
    everyone("metering")
    add_contact("NOORD", "contract", email="Metering@noord.example")
    assert remind(date(2040, 1, 1)) == 3
    digests = queued(purpose="digest")
    (own,) = [each.body for each in digests if each.address == "metering@noord.example"]
    assert set(re.findall(r"^- (\d+)", own, re.MULTILINE)) == {"101", "102"}
    assert own.count("meter N-3") == 1
    assert "zuid" not in own.lower()


def test_the_stages_are_settings(station, settings):
    settings.REMINDER_DAYS = settings.REMINDER_DAYS | {"control": (400,)}
    assert [left for left in (401, 400, 365, 7) if run(DUE - timedelta(left))] == [400]


@pytest.mark.parametrize(
    ("start", "hours_utc"),
    [(datetime(2028, 3, 25), [6, 5, 5]), (datetime(2028, 10, 28), [5, 6, 6])],
    ids=["spring", "autumn"],
)
def test_the_daily_run_is_at_seven_belgian_time_once_a_day_across_a_clock_change(
    empty, clock, monkeypatch, start, hours_utc
):
    runs = []
    monkeypatch.setattr("core.notifications.reminders.remind", lambda day: runs.append((day, datetime.now(UTC))))
    for step in range(3 * 48):
        clock.move_to(start.replace(tzinfo=UTC) + timedelta(minutes=30 * step), tick=False)
        remind_daily()
    days = [start + timedelta(number) for number in range(3)]
    assert runs == [(day.date(), day.replace(hour=hour, tzinfo=UTC)) for day, hour in zip(days, hours_utc, strict=True)]


def test_a_daily_run_that_was_missed_is_made_up_for_on_return(station, clock):
    remind_daily()
    clock.move_to(datetime(2027, 3, 20, 15, tzinfo=UTC))
    remind_daily()
    assert [each.address for each in queued()] == ["metering@noord.example"]


def test_a_run_for_a_future_day_leaves_that_days_reminders_to_be_sent(station, clock):
    day = DUE - timedelta(30)
    assert about("1", run(day)) == {"metering@noord.example"}
    assert run(day) == {}
    clock.move_to(datetime(day.year, day.month, day.day, 7, tzinfo=UTC))
    assert about("1", run(day)) == {"metering@noord.example"}
    assert run(day) == run(day + timedelta(1)) == {}


def test_an_upgrade_gives_back_the_reminders_that_were_used_up_early(fleet):
    party, due = world.user("NOORD").party, date(2027, 3, 31)
    sent = [(-30, date(2027, 2, 28)), (-7, date(2027, 3, 24)), (1, date(2027, 4, 1)), (2, date(2027, 4, 7))]
    with unscoped():
        for stage, day in sent:
            Reminded.objects.create(party=party, address="a", item="x", due=due, stage=stage, sent_on=day)
        import_module("core.notifications.migrations.0003_mark_early_reminders").mark_early(apps, None)
        assert dict(Reminded.objects.values_list("stage", "early")) == {-30: True, -7: False, 1: False, 2: True}
