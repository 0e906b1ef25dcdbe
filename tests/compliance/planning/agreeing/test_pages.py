import re

from compliance.planning.agreeing.views import answers
from tests import world
from tests.compliance.planning.actions import OVERDUE
from tests.compliance.planning.agreeing.actions import CONTROL, forget_mails, mails
from tests.pages import text_of

PAGE = "/plans/answers/"


def as_shown(client, address=PAGE):
    """What the page sends if nothing is touched."""
    visits = client.get(address).context["page"]
    sent = {f"{x['id']}.shown": x["mark"] for x in visits}
    return sent | {f"{x['id']}.answer": x["typed"]["answer"] for x in visits}


def test_one_submit_moves_one_visit_and_accepts_the_rest_and_the_planner_accepts_on_the_same_page(desk):
    desk.plan()
    desk.plan(work=CONTROL)
    moved, client = desk.plan(work=OVERDUE), world.portal("NOORD")
    forget_mails()
    sent = as_shown(client) | {f"{moved}.answer": "offer", f"{moved}.offered_date": "2027-01-16", "counterpart": "Wout"}
    asked = client.post(PAGE, sent)
    assert "16 Jan 2027 is not a working day" in text_of(asked) and 'value="2027-01-16"' in asked.text
    assert mails() == {}
    done = client.post(PAGE, sent | {"confirmed": asked.context["question"]}, follow=True)
    assert "Visits answered: 2" in text_of(done) and "No date waits" in text_of(done)
    assert mails()["engineer@tso"].subject == "Dates that wait for your answer: 1"
    tso = world.portal("TSO")
    assert "16 Jan 2027 is a Saturday" in text_of(tso.get(PAGE)) and as_shown(tso)[f"{moved}.answer"] == ""
    assert desk.rows("plans", "date")[-1] == ("2027-01-15",)
    assert "is a Saturday" in text_of(tso.post(PAGE, as_shown(tso) | {f"{moved}.answer": "accept"}, follow=True))
    assert desk.rows("plans", "state", "date", "counterpart") == [
        *[("agreed", "2027-01-15", "Wout")] * 2,
        ("agreed", "2027-01-16", "Wout"),
    ]
    everything = f"{PAGE}?show=all"
    client.post(everything, as_shown(client, everything) | {f"{moved}.answer": "decline", "reason": "<b>No</b>"})
    assert "&lt;b&gt;No" in tso.get(PAGE).text


def test_a_page_that_is_out_of_date_saves_nothing_and_keeps_what_was_typed(desk):
    first, second, client = desk.plan(), desk.plan(work=OVERDUE), world.portal("NOORD")
    sent = as_shown(client) | {f"{second}.answer": "decline", f"{second}.reason": "No flow"}
    desk.change("TSO", first, date="2027-01-14")
    page = client.post(PAGE, sent)
    assert (page.status_code, [x["typed"]["answer"] for x in page.context["page"]]) == (409, ["", "decline"])
    assert "has changed since you opened" in text_of(page) and 'value="No flow"' in page.text
    desk.api("TSO").post(f"/api/v1/plans/{first}/withdraw/")
    assert client.post(PAGE, sent).status_code == 409
    assert desk.rows("plans", "state") == [("draft",), ("proposed",)]
    reader = world.portal("NOORD", "reader")
    assert ".answer" not in reader.get(PAGE).text and reader.post(PAGE, sent).status_code == 403
    assert "102" not in text_of(world.portal("ZUID").get(f"{PAGE}?show=all"))


def test_proposing_and_withdrawing_are_confirmed_and_take_only_what_was_shown(desk):
    ours, later = desk.plan(propose=False), desk.plan(work=OVERDUE, date="2027-03-01", propose=False)
    theirs, client = desk.plan("NOORD", CONTROL, propose=False), world.portal("TSO")

    def ticked(page):
        return {"visit": re.findall(r'name="visit" value="(.*?)"', page.text), "confirm": "1"}

    page = client.post("/plans/propose/", {"id": [ours, later, theirs]})
    assert "state or date: 1" in text_of(page) and mails() == {}
    desk.change("TSO", later, date="2027-03-02")
    assert client.post("/plans/propose/", ticked(page) | {"ids": page.context["ids"]}).status_code == 409
    january = "/plans/propose/?date_to=2027-01-31"
    assert client.post(january, ticked(client.get(january)) | {"next": "/plans/"}).url == "/plans/"
    assert desk.rows("plans", "state") == [("proposed",), ("draft",), ("draft",)]
    address = f"/plans/withdraw/?id={ours}"
    client.post(address, ticked(client.get(address)))
    assert desk.rows("plans", "id", state="proposed") == []
    assert client.get("/plans/propose/?id=x").status_code == 400


def test_a_reader_of_the_planners_party_sees_an_offer_and_the_other_party_learns_of_no_absence(desk):
    plan, who = desk.plan(), {"person": "engineer@tso.example"}
    assert desk.api("TSO").post("/api/v1/technicians/", who | {"latitude": "50", "longitude": "4"}).status_code == 201
    desk.api("TSO").post("/api/v1/absences/", who | {"from": "2027-01-15", "until": "2027-01-20"})
    assert desk.step("NOORD", plan, "accept")["warnings"] == []
    assert desk.step("NOORD", plan, "offer", offered_date="2027-01-20")["warnings"] == []
    assert 'class="doubt"' in world.portal("TSO").get(PAGE).text
    assert 'class="doubt"' not in world.portal("NOORD").get(f"{PAGE}?show=all").text
    assert "Other date offered" in text_of(world.portal("TSO", "reader").get(PAGE))


def test_a_page_has_whole_visits_and_answers_only_those(desk, monkeypatch):
    monkeypatch.setattr(answers, "PAGE_SIZE", 1)
    later = desk.plan(work=CONTROL | {"serial": "N-2"}, date="2027-01-18")
    elsewhere, visit = desk.plan(work=OVERDUE), [desk.plan(), desk.plan(work=CONTROL)]
    client, expected = world.portal("NOORD"), [visit, [elsewhere], [later]]

    def shown(query):
        return [each["ids"] for each in client.get(PAGE + query).context["page"]]

    assert [shown(f"?page={number}") for number in (1, 2, 3)] == [[each] for each in expected]
    assert shown("?rows=most") == expected
    assert "only the visits on this page: 1 of 3. Show 3 visits on one page" in text_of(client.get(PAGE))
    client.post(PAGE, as_shown(client))
    assert desk.rows("plans", "state") == [("proposed",)] * 2 + [("agreed",)] * 2
    client.post(rest := f"{PAGE}?rows=most", as_shown(client, rest))
    assert desk.rows("plans", "state") == [("agreed",)] * 4
