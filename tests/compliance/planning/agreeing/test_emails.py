from compliance.planning.agreeing.queries import plans_by_id
from compliance.planning.agreeing.services import propose_plan
from core.notifications.transports.mail import compose
from core.scope import acting_as
from core.writing import commit
from tests import world
from tests.compliance.planning.actions import OF_ZUID, OVERDUE, SERIES_CHECK
from tests.compliance.planning.agreeing.actions import CONTROL, calendar, calendars, event, mails
from tests.contacts.sample_rows import add_contact


def test_a_batch_with_its_follow_ups_is_one_mail_each_with_only_their_stations_and_in_their_language(desk, monkeypatch):
    add_contact("ZUID", "metering", name="Els", email="nl@zuid.example", language="nl")
    ids = [desk.plan(work=work, propose=False) for work in (SERIES_CHECK, CONTROL, OVERDUE, OF_ZUID)]

    def propose_in_turn(batch):
        for plan in plans_by_id(ids).values():
            batch.follow_up(propose_plan, plan, {})

    with acting_as(world.user("TSO").viewer()):
        commit(propose_in_turn)
    told = mails()
    assert set(told) == {"metering@tso", "engineer@tso", "metering@noord", "metering@zuid", "nl@zuid"}
    asked = told["metering@noord"]
    assert asked.subject == "Dates that wait for your answer: 2"
    assert [(method, len(events)) for method, events in calendars(asked)] == [("REQUEST", 1)] * 2
    assert compose(asked).attachments[1].filename == "2-2027-01-15-102-aye-meter-control-meter.ics"
    monkeypatch.setattr("core.notifications.invitations.MOST_INVITATIONS", 1)
    method, events = calendar(asked)
    assert method == "PUBLISH"
    assert [str(each["summary"]) for each in events] == [
        "101 Chênée · Series check; Meter control, meter N-1",
        "102 Aye · Meter control, meter N-3",
    ]
    assert all("organizer" in each and "attendee" not in each for each in events)
    assert "90201" not in told["metering@noord"].body and "Chênée" not in told["metering@zuid"].body
    assert "Serieschakeling" in told["nl@zuid"].body

    answers = [{"id": pk, "answer": "accept", "date": "2027-01-15"} for pk in ids[:3]]
    desk.api("NOORD").post("/api/v1/plans/answer/", {"answers": answers})
    told = mails()
    assert {each.partition("@")[2] for each in told} == {"tso", "noord"}
    for dispatching in (told["dispatching@tso"], told["dispatching@noord"]):
        assert (dispatching.body.count("a planned intervention"), dispatching.events) == (2, "")


def test_an_invitation_keeps_its_uid_while_its_sequence_rises_and_a_retry_is_the_same(desk, clock):
    plan = desk.plan(note="a;b\nEND:VEVENT")
    first = mails()["metering@noord"]
    before = calendar(first)[1][0]
    assert before["attendee"] == "mailto:metering@noord.example" and "a;b\nEND:VEVENT" in str(before["description"])
    seen = [event(first)]
    for act in (
        lambda: desk.step("NOORD", plan, "accept"),
        lambda: desk.change("TSO", plan, date="2027-01-18"),
        lambda: desk.api("TSO").post(f"/api/v1/plans/{plan}/withdraw/"),
    ):
        act()
        seen.append(event(mails()["metering@noord"]))
    assert [each[:4] for each in seen] == [
        ("REQUEST", "TENTATIVE", "2027-01-15", 0),
        ("REQUEST", "CONFIRMED", "2027-01-15", 1),
        ("REQUEST", "TENTATIVE", "2027-01-18", 2),
        ("CANCEL", "CANCELLED", "2027-01-18", 3),
    ]
    assert len({each[4] for each in seen}) == 1
    clock.move_to("2026-12-26 12:00Z")
    assert calendar(first)[1][0].to_ical() == before.to_ical()


def test_the_planner_is_warned_if_nobody_can_be_asked(fleet):
    plan = SERIES_CHECK | {"date": "2027-01-15", "propose": True}
    warnings = world.api("TSO").post("/api/v1/plans/", plan).json()["warnings"]
    assert warnings == ["It is saved, but nobody at Net Noord could be told. Phone them."]
