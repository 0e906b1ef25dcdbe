from operations.models import Notice
from tests import world
from tests.operations.actions import INTERVENTION, WORKS, incident, listed, made, messages, patch, refused, step
from tests.pages import text_of


def test_a_declined_notice_waits_for_its_sender_until_the_answer_is_taken_back_or_the_notice_changes(parties):
    notice = made("TSO", "notices", WORKS)
    messages()
    assert refused(step("NOORD", "notices", notice, "decline")) == {"reason"}
    assert step("TSO", "notices", notice, "decline", reason="No").status_code == 403
    for _twice in range(2):
        declined = step("NOORD", "notices", notice, "decline", reason="Peak demand").json()
    assert (declined["status"], declined["awaits"]) == ("declined", "tso")
    (mail,) = messages()
    assert mail.subject.startswith("Declined: Major works") and "Reason: Peak demand" in mail.body
    assert "Not agreed" in text_of(world.portal("TSO").get("/"))
    assert [None, "declined"] in [each["changes"].get("answer") for each in listed("TSO", "audit")]
    back = step("NOORD", "notices", notice, "take-back").json()
    assert (back["status"], back["awaits"], back["reason"]) == ("awaiting", "dso", None)
    step("NOORD", "notices", notice, "decline", reason="Peak demand")
    assert patch("TSO", "notices", notice, starts_at="2027-01-11 10:00").json()["status"] == "awaiting"
    assert step("NOORD", "notices", notice, "decline", reason="No", version=declined["version"]).status_code == 409


def test_an_offer_within_48_hours_is_accepted_in_one_step_and_is_no_urgent_repair(parties):
    notice, dso, tso = made("TSO", "notices", INTERVENTION), world.portal("NOORD"), world.portal("TSO")
    page = f"/notices/{notice['id']}/"
    for start in ("2026-12-25 08:00", "2027-01-11 08:00"):
        assert refused(step("NOORD", "notices", notice, "offer", offered_starts_at=start)) == {"offered_starts_at"}
    assert refused(step("TSO", "notices", notice, "accept")) == {"non_field_errors"}
    shown = dso.get(f"{page}offer/").context["form"].fingerprint
    dso.post(f"{page}offer/", {"offered_starts_at": "2026-12-26T08:00", "shown": shown})
    (offered,) = listed("TSO", "notices", status="offered")
    assert offered["offered_ends_at"] == "2026-12-27T16:00:00+01:00"  # 32 hours, as it was
    assert "Accept this date" in text_of(tso.get(page)) and "Accept this date" not in text_of(dso.get(page))
    assert tso.post(f"{page}accept/", {"version": offered["version"] - 1}).status_code == 409
    tso.post(f"{page}accept/", {"version": offered["version"]})
    (row,) = listed("NOORD", "notices")
    assert (row["status"], row["starts_at"], row["urgent"]) == ("planned", "2026-12-26T08:00:00+01:00", False)
    assert "Both parties agreed" in row["warnings"][0]
    assert world.find(Notice).confirmer_id == world.user("NOORD").pk


def test_a_coupling_can_be_declined_but_has_no_other_date_and_stays_in_view(parties):
    fields = {"station": "101", "other_gos": "Noord 2", "incident": incident("NOORD", "101"), "description": "Help"}
    notice = made("NOORD", "notices", fields, kind="coupling")
    offer = step("TSO", "notices", notice, "offer", offered_starts_at="2027-01-11 08:00")
    assert "in use already" in offer.json()["non_field_errors"][0]
    messages()
    step("TSO", "notices", notice, "decline", reason="Odorant differs")
    assert {(each.medium, each.urgent) for each in messages()} == {("email", True), ("sms", True)}
    assert "Aggregated stations coupled from" in text_of(world.portal("TSO").get("/"))
