import re

import pytest

from tests import world
from tests.compliance.planning.actions import OF_ZUID, OVERDUE, plan
from tests.pages import links, table_rows, text_of


def days(client, month, **query):
    markup = client.get("/planning/", {"month": month} | query).content.decode()
    found = re.findall(r'<time datetime="([\d-]+)">.*?</time><div>(.*?)</div>', markup)
    return {day: text_of(own) for day, own in found if own}


def test_a_month_shows_planned_work_and_due_dates_on_their_days(fleet):
    plan("NOORD", date="2027-02-03")
    plan("NOORD", OVERDUE, "2027-02-28")
    assert days(world.portal("NOORD", "reader"), "2027-02") == {
        "2027-02-01": "Falling due · 1 Chênée Series check",
        "2027-02-03": "Planned · 1 Chênée Series check Too late",
        "2027-02-28": "Planned · 1 Aye Meter control N-3 Overdue",
    }


def test_a_month_is_whole_weeks_from_monday(fleet):
    cells = re.findall(r'<li class="(\w+)"', world.portal("TSO").get("/planning/").content.decode())
    assert cells == ["outside", *["free"] * 31, *["outside"] * 3]  # 1 December 2026 is a Tuesday


def test_a_full_day_names_three_and_links_to_all(empty):
    lines = "".join(f"\n{code},Net,no,1,M{code},2012-01-04" for code in range(1, 6))
    world.load({"list": "station,dso,series,line,serial,installed_on" + lines})
    client = world.portal("TSO")
    assert re.fullmatch(r"Falling due · 5( \d Meter control M\d){3} and 2 more", days(client, "2027-01")["2027-01-04"])
    (target,) = (each for each in links(client.get("/planning/?month=2027-01")) if "due_from" in each)
    assert len(table_rows(client.get(target))) == 5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("party", "query", "expected"),
    [
        ("TSO", {}, ["01", "10", "11"]),
        ("TSO", {"dso": "NOORD"}, ["11"]),
        ("TSO", {"kind": "series_check"}, ["01", "10"]),
        ("TSO", {"mine": "yes"}, ["11"]),
        ("ZUID", {"mine": "yes"}, ["01", "10"]),
        ("NOORD", {}, ["11"]),
        ("NOORD", {"dso": "ZUID"}, []),
    ],
)
def test_filters_and_the_scope_narrow_plans_and_due_dates_alike(fleet, party, query, expected):
    plan("ZUID", OF_ZUID, "2027-06-10")
    plan("TSO", OVERDUE, "2027-06-11")
    assert [day[-2:] for day in days(world.portal(party), "2027-06", **query)] == expected


def test_a_year_counts_per_month_what_is_planned_due_and_not_planned_yet(fleet):
    plan("NOORD")
    rows = table_rows(world.portal("TSO").get("/planning/year/?year=2027"))
    assert [row for row in rows if row[1:] != ["0"] * 3] == [
        ["January", "1", "0", "0"],
        ["February", "0", "1", "0"],
        ["June", "0", "1", "1"],
    ]


@pytest.mark.parametrize("page", ["/planning/?month=2031-05", "/planning/year/"])
def test_every_period_says_what_is_overdue_planned_or_not(fleet, page):
    plan("NOORD", OVERDUE)
    assert "Overdue today, planned or not: 2" in text_of(world.portal("TSO").get(page))


def test_a_period_or_filter_that_cannot_be_is_refused(fleet):
    client = world.portal("TSO")
    months = ["month=0000-01", "month=99999-01", "month=2027-13", "month=a%00", "kind=x", "mine=no"]
    pages = [*(f"/planning/?{each}" for each in months), *(f"/planning/year/?year={each}" for each in (0, 99999, "x"))]
    assert [page for page in pages if client.get(page).status_code != 400] == []
    assert b'rel="next"' not in client.get("/planning/?month=2199-12").content
