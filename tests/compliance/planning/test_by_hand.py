"""Warnings, the due list's tick boxes, and lists posted to the API."""

import re
from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.helpdesk.models import ClosingDay
from compliance.planning.day_load import day_load
from compliance.planning.solver.problem import Place, Rules
from core.ui import listing
from stations.models import Station
from tests import world
from tests.compliance.planning.actions import OF_ZUID, OVERDUE, SERIES_CHECK, plan, plans, post
from tests.compliance.planning.board.scene import set_scene
from tests.pages import links, table_rows, text_of


def ticks(page):
    return re.findall(r'form="ticked" name="id" value="([^"]+)"', page.content.decode())


def send(client, target, **values):
    form = client.get(target).context["form"]
    return client.post(target, form.initial | {"shown": form.fingerprint} | values)


def test_a_day_counts_the_travel_that_is_known():
    base, north = Place(50, 4), Place(50.5, 4)
    load = day_load(base, [None, north], 395, Rules())
    assert (load.order, round(load.km), load.minutes, load.complete, load.overfull) == ((1, 0), 145, 540, False, False)
    assert day_load(base, [north], 396, Rules()).overfull
    assert day_load(None, [north], 180, Rules()) == ((0,), None, 180, False, False)


def test_a_plan_is_stored_and_warned_of_a_day_that_does_not_suit(fleet):
    set_scene()
    ClosingDay._base_manager.create(date=date(2027, 1, 4))
    Station._base_manager.filter(code="101").update(check_months="Jan-Mar")
    target, client = plan("TSO", date="2027-01-12"), world.api("TSO")
    expected = {
        "2026-12-28": ["2026-12-28 is outside the check months of station 101."],
        "2027-01-01": ["2027-01-01 is a public holiday."],
        "2027-01-04": ["2027-01-04 is a closing day."],
        "2027-01-09": ["2027-01-09 is a Saturday."],
        "2027-01-13": ["Tso engineer is away on 2027-01-13."],
        "2027-01-14": [],
    }
    assert {day: client.patch(target, {"date": day}).json()["warnings"] for day in expected} == expected
    # Six hours of work, and 72.3 + 73.6 + 103.5 km.
    response = post("TSO", OVERDUE, "2027-01-14")
    assert response.status_code == 201
    assert (
        response.json()["warnings"][1] == "Tso engineer has 10.2 hours of work and travel on 2027-01-14. A day has 9."
    )


def test_the_form_warns_before_and_after_saving_and_proposes_unless_told_not_to(fleet):
    client, form = world.portal("TSO"), "/stations/101/plan/?kind=series_check"
    values = {"date": "2027-01-10", "assignee": "engineer@tso.example"}
    assert "is a Sunday" in text_of(client.post(form, values, headers={"X-Preview": "1"}))
    assert plans() == []
    assert "is a Sunday" in text_of(client.get(send(client, form, date="2027-01-10", pinned="on")["Location"]))
    send(client, f"{form}&ahead=1", date="2027-12-01", propose="")
    assert [(row["ahead"], row["state"], row["pinned"]) for row in plans()] == [
        (0, "proposed", True),
        (1, "draft", False),
    ]
    send(client, f"{form}&ahead=1", date="2027-12-02")
    assert [row["date"] for row in plans()] == ["2027-01-10", "2027-12-02"]
    assert client.get(f"{form}&ahead=4").status_code == 404


def test_ticked_work_is_planned_at_once_or_not_at_all(fleet):
    client, other = world.portal("TSO"), world.user("TSO", "spoc").email
    first, second, later = keys = ticks(client.get("/due/?kind=series_check&later_until=2028-03-01"))
    target = "/plans/add/?" + "&".join(f"id={each}" for each in keys)
    refused = send(client, target, date="2027-01-10")
    assert (list(refused.context["form"].errors), plans()) == ([f"{later}.date"], [])
    values = {"date": "2027-01-10", f"{later}.date": "2027-12-01", f"{second}.assignee": other, "propose": ""}
    warned = send(client, target, **values)
    assert ("Chênée, Zuidstad: 10 Jan 2027 is a Sunday" in text_of(warned), plans()) == (True, [])
    send(client, target, **values, seen=warned.context["preview"].mark)
    assert [(row["station"], row["date"], row["due"], row["person"][:8]) for row in plans()] == [
        ("101", "2027-01-10", "2027-02-01", "Tso engi"),
        ("90201", "2027-01-10", "2027-06-01", "Tso spoc"),
        ("101", "2027-12-01", "2028-01-10", "Tso engi"),
    ]
    assert ticks(client.get("/due/?kind=series_check")) == ticks(world.portal("TSO", "reader").get("/due/")) == []
    assert client.get(f"/plans/add/?id={first}&id=x").status_code == 302


def test_all_rows_that_match_are_ticked_past_the_page(fleet, monkeypatch):
    monkeypatch.setattr(listing, "PAGE_SIZE", 2)
    client = world.portal("TSO")
    page = client.get("/due/?kind=meter_control")
    assert (len(ticks(page)), "Tick all 5 rows" in text_of(page), b" checked>" in page.content) == (2, True, False)
    page = client.get("/due/" + next(each for each in links(page) if "ticked=all" in each))
    assert (len(ticks(page)), page.content.count(b" checked>")) == (5, 5)
    assert b'name="next" value="/due/?kind=meter_control"' in page.content
    monkeypatch.setattr(listing, "MOST_TICKS", 3)
    assert "Tick the first 3 rows" in text_of(client.get("/due/?kind=meter_control"))
    assert client.get("/plans/add/?" + "id=1&" * 201).status_code == 400


def test_ticked_work_that_was_done_meanwhile_is_not_planned_for_next_year(fleet):
    client = world.portal("NOORD")
    target = "/plans/add/?id=" + ticks(client.get("/due/?kind=series_check"))[0]
    form = client.get(target).context["form"]
    world.load({"series_checks": "station,date,verdict\n101,2026-12-20,pass"})
    response = client.post(target, form.initial | {"shown": form.fingerprint, "date": "2027-01-12"})
    assert (response.status_code, plans()) == (409, [])


def test_the_export_of_plans_has_its_newer_columns_last(fleet):
    header = world.portal("TSO").get("/plans/?export=csv").content.decode("utf-8-sig").splitlines()[0].split(",")
    assert header[:3] == ["Planned on", "Person", "Station"]
    assert header[-4:] == ["Remark", "Agreement on the date", "Pinned", "Checks before this one"]


def test_a_dso_cannot_tick_another_dsos_work(fleet):
    (key,) = ticks(world.portal("ZUID").get("/due/?kind=series_check"))
    assert world.portal("NOORD").get(f"/plans/add/?id={key}").status_code == 302


def test_the_due_list_and_the_api_filter_on_having_a_plan(fleet):
    plan("TSO", {"station": "101", "kind": "meter_control", "serial": "N-2"})  # the station has N-1 too
    plan("TSO", date="2027-12-01", ahead=1)
    client, program = world.portal("TSO"), world.api("TSO")
    everything = len(table_rows(client.get("/due/")))
    assert [row[5:7] for row in table_rows(client.get("/due/?planned=yes"))] == [["Meter control", "N-2"]]
    assert len(table_rows(client.get("/due/?planned=no"))) == everything - 1
    assert len(table_rows(client.get("/due/?planned=yes&later_until=2028-12-31"))) == 2
    assert [row["serial"] for row in world.rows(program, "obligations", planned="yes")] == ["N-2"]
    assert len(world.rows(program, "obligations", planned="no")) == everything - 1
    assert program.get("/api/v1/obligations/?planned=no&as_of=2027-01-01").status_code == 400


def test_ticked_plans_are_deleted_unless_one_has_changed_or_is_the_tsos(fleet):
    target = plan("NOORD")
    plan("TSO", OVERDUE)
    client, everything = world.portal("NOORD"), "&".join(f"id={row['id']}" for row in plans())
    (own,) = ticks(client.get("/plans/"))
    assert send(client, f"/plans/delete/?{everything}").status_code == 403
    assert client.post(f"/plans/pin/?{everything}").status_code == 403
    shown = client.get(f"/plans/delete/?id={own}").context["form"].fingerprint
    world.api("NOORD").patch(target, {"date": "2027-01-18"})
    assert client.post(f"/plans/delete/?id={own}", {"shown": shown}).status_code == 409
    assert send(client, f"/plans/delete/?id={own}").status_code == 302
    assert [(row["serial"], row["pinned"]) for row in plans()] == [("N-3", False)]


def test_a_posted_list_is_stored_whole_or_not_at_all_and_once(fleet):
    def send_list(items, **headers):
        return client.post("/api/v1/plans/", items, format="json", headers=headers)

    client, later = world.api("TSO"), SERIES_CHECK | {"date": "2027-12-01", "ahead": 1}
    good = [later, SERIES_CHECK | {"date": "2027-01-10"}, OF_ZUID | {"date": "2027-05-03"}]
    assert list(send_list([*good, OVERDUE, 7, None]).json()) == ["3.date", "4", "5"]
    assert list(send_list([*good, good[1], OVERDUE | {"date": "2020-01-01"}]).json()) == ["3", "4.date"]
    assert [send_list(items).status_code for items in ([], [{}] * 1001)] == [400, 400]
    assert plans() == []
    first, again = (send_list(good, **{"Idempotency-Key": "one"}) for _ in range(2))
    assert (first.status_code, again.json()) == (201, first.json())
    assert [(row["due"], row["warnings"]) for row in first.json()] == [
        ("2028-01-10", []),
        ("2027-02-01", ["2027-01-10 is a Sunday."]),
        ("2027-06-01", []),
    ]


def test_a_long_list_takes_no_query_for_each_plan(empty):
    lines = "".join(f"\n{n},Net,yes,{line},M{n}-{line},2026-06-01" for n in range(1, 51) for line in (1, 2))
    world.load({"list": "station,dso,series,line,serial,installed_on" + lines})
    client, counts = world.api("TSO"), []
    client.get("/api/v1/plans/")
    for codes in (range(1, 21), range(21, 51)):
        items = [{"station": str(code), "kind": "series_check", "date": "2027-05-03"} for code in codes]
        with CaptureQueriesContext(connection) as queries:
            assert client.post("/api/v1/plans/", items, format="json").status_code == 201
        counts.append(len(queries))
    assert counts[1] <= counts[0] + 1  # finished plans are looked for only if there are plans
