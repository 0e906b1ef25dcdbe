import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import User
from compliance.models import Obligation
from compliance.planning.models import Plan
from core.scope import unscoped
from tests import world
from tests.compliance.planning.actions import OF_ZUID, OVERDUE, SERIES_CHECK, plan, plans, post
from tests.pages import links, table_rows, text_of

PERSON = "Noord engineer (Net Noord)"
FORM = "/stations/101/plan/?kind=series_check"


def submit(client, target=FORM, **values):
    form = client.get(target).context["form"]
    return client.post(target, form.initial | {"shown": form.fingerprint} | values, follow=True)


def due_row(party="NOORD", role="engineer", **query):
    return table_rows(world.portal(party, role).get("/due/", {"kind": "series_check", "q": "101"} | query))[0]


def test_planning_from_the_due_list_returns_to_it_and_shows_date_and_person(fleet):
    client = world.portal("NOORD")
    (form,) = (each for each in links(client.get("/due/?kind=series_check")) if "/plan/" in each)
    page = submit(client, form, date="2027-01-15")
    assert page.redirect_chain == [("/due/?kind=series_check", 302)]
    assert table_rows(page)[0][-1] == f"15 Jan 2027 Proposed {PERSON}"
    export = client.get("/due/?kind=series_check&export=csv").content.decode()
    assert export.strip().endswith(f"2027-01-15,{PERSON},Proposed")


def test_only_a_date_after_the_due_date_is_warned_of(fleet):
    client = world.portal("NOORD")
    assert "after its due date" not in text_of(submit(client, date="2027-02-01"))
    assert "planned after its due date, 1 Feb 2027" in text_of(submit(client, date="2027-02-02"))
    assert due_row()[-1] == f"2 Feb 2027 Proposed Too late {PERSON}"
    assert plans()[0]["after_due"] is True


def test_a_plan_does_not_hide_that_work_is_overdue(fleet, clock):
    plan("NOORD")
    clock.move_to("2027-02-02")
    assert (due_row()[1], due_row()[-1]) == ("Overdue", f"15 Jan 2027 Date passed {PERSON}")
    assert plans()[0]["status"] == "overdue"


def test_a_plan_is_for_one_meter_of_its_station(fleet):
    plan("NOORD", {"station": "101", "kind": "meter_control", "serial": "n-2"})
    rows = table_rows(world.portal("NOORD").get("/due/", {"kind": "meter_control", "q": "101"}))
    assert {row[5]: row[-1] for row in rows} == {"N-1": "Plan", "N-2": f"15 Jan 2027 {PERSON}"}
    assert [(row["serial"], row["due"]) for row in plans()] == [("N-2", "2045-03-01")]


def test_a_plan_outlives_a_reassessment_and_an_earlier_due_date(fleet):
    plan("NOORD", {"station": "101", "kind": "meter_control", "serial": "N-1"})
    world.load({"controls": "serial,date,kind\nN-1,2020-01-01,recalibration"})
    assert [row["due"] for row in plans()] == ["2030-01-01"]


def test_a_plan_ends_when_the_work_is_done_and_the_next_can_be_planned(fleet):
    first = plan("NOORD")
    world.load({"series_checks": "station,date,verdict\n101,2026-12-20,pass"})
    assert (plans(), due_row()[-1], world.api("NOORD").get(first).status_code) == ([], "Plan", 404)
    plan("NOORD", date="2027-12-01")
    assert [(row["date"], row["due"]) for row in plans()] == [("2027-12-01", "2027-12-20")]


def test_a_plan_ends_with_its_obligation(fleet):
    plan("NOORD")
    assert world.api("TSO").patch("/api/v1/stations/101/", {"closed_on": "2026-12-24"}).status_code == 200
    assert plans() == []


def test_planning_is_audited_and_assesses_nothing(fleet):
    with unscoped():
        before = set(Obligation.objects.values_list("id", flat=True))
        plan("NOORD", OVERDUE)
        assert set(Obligation.objects.values_list("id", flat=True)) == before
    entry = next(each for each in world.rows(world.api("NOORD"), "audit") if each["type"] == "planning.plan")
    assert (entry["action"], entry["changes"]["date"]) == ("create", [None, "2027-01-15"])
    assert world.portal("NOORD").get("/audit/").status_code == 200


@pytest.mark.parametrize(
    ("fields", "at"),
    [
        ({"date": "2026-12-24"}, "date"),
        ({"date": "9999-01-01"}, "date"),
        ({"assignee": "engineer@tso.example"}, "assignee"),
        ({"assignee": "reader@noord.example"}, "assignee"),
        ({"station": "102"}, "kind"),
        ({"station": "90201"}, "station"),
        ({"serial": "N-1"}, "serial"),
        ({"kind": "meter_control"}, "serial"),
        ({"kind": "meter_control", "serial": "N-3"}, "kind"),
        ({"note": "x" * 501}, "note"),
    ],
)
def test_a_bad_plan_is_refused_at_its_field(fleet, fields, at):
    world.user("TSO")
    with unscoped():
        User.objects.filter(pk=world.user("NOORD", "reader").pk).update(is_active=False)
    response = post("NOORD", **fields)
    assert (response.status_code, list(response.json()), plans()) == (400, [at], [])


@pytest.mark.parametrize("work", [SERIES_CHECK, OVERDUE])
def test_work_has_one_plan(fleet, work):
    plan("NOORD", work)
    assert post("NOORD", work, "2027-01-20").status_code == 400
    assert [row["date"] for row in plans()] == ["2027-01-15"]


def test_a_form_is_refused_if_a_colleague_planned_the_work_meanwhile(fleet):
    client = world.portal("NOORD", "spoc")
    form = client.get(FORM).context["form"]
    plan("NOORD")
    assert client.post(FORM, form.initial | {"shown": form.fingerprint, "date": "2027-01-20"}).status_code == 409


def test_a_change_keeps_the_person_and_cannot_move_the_plan_to_other_work(fleet):
    target, client = plan("NOORD", assignee=world.user("NOORD", "spoc").email), world.api("NOORD")
    assert client.patch(target, {"date": "2027-01-18"}).json()["person"] == "Noord spoc (Net Noord)"
    assert client.patch(target, {"kind": "station_control"}).status_code == 400
    assert (plans("NOORD", mine="yes"), len(plans("NOORD"))) == ([], 1)


def test_a_reader_sees_plans_but_makes_none(fleet):
    plan("NOORD")
    client = world.portal("NOORD", "reader")
    assert due_row(role="reader")[-1] == f"15 Jan 2027 {PERSON}"
    assert not [each for each in links(client.get("/due/")) if "/plan/" in each]
    assert client.get(FORM).status_code == 403


def test_a_dso_leaves_the_tsos_plan_alone(fleet):
    target, client = plan("TSO"), world.api("NOORD")
    assert client.patch(target, {"assignee": "engineer@noord.example"}).status_code == 403
    assert client.delete(target).status_code == 403
    assert not [each for each in links(world.portal("NOORD").get("/plans/")) if "/plan/" in each]


def test_the_tso_can_take_over_a_dsos_plan_and_is_told_so(fleet):
    plan("NOORD")
    client = world.portal("TSO")
    assert "planned for Noord engineer (Net Noord): saving takes it over" in text_of(client.get(FORM))
    submit(client)
    assert plans()[0]["person"] == "Tso engineer (Transgas)"


def test_deleting_a_plan_leaves_the_work_due(fleet):
    plan("NOORD")
    world.portal("NOORD").post(f"/plans/{world.find(Plan).pk}/delete/")
    assert (plans(), due_row()[-1]) == ([], "Plan")


def test_a_stations_next_dso_learns_neither_the_person_nor_the_note(fleet):
    target = plan("ZUID", OF_ZUID, note="Call Pieter")
    assert (plans("NOORD"), world.api("NOORD").get(target).status_code) == ([], 404)
    world.load({"changes": "station,from,dso\n90201,2026-12-25,NOORD"})
    client, form = world.portal("NOORD"), "/stations/90201/plan/?kind=series_check"
    assert [(row["person"], row["note"]) for row in plans("NOORD")] == [("Another DSO", None)]
    seen = [text_of(client.get(page)) for page in ("/plans/", "/due/", form)]
    assert world.api("NOORD").patch(target, {"assignee": "engineer@noord.example"}).json()["note"] is None
    seen.append(text_of(client.get("/audit/")))
    assert [text for text in seen if "Pieter" in text or "Zuid engineer" in text] == []


@pytest.mark.parametrize("query", ["kind=x%00", "kind=meter_control&meter=" + "9" * 30, "kind=corrective"])
def test_the_form_for_work_that_is_not_due_is_a_404(fleet, query):
    assert world.portal("TSO").get(f"/stations/101/plan/?{query}").status_code == 404


def test_the_due_list_reads_plans_in_one_query_and_not_for_another_day(fleet):
    plan("NOORD")
    plan("NOORD", OVERDUE)
    client = world.portal("TSO")
    for query, expected in (({}, 1), ({"as_of": "2027-01-01"}, 0)):
        with CaptureQueriesContext(connection) as queries:
            assert client.get("/due/", query).status_code == 200
        assert sum("planning_plan" in each["sql"] for each in queries) == expected


def test_the_list_sorts_by_each_header_exports_and_keeps_a_note_as_text(fleet):
    plan("NOORD", note="<b>key</b>")
    plan("TSO", OVERDUE)
    client = world.portal("TSO")
    page = client.get("/plans/")
    assert b"&lt;b&gt;key" in page.content
    assert {len(table_rows(client.get(f"/plans/{each}"))) for each in links(page) if each.startswith("?sort=")} == {2}
    assert len(client.get("/plans/?export=csv&status=overdue").content.splitlines()) == 2
