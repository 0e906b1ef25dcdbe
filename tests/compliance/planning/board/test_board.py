import html
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import User
from compliance.planning.board import views
from compliance.planning.models import Plan
from stations.models import Station
from tests import world
from tests.compliance.planning.actions import OF_ZUID, OVERDUE, SERIES_CHECK, plan, plans
from tests.compliance.planning.board.scene import set_scene
from tests.pages import links, text_of

BOARD = "/planning/board/?from=2027-01-11&weeks=1"
CONTROL = {"station": "101", "kind": "meter_control", "serial": "N-1"}
ME = "engineer@tso.example"


@pytest.fixture(autouse=True)
def scene(fleet):
    set_scene()


def cells(page):
    """The text of each person's cells that have any, without the visits' links."""
    markup = re.sub(r'<span class="acts".*?</span>', "", page.content.decode(), flags=re.S)
    rows = re.findall(r'<th scope="row"><span>(.*?)</span>(.*?)</tr>', markup, re.S)
    return {
        name: {i: text for i, cell in enumerate(re.findall(r"<td.*?</td>", row, re.S)) if (text := text_of(cell))}
        for name, row in rows
    }


def move_link(client):
    return next(each for each in sorted(links(client.get(BOARD))) if "/move/" in each)


def undo(client, page):
    form = re.search(r'<form method="post" action="([^"]+/move/[^"]+)">.*?</form>', page.content.decode(), re.S)
    values = dict(re.findall(r'name="(date|assignee)" value="([^"]+)"', form[0]))
    return client.post(html.unescape(form[1]), values, follow=True)


def test_a_day_shows_its_visits_in_driving_order_with_what_is_amiss():
    plan("TSO", OVERDUE, "2027-01-13", pinned=True)
    plan("NOORD", CONTROL, "2027-01-16")
    shown = cells(world.portal("TSO", "reader").get(BOARD))
    assert shown == {
        "Tso engineer": {
            2: "Away Aye Meter control, meter N-3 Due on 1 Jun 2025 Draft Pinned Too late 5.5 h · 145 km Map"
        },
        "Noord engineer (Net Noord)": {
            5: "Not a working day Chênée Meter control, meter N-1 Due on 1 Mar 2045 Draft Map"
        },
    }
    plan("TSO", SERIES_CHECK, "2027-01-13")
    plan("TSO", OF_ZUID, "2027-01-13")
    day = cells(world.portal("TSO").get(BOARD))["Tso engineer"][2]
    assert re.findall("Aye|Chênée|Zuidstad", day)[1] == "Chênée"  # the far corner
    assert day.endswith("Overfull")


def test_a_dso_learns_nothing_of_the_tsos_other_visits_absences_or_load():
    plan("TSO", SERIES_CHECK, "2027-01-13")
    client, pages = world.portal("NOORD"), (BOARD, "/planning/board/?weeks=52")
    before = [text_of(client.get(each)) for each in pages]
    plan("TSO", OF_ZUID, "2027-01-13")
    assert [text_of(client.get(each)) for each in pages] == before
    assert cells(client.get(BOARD)) == {
        "Tso engineer (Transgas)": {2: "Chênée Series check Due on 1 Feb 2027 Draft Map"}
    }
    assert not [text for text in before if re.search(r"Away|\d km|\d h\b", text)]
    assert b"data-move" not in client.get(BOARD).content
    assert client.post(f"/plans/{plans()[0]['id']}/move/", {"date": "2027-01-14"}).status_code == 403


def test_a_year_sums_each_week_and_takes_no_more_queries_for_more_visits():
    client, year = world.portal("TSO"), "/planning/board/?from=2027-01-04&weeks=52"
    plan("TSO", OVERDUE, "2027-12-01")

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert {client.get(each).status_code for each in (year, BOARD)} == {200}
        return len(made)

    queries()
    plan("TSO", OF_ZUID, "2027-01-12")
    few = queries()
    plan("TSO", SERIES_CHECK, "2027-01-14")
    plan("NOORD", CONTROL, "2027-01-15")
    assert queries() == few
    assert cells(client.get(year))["Tso engineer"] == {8: "1 5.5 h"}  # of the last quarter
    assert re.search(r"Tso engineer [^A]+ 2 [\d.]+ h Away 1 d", text_of(client.get(year)))
    refused = ("weeks=3", "from=x", "person=me")
    assert {client.get(f"/planning/board/?{each}").status_code for each in refused} == {400}


def test_a_move_takes_the_whole_visit_warns_and_is_undone_without_the_visit_that_it_joined():
    other, client = world.user("TSO", "spoc").email, world.portal("TSO")
    plan("TSO", SERIES_CHECK, "2027-01-12")
    plan("TSO", CONTROL, "2027-01-12")
    plan("TSO", CONTROL | {"serial": "N-2"}, "2027-01-24", assignee=other)
    link = move_link(client)
    page = client.post(link, {"date": "2027-01-24", "assignee": other}, follow=True)
    assert "from=2027-01-18" in page.redirect_chain[0][0]
    assert "24 Jan 2027 is a Sunday" in text_of(page)
    assert {(row["date"], row["person"]) for row in plans()} == {("2027-01-24", "Tso spoc (Transgas)")}
    assert client.post(link, {"date": "2027-01-14", "assignee": ME}).status_code == 409
    undo(client, page)
    assert [(row["serial"], row["date"]) for row in plans()] == [
        (None, "2027-01-12"),
        ("N-1", "2027-01-12"),
        ("N-2", "2027-01-24"),
    ]
    assert undo(client, page).status_code == 409


@pytest.mark.parametrize(("party", "said"), [("TSO", "must agree again"), ("NOORD", "saving takes it over")])
def test_a_move_that_cannot_be_undone_alone_is_announced_first(party, said):
    plan(party, SERIES_CHECK, "2027-01-12")
    Plan._base_manager.update(state="agreed" if party == "TSO" else "draft")
    client, values = world.portal("TSO"), {"date": "2027-01-14", "assignee": ME}
    asked = client.post(link := move_link(client), values)
    assert (said in text_of(asked), plans()[0]["date"]) == (True, "2027-01-12")
    client.post(link, values | {"seen": asked.context["preview"].mark})
    assert (plans()[0]["date"], plans()[0]["state"]) == ("2027-01-14", "proposed" if party == "TSO" else "draft")


def test_the_way_back_for_a_date_that_the_other_party_was_told_is_called_a_proposal():
    plan("TSO", SERIES_CHECK, "2027-01-12", propose=True)
    client = world.portal("TSO")
    page = client.post(move_link(client), {"date": "2027-01-14", "assignee": ME}, follow=True)
    assert re.search("The new date is proposed.*Propose the old date again", text_of(page))
    undo(client, page)
    assert [(row["date"], row["state"]) for row in plans()] == [("2027-01-12", "proposed")]


def test_a_visit_is_pinned_and_unpinned_from_the_board():
    plan("TSO", SERIES_CHECK, "2027-01-12")
    plan("TSO", CONTROL, "2027-01-12")
    client = world.portal("TSO")
    for expected in (True, False):
        (action,) = re.findall(r'formaction="([^"]+)"', client.get(BOARD).content.decode())
        assert client.post(html.unescape(action))["Location"].startswith(BOARD)
        assert [row["pinned"] for row in plans()] == [expected] * 2


def test_names_and_remarks_stay_text_on_the_board_and_where_dates_are_agreed():
    markup = '"><i>'
    Station._base_manager.filter(code="101").update(name=markup)
    User._base_manager.filter(pk=world.user("TSO").pk).update(name=markup)
    plan("TSO", SERIES_CHECK, "2027-01-12", note=markup, propose=True)
    plan("TSO", CONTROL, "2027-01-14", note=markup)
    tso, dso = world.portal("TSO"), world.portal("NOORD")
    key = plans()[0]["id"]
    typed = {f"{key}.{name}": markup for name in ("answer", "offered_date", "reason", "counterpart")}
    pages = [tso.get(BOARD), dso.get(BOARD), tso.get("/plans/propose/"), dso.get("/map/")]
    pages += [dso.get("/plans/answers/"), dso.post("/plans/answers/", typed | {"counterpart": markup})]
    assert [("<i>" in page.text, html.escape(markup) in page.text) for page in pages] == [(False, True)] * 6


def test_people_are_paged_and_a_move_to_another_page_opens_that_page(monkeypatch):
    monkeypatch.setattr(views, "PEOPLE_ON_A_PAGE", 1)
    other, client = world.user("TSO", "spoc").email, world.portal("TSO")
    plan("TSO", SERIES_CHECK, "2027-01-12")
    plan("TSO", OVERDUE, "2027-01-14", assignee=other)
    first = client.get(BOARD)
    second = client.get(first.context["next_people"])
    assert [(*cells(page), page.context["drafts"]) for page in (first, second)] == [
        ("Tso engineer", 1),
        ("Tso spoc", 1),
    ]
    assert "People 2–2 of 2" in text_of(second)
    assert cells(client.get(second.context["previous_people"])) == cells(first)
    assert cells(client.get(f"{BOARD}&page_of=99999")) == cells(first)
    moved = client.post(move_link(client), {"date": "2027-01-15", "assignee": other}, follow=True)
    assert {name: list(days) for name, days in cells(moved).items()} == {"Tso spoc": [3, 4]}
    assert cells(undo(client, moved)) == cells(first)
