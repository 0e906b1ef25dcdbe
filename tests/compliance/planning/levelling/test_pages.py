"""Levelling on the database, at the assumed 7,500 for a revision.

NOORD bears station 102's overdue revision in 2026, and in 2030 station 101's station control on 1 March, for meter
N-1. The fixture adds station 103, whose meter is due on 1 February 2030. The TSO bears what is due at ZUID.
"""

import html
import re
from decimal import Decimal
from urllib.parse import urlencode

import pytest

from compliance.planning.forecast.rounding import step_dividing
from compliance.planning.levelling import cells, effort, queries
from tests import world
from tests.compliance.planning.actions import plan, plans
from tests.pages import links, table_rows, text_of

PAGE, DRAFTS, API = "/forecast/levelling/", "/forecast/levelling/plans/", "/api/v1/levelling/"


@pytest.fixture
def peak(fleet):
    world.load(
        {
            "stations": "station,name,dso,series,operator,metering_owner\n103,Bure,NOORD,no,dso,dso",
            "meters": "station,line,serial,installed_on\n103,1,N-4,2015-02-01",
        }
    )


def ticked(page):
    values = re.findall(r'form="ticked" name="id" value="([^"]+)"', page.text)
    return f"{DRAFTS}?{urlencode({'id': list(map(html.unescape, values))}, doseq=True)}"


def test_the_page_shows_the_moves_their_cost_and_the_years_before_and_after(peak):
    client = world.portal("NOORD", "reader")
    assert f"{PAGE}" in links(client.get("/forecast/"))
    assert "?payer=dso&years=10&reach=5&budget=7500" in links(client.get(PAGE))
    page = client.get(PAGE, {"budget": "7500"})
    assert table_rows(page, "Moves") == [["14 Dec 2029", "103", "Bure", "N-4", "Meter control", "1 Feb 2030", "49"]]
    assert table_rows(page, "Per year")[3:5] == [
        ["2029", "0", "1", "0", "7,500"],
        ["2030", "2", "1", "15,000", "7,500"],
    ]
    assert "Years of term lost 0.1 Worth about 100 euro." in text_of(page)
    assert "Every year stays within the limit." in text_of(page)
    assert "zuid" not in text_of(page).lower() and "checkbox" not in page.text
    assert "Nothing matches" in text_of(client.get(PAGE, {"budget": "7500", "q": "chenee", "year": "2029"}))
    assert "67.08" in client.get(PAGE, {"budget": "7500", "export": "csv"}).text  # 7,500 x 49 days / 15 years
    assert len(client.get(PAGE, {"budget": "7500", "table": "years", "export": "csv"}).text.splitlines()) == 1 + 11
    over = table_rows(client.get(PAGE, {"budget": "7499"}), "Years that stay over")
    assert [row[:2] for row in over] == [["2026", "1"], ["2030", "7,501"]]


def test_the_api_levels_for_a_payer_and_a_dso_and_counts_this_years_work(peak):
    def years(party, **asked):
        answer = world.api(party, "reader").post(API, asked).json()
        return {row["year"]: (row["revisions_after"], row["cost_after"]) for row in answer["years"]}

    assert world.api("NOORD").post(API, {"capacity": 1}).json()["moves"] == [
        {"station": "103", "dso": "NOORD", "serial": "N-4", "kind": "meter_control", "plan_kind": "meter_control"}
        | {"due": "2030-02-01", "date": "2029-12-14", "days_lost": 49, "value_lost": "67.08"}
    ]
    assert [years("TSO", payer=payer)[2026] for payer in (None, "dso", "both")] == [
        *[(2, "7500.00")] * 2,
        (2, "15000.00"),
    ]
    assert years("TSO", dso="NOORD", payer="dso", budget=7500) == years("NOORD", budget=7500)
    for party, code in (("ZUID", "NOORD"), ("ZUID", "NOWHERE"), ("TSO", "NOWHERE")):
        assert world.api(party).post(API, {"dso": code}).json() == {"dso": [f"DSO {code} is not known."]}
    done = "serial,date,kind,outcome\nN-SPARE,2026-03-01,revision,pass\nZUID-1,2026-03-01,recalibration,info"
    world.load({"controls": done})
    assert (years("NOORD")[2026], years("ZUID")[2026]) == ((2, "15000.00"), (2, "0.00"))


def test_a_wrong_question_is_refused_at_its_field(fleet):
    page = world.portal("TSO").get(PAGE, {"budget": "lots", "years": "16"})
    assert (page.status_code, set(page.context["form"].errors)) == (400, {"budget", "years"})
    assert set(world.api("TSO").post(API, {"capacity": 0, "reach": 11}).json()) == {"capacity", "reach"}


def test_ticked_moves_become_drafts_once_which_count_from_then_and_end_with_the_control(peak, clock):
    client = world.portal("NOORD")
    form = ticked(client.get(PAGE, {"budget": "7500"}))
    assert world.portal("NOORD", "reader").post(form).status_code == 403
    foreign = world.portal("ZUID").post(form)
    assert (foreign.status_code, "N-4" in foreign.text, plans()) == (400, False, [])

    assert client.post(form).status_code == 302
    assert [(row["serial"], row["date"], row["state"]) for row in plans()] == [("N-4", "2029-12-14", "draft")]
    again = client.post(form)
    assert (again.status_code, "It has a plan already." in again.text, len(plans())) == (400, True, 1)
    page = client.get(PAGE, {"budget": "7500"})
    assert table_rows(page, "Per year")[3][:3] == ["2029", "1", "1"] and "Nothing needs to move" in page.text

    clock.move_to("2029-12-14 12:00")
    assert len(plans()) == 1
    world.load({"controls": "serial,date,kind\nN-4,2029-12-14,revision"})
    assert plans() == []


def test_a_moved_station_control_is_planned_as_such_and_ends_with_the_meters_revision(peak, clock):
    plan("NOORD", {"station": "103", "kind": "meter_control", "serial": "N-4"}, "2030-01-15")
    client = world.portal("TSO")
    asked = {"budget": "7500", "payer": "dso"}
    assert client.post(ticked(client.get(PAGE, asked))).status_code == 302
    (made,) = plans(kind="station_control")
    assert (made["station"], made["date"], made["due"]) == ("101", "2029-12-14", "2030-03-01")
    assert "N-1" in made["note"] and world.api("TSO").post(API, asked).json()["moves"] == []

    clock.move_to("2029-12-14 12:00")
    world.load({"controls": "serial,date,kind\nN-1,2029-12-14,revision"})
    assert [row["station"] for row in plans()] == ["103"]


@pytest.mark.parametrize("kind", ["recalibration", "revision"])  # It is then due in 2028, or in 2038.
def test_a_move_that_no_longer_fits_or_never_was_one_is_not_planned(peak, kind):
    client = world.portal("NOORD")
    form = ticked(client.get(PAGE, {"budget": "7500"}))
    world.load({"controls": f"serial,date,kind\nN-4,2023-06-01,{kind}"})
    for target, why in ((form, "no longer fits"), (f"{DRAFTS}?id=1.x", "not one of the proposed"), (DRAFTS, "Tick")):
        page = client.post(target)
        assert (page.status_code, why in text_of(page)) == (400, True)
    assert plans() == []
    assert "at most 200 rows" in text_of(client.get(DRAFTS, {"id": range(201)}))


def test_a_proposal_is_calculated_again_only_for_another_register_or_viewer(peak, monkeypatch):
    calls, level = [], queries.level
    monkeypatch.setattr(effort, "_recent", {})
    monkeypatch.setattr(queries, "level", lambda *given: calls.append(1) or level(*given))
    client, asked = world.portal("NOORD"), {"budget": "7500", "payer": "dso"}
    for more in ({}, {"sort": "-due"}, {"export": "csv"}):
        assert "N-4" in client.get(PAGE, asked | more).text
    assert len(calls) == 1
    assert "N-4" not in world.portal("ZUID").get(PAGE, asked).text
    world.load({"controls": "serial,date,kind\nN-4,2025-06-01,revision"})
    assert "N-4" not in client.get(PAGE, asked).text


def test_a_levelling_that_takes_too_long_or_must_wait_too_long_is_refused(peak, monkeypatch):
    monkeypatch.setattr(effort, "_recent", {})
    monkeypatch.setattr(effort, "SECONDS", 0)
    page = world.portal("TSO").get(PAGE, {"budget": "7500"})
    assert (page.status_code, "takes too long" in text_of(page)) == (400, True)
    with effort.one_at_a_time():
        assert "Try again in a moment" in world.api("TSO").post(API, {}).text


@pytest.mark.parametrize(
    ("cost", "budget", "shown"),
    [(2_346_000, 2_347_000, 2_346_000), (2_341_000, 2_340_000, 2_350_000), (2_346_000, None, 2_350_000)],
)
def test_a_rounded_cost_stays_on_its_side_of_the_budget(cost, budget, shown):
    year = {"cost_before": Decimal(cost), "cost_after": Decimal(cost), "over_budget": None}
    assert cells.rounded_year(year, step_dividing(budget or 0, 10_000), budget)["cost_after"] == shown
