import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core.notifications import outbox
from tests import world
from tests.operations.actions import (
    INTERVENTION,
    WHEN,
    WORKS,
    hand_over,
    incident,
    listed,
    made,
    messages,
    patch,
    post,
    refused,
    step,
    told,
)
from tests.pages import table_rows, text_of

LEADERS = {"description": "Two lines", "tso_leader": "Nora", "dso_leader": "Wout"}


def test_works_go_to_the_other_dispatching_by_mail_with_their_tasks_and_only_once(parties):
    notice = made("TSO", "notices", INTERVENTION)
    again = post("TSO", "notices", INTERVENTION)
    assert (again.status_code, again.json()["id"]) == (200, notice["id"])
    (mail,) = messages()
    assert (mail.address, mail.urgent) == ("dispatching@noord.example", False)
    assert mail.subject == "Planned intervention · 101 Chênée · Transgas"
    assert "Tasks: Swap the modem" in mail.body and "2027, 08:00" in mail.body
    assert mail.body.endswith(f"/notices/{notice['id']}/")


def test_a_notice_whose_message_cannot_be_queued_is_not_stored(parties, monkeypatch):
    monkeypatch.setattr(outbox, "tell", lambda *_letters, **_options: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        post("TSO", "notices", INTERVENTION)
    assert listed("TSO", "notices") == []


def test_without_contacts_the_spocs_are_told_and_without_those_the_sender_is_warned(fleet):
    notice = made("TSO", "notices", INTERVENTION)
    assert notice["warnings"] == ["It is saved, but nobody at Net Noord could be told. Phone them."]
    assert (notice["told"], told()) == (False, [])
    assert "no message went out" in text_of(world.portal("TSO").get(f"/notices/{notice['id']}/"))
    world.user("NOORD", "spoc")
    assert patch("TSO", "notices", notice, ends_at="2027-01-13 16:00").json()["told"]
    assert [address for address, _subject in told()] == ["spoc@noord.example"]


def test_an_intervention_takes_48_real_hours_over_both_clock_changes(parties, clock):
    def send(start):
        return post("TSO", "notices", INTERVENTION, starts_at=start, ends_at=f"{start[:10]} 18:00")

    # The night to 28 March 2027 is an hour short, and the night to 31 October an hour long.
    clock.move_to("2027-03-26T10:00+01:00")
    assert refused(send("2027-03-28 10:59")) == {"starts_at"}
    assert send("2027-03-28 11:00").status_code == 201
    clock.move_to("2027-10-29T10:00+02:00")
    assert refused(send("2027-10-31 08:59")) == {"starts_at"}
    assert send("2027-10-31 09:00").status_code == 201


def test_a_later_intervention_is_an_urgent_repair_with_a_reason_and_an_sms(parties):
    notice = made("TSO", "notices", INTERVENTION, starts_at="2026-12-25 14:00", urgent_reason="No signal")
    assert [(each.medium, each.urgent, each.subject[:13]) for each in messages()] == [
        ("email", True, "Urgent repair"),
        ("sms", True, "Urgent repair"),
    ]
    assert refused(patch("TSO", "notices", notice, urgent_reason="")) == {"starts_at"}


def test_moving_an_intervention_forward_or_changing_its_tasks_starts_the_48_hours_anew(parties, clock):
    notice = made("TSO", "notices", INTERVENTION)
    clock.move_to("2027-01-10T08:00+01:00")
    assert refused(patch("TSO", "notices", notice, starts_at="2027-01-11 07:00")) == {"starts_at"}
    assert refused(patch("TSO", "notices", notice, description="Swap the meter too")) == {"starts_at"}
    assert patch("TSO", "notices", notice, starts_at="2027-01-11 10:00").json()["urgent"] is False
    assert patch("TSO", "notices", notice, starts_at="2027-01-10 15:00", urgent_reason="It failed").json()["urgent"]


def test_only_the_sender_changes_and_only_the_other_party_confirms_what_it_read(parties):
    notice = made("NOORD", "notices", WORKS)
    assert (notice["status"], notice["awaits"]) == ("awaiting", "tso")
    assert world.api("NOORD", "reader").post("/api/v1/notices/", WORKS).status_code == 403
    assert step("NOORD", "notices", notice, "confirm").status_code == 403
    assert patch("TSO", "notices", notice, description="Mine").status_code == 403
    assert [step("TSO", "notices", notice, name).status_code for name in ("end", "cancel")] == [403, 403]

    assert step("TSO", "notices", notice, "confirm").json()["status"] == "planned"
    changed = patch("NOORD", "notices", notice, ends_at="2027-01-14 16:00").json()
    assert (changed["status"], changed["confirmed_at"]) == ("awaiting", None)
    assert step("TSO", "notices", notice, "confirm", version=notice["version"]).status_code == 409
    assert refused(step("NOORD", "notices", notice, "end")) == {"non_field_errors"}
    for _twice in range(2):
        assert step("NOORD", "notices", notice, "cancel", remark="Frost").json()["status"] == "cancelled"
    assert refused(patch("NOORD", "notices", notice, description="After all")) == {"non_field_errors"}
    assert told() == [
        ("dispatching@tso.example", "Major works · 101 Chênée · Net Noord"),
        ("dispatching@noord.example", "Confirmed: Major works · 101 Chênée · Transgas"),
        ("dispatching@tso.example", "Changed: Major works · 101 Chênée · Net Noord"),
        ("dispatching@tso.example", "Cancelled: Major works · 101 Chênée · Net Noord"),
    ]


def test_works_on_one_station_overlap_unless_one_ends_as_the_other_starts_or_is_cancelled(parties):
    first = made("TSO", "notices", WORKS, station="102")
    assert made("TSO", "notices", WORKS)["overlaps"] == []
    later = made("NOORD", "notices", WORKS, station="102", starts_at=WHEN["ends_at"], ends_at="2027-01-20 16:00")
    assert later["overlaps"] == []
    moved = patch("NOORD", "notices", later, starts_at="2027-01-12 15:59").json()
    assert (moved["overlaps"], len(moved["warnings"])) == ([first["id"]], 1)
    step("TSO", "notices", first, "cancel")
    assert [row["overlaps"] for row in listed("NOORD", "notices")] == [[], [], []]


def test_only_the_tso_learns_that_two_dsos_works_overlap_on_a_shared_gos(parties):
    assert world.api("TSO").patch("/api/v1/stations/90201/?confirm=true", {"gos": "Noord 1"}).status_code == 200
    theirs = made("ZUID", "notices", WORKS, station="90201")
    messages()
    ours = made("NOORD", "notices", WORKS)
    assert (ours["overlaps"], ours["warnings"]) == ([], [])
    assert f"overlap with those of notice {theirs['id']}" in messages()[0].body
    assert step("TSO", "notices", ours, "confirm").json()["overlaps"] == [theirs["id"]]
    assert "overlap" not in messages()[0].body
    assert "overlap" not in text_of(world.portal("NOORD").get(f"/notices/{ours['id']}/")).lower()


def test_switching_together_needs_a_coordinator_and_a_confirmation_and_alone_it_informs(parties):
    switching = WORKS | {"kind": "switching"}
    assert refused(post("TSO", "notices", switching, both_switch=True)) == {"coordinator", "coordinator_name"}
    assert refused(post("TSO", "notices", switching, both_switch=False, coordinator="dso")) == {"coordinator"}
    together = made("TSO", "notices", switching, both_switch=True, coordinator="dso", coordinator_name="Wout")
    assert (together["awaits"], made("TSO", "notices", switching, both_switch=False)["awaits"]) == ("dso", None)
    assert len(told()) == 2


def test_a_coupling_needs_an_incident_of_that_dso_and_is_told_at_its_start_and_its_end(parties, clock):
    coupling = {"kind": "coupling", "station": "101", "other_gos": "Noord 2", "description": "Hold the pressure"}
    own, foreign = incident("NOORD", "101"), incident("ZUID", "90201")
    assert refused(post("NOORD", "notices", coupling)) == {"incident"}
    for party in ("NOORD", "TSO"):
        assert refused(post(party, "notices", coupling, incident=foreign)) == {"incident"}
    assert refused(post("NOORD", "notices", coupling, incident=own, other_gos="noord 1")) == {"other_gos"}
    notice = made("NOORD", "notices", coupling, incident=own)
    clock.move_to("2027-03-01T09:00+01:00")
    assert post("NOORD", "notices", coupling, incident=own).json()["id"] == notice["id"]
    assert [row["status"] for row in listed("TSO", "notices")] == ["in_progress"]
    assert refused(step("NOORD", "notices", notice, "end", ends_at="2026-12-24 09:00")) == {"ends_at"}
    assert step("NOORD", "notices", notice, "end").json()["ends_at"] == "2027-03-01T09:00:00+01:00"
    assert [each.subject for each in messages() if each.urgent and each.address == "+32470000000"] == [
        "Coupling of two GOS · 101 Chênée · Net Noord",
        "Back to normal: Coupling of two GOS · 101 Chênée · Net Noord",
    ]


def test_a_new_station_needs_no_row_in_the_register_but_both_leaders_and_goes_to_the_contract_contacts(parties):
    project = {"kind": "new_station", "place": "Veld"} | LEADERS
    assert refused(post("NOORD", "notices", project, tso_leader=None, dso_leader="")) == {"tso_leader", "dso_leader"}
    assert refused(post("TSO", "notices", project)) == refused(post("NOORD", "notices", project, dso="ZUID")) == {"dso"}
    assert made("NOORD", "notices", project)["awaits"] == "tso"
    assert made("TSO", "notices", LEADERS, kind="changed_station", station="102")["awaits"] == "dso"
    assert told() == [
        ("contract@tso.example", "New station · Veld · Net Noord"),
        ("contract@noord.example", "Change to a station · 102 Aye · Transgas"),
    ]


def test_a_bad_notice_is_refused_at_its_field(parties):
    for fields in ({"ends_at": WHEN["starts_at"]}, {"ends_at": "2072-01-12 16:00"}, {"station": "90201"}):
        assert refused(post("NOORD", "notices", WORKS | fields)) == fields.keys()
    assert refused(post("NOORD", "notices", WORKS, station=None, other_gos="X")) == {"station", "other_gos"}
    notice = made("NOORD", "notices", WORKS)
    for fields in ({"station": "102"}, {"kind": "switching"}, {"ends_at": None}, {"place": "Veld"}):
        assert refused(patch("NOORD", "notices", notice, **fields)) == fields.keys()


def test_a_notice_stays_with_the_dso_of_its_day(parties):
    notice = made("NOORD", "notices", WORKS)
    hand_over("101", "ZUID")
    assert listed("ZUID", "notices") == []
    assert "Major works" not in text_of(world.portal("ZUID").get("/stations/101/"))
    assert not [row for row in listed("ZUID", "audit") if row["type"].startswith("operations")]
    assert b'href="/stations/101/"' not in world.portal("NOORD").get(f"/notices/{notice['id']}/").content
    assert step("NOORD", "notices", notice, "cancel").status_code == 200


def test_a_notice_neither_waits_for_the_register_nor_assesses_its_station(parties, monkeypatch):
    client, locks = world.api("TSO"), []
    monkeypatch.setattr("core.writing.advisory_lock", locks.append)
    with CaptureQueriesContext(connection) as queries:
        assert client.post("/api/v1/notices/", WORKS).status_code == 201
    assert (locks, [each for each in queries if "compliance_obligation" in each["sql"]]) == ([], [])


def test_in_the_portal_a_notice_is_sent_confirmed_and_ended_and_its_text_stays_text(parties):
    dso, tso = world.portal("NOORD"), world.portal("TSO")
    assert "?station=101&amp;kind=auxiliary_feed" in dso.get("/notices/new/?station=101").content.decode()
    form = {"station": "101", "description": "<b>Feed</b>"}
    page = dso.post("/notices/new/?kind=auxiliary_feed", form)["Location"]
    assert dso.post("/notices/new/?kind=auxiliary_feed", form)["Location"] == page
    assert b"&lt;b&gt;Feed" in tso.get(page).content
    assert table_rows(tso.get("/stations/101/"), "Notices and visits")[0][0] == "Auxiliary feed"
    assert tso.post(f"{page}confirm/", {"version": "7"}).status_code == 409
    assert "Confirmed by Tso engineer" in text_of(tso.post(f"{page}confirm/", {"version": "1"}, follow=True))
    dso.post(f"{page}end/")
    assert [row[:2] for row in table_rows(tso.get("/notices/?status=ended"))] == [["Auxiliary feed", "Ended"]]
    assert "Notices and visits" not in text_of(tso.get("/stations/101/"))


def test_the_status_follows_the_clock_within_one_day(parties, clock):
    made("TSO", "notices", INTERVENTION, ends_at="2027-01-11 16:00")
    for time, status in (("07:59", "planned"), ("08:00", "in_progress"), ("16:00", "ended")):
        clock.move_to(f"2027-01-11T{time}+01:00")
        assert [row["status"] for row in listed("TSO", "notices")] == [status]
