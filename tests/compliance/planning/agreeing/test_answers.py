from tests import world
from tests.compliance.planning.actions import OF_ZUID, OVERDUE, post
from tests.compliance.planning.agreeing.actions import CONTROL, forget_mails, mails
from tests.compliance.planning.test_feed import events, link
from tests.pages import text_of

STANDING = ("state", "awaits", "date", "offered_date")


def standing(row):
    return tuple(row[name] for name in STANDING)


def test_a_draft_mails_nobody_and_only_the_planners_party_proposes_and_only_the_other_answers(desk):
    plan = desk.plan(propose=False)
    assert (desk.rows("plans", "state", party="NOORD"), mails()) == ([("draft",)], {})
    assert [desk.send("NOORD", plan, step).status_code for step in ("propose", "withdraw", "accept")] == [403, 403, 409]
    assert standing(desk.step("TSO", plan, "propose")) == ("proposed", "dso", "2027-01-15", None)
    forget_mails()
    desk.step("TSO", plan, "propose")
    assert mails() == {}
    assert [desk.send(party, plan, "accept").status_code for party in ("TSO", "ZUID")] == [403, 404]
    assert world.api("NOORD", "reader").post(f"/api/v1/plans/{plan}/accept/", {"date": "2027-01-15"}).status_code == 403
    assert desk.step("NOORD", plan, "accept")["counterpart"] == "Noord engineer"
    entries = world.rows(desk.api("NOORD"), "audit")
    assert ["proposed", "agreed"] in [each["changes"].get("state") for each in entries]


def test_an_offer_is_accepted_countered_or_taken_back_and_a_stale_answer_is_refused(desk):
    plan = desk.plan()
    offer = desk.step("NOORD", plan, "offer", offered_date="2027-01-20", counterpart="Wout Maes")
    assert standing(offer) == ("proposed", "tso", "2027-01-15", "2027-01-20")
    assert desk.send("TSO", plan, "accept", "2027-01-19").status_code == 409
    assert standing(desk.step("TSO", plan, "accept", "2027-01-20")) == ("agreed", None, "2027-01-20", None)
    assert desk.rows("notices", "status", "starts_at") == [("planned", "2027-01-20T08:00:00+01:00")]
    assert standing(desk.step("TSO", plan, "take-back", "2027-01-20")) == standing(offer)
    kept = desk.step("TSO", plan, "decline", "2027-01-20", reason="No crew")
    assert standing(kept) == ("proposed", "dso", "2027-01-15", None)
    desk.step("TSO", plan, "offer", offered_date="2027-01-21")
    assert desk.send("NOORD", plan, "accept").status_code == 409
    assert standing(desk.step("NOORD", plan, "accept", "2027-01-21")) == ("agreed", None, "2027-01-21", None)
    assert desk.rows("notices", "status", "starts_at") == [("planned", "2027-01-21T08:00:00+01:00")]


def test_an_offered_date_is_checked(desk):
    plan = desk.plan()
    said = {
        "2026-12-24": "has passed",
        "2027-01-15": "is the planned date",
        "2027-01-16": "not a working day",  # a Saturday
        "2027-02-02": "after the due date, 2027-02-01",
    }
    for day, text in said.items():
        assert text in desk.send("NOORD", plan, "offer", offered_date=day).json()["offered_date"][0]
    assert desk.step("NOORD", plan, "offer", query="?confirm=true", offered_date="2027-02-02")["awaits"] == "tso"


def test_a_dso_can_be_the_planner_and_a_declined_plan_that_moves_is_a_draft(desk):
    plan = desk.plan("NOORD")
    assert list(desk.send("TSO", plan, "decline").json()) == ["reason"]
    forget_mails()
    assert standing(desk.step("TSO", plan, "decline", reason="No flow"))[:2] == ("declined", "dso")
    assert "Transgas declines this date.\n  Reason: No flow" in mails()["engineer@noord"].body
    assert standing(desk.step("TSO", plan, "take-back"))[:2] == ("proposed", "tso")
    desk.step("TSO", plan, "decline", reason="No flow")
    forget_mails()
    moved = desk.change("NOORD", plan, date="2027-01-18")
    assert (moved["state"], moved["reason"], mails()) == ("draft", None, {})


def test_many_answers_are_stored_all_or_none(desk):
    ids = [desk.plan(work=work, propose=False) for work in (CONTROL, OVERDUE)]
    desk.plan(work=OF_ZUID, date="2027-05-03", propose=False)
    period = {"date_from": "2027-01-01", "date_to": "2027-01-31"}
    assert desk.api("TSO").post("/api/v1/plans/propose/", period).json()["changed"] == 2
    accept, decline = (
        {"id": pk, "date": "2027-01-15", "answer": x} for pk, x in zip(ids, ("accept", "decline"), strict=True)
    )

    def answer(party, *answers):
        return desk.api(party).post("/api/v1/plans/answer/", {"answers": answers}).json()

    assert list(answer("NOORD", accept, decline)) == ["answers.1.reason"]
    assert list(answer("ZUID", accept)) == ["answers.0"]
    assert desk.rows("plans", "state") == [("proposed",), ("proposed",), ("draft",)]
    assert answer("NOORD", accept, decline | {"reason": "No"})["changed"] == 2
    assert desk.rows("plans", "id", state="agreed") == [(ids[0],)]
    assert desk.api("TSO").post("/api/v1/plans/withdraw/", {"ids": ids}).json()["changed"] == 2
    assert desk.rows("notices", "status") == [("cancelled",)]


def test_the_state_shows_on_the_dashboard_the_due_list_and_the_feed(desk):
    plan, client, address = desk.plan(), world.portal("NOORD"), link(content="mine")
    line = "Dates that wait for your answer: 1"
    assert line in text_of(client.get("/")) and line not in text_of(world.portal("TSO").get("/"))
    assert "15 Jan 2027 Proposed" in text_of(client.get("/due/"))
    assert ([str(x["status"]) for x in events(link("TSO"))], events(address)) == (["TENTATIVE"], [])
    desk.step("NOORD", plan, "accept")
    assert [str(each["status"]) for each in events(address)] == ["CONFIRMED"]
    assert line not in text_of(client.get("/"))


def test_a_later_check_can_be_offered_for_up_to_half_a_year_before_its_due_date(desk):
    # The next check is due on 1 February 2027, so the one after it on 1 February 2028. 183 days before is 2 August.
    later = post("TSO", date="2028-01-20", ahead=1, propose=True).json()["id"]
    refused = desk.send("NOORD", later, "offer", date="2028-01-20", offered_date="2027-07-30")
    assert "Choose 2027-08-02 or a later day" in refused.json()["offered_date"][0]
    assert desk.step("NOORD", later, "offer", date="2028-01-20", offered_date="2027-08-02")["awaits"] == "tso"
