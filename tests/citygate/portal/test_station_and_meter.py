import re
from collections import Counter

import pytest

from stations.models import Meter
from tests import world
from tests.pages import links, table_rows, text_of
from tests.paths import CASES
from tests.sweeps.routes import populate


def meter_url(serial):
    return f"/meters/{world.find(Meter, serial=serial).pk}/"


def test_the_station_page_says_what_is_due_and_why_it_is_in_scope(fleet):
    due, metering, work = (
        world.portal("NOORD", "reader").get(f"/stations/101/{tab}/") for tab in ("due", "metering", "work")
    )
    assert [row[:4] for row in table_rows(due, "What is due")] == [
        ["1 Feb 2027", "Due soon", "Series check", ""],
        ["1 Mar 2030", "OK", "15-year station control", ""],
        ["1 Mar 2045", "OK", "Meter control", "N-1"],
        ["1 Mar 2045", "OK", "Meter control", "N-2"],
    ]
    assert "In scope: it measured 48,000,000 m³(n) in 2025" in text_of(metering)
    assert table_rows(work, "Series checks") == [["1 Feb 2026", "N-1", "8,000", "N-2", "8,010", "0.13", "Passed"]]


def test_an_exempt_station_shows_what_it_would_have_had_to_do(empty):
    world.load(CASES / "flat" / "clean.csv")
    text = text_of(world.portal("TSO").get("/stations/41300/"))
    assert "Exempt: it measured 950,000 m³(n) in 2025" in text
    assert "the control of meter R-77 would have been due on 31 Jan 2013" in text


def test_the_meter_page_tells_its_life_across_stations(empty):
    world.load(CASES / "rules" / "register")
    assert (
        "1 Mar 2030 Next control due 1 May 2026 Placed on line 1 of station 133 "
        "1 Feb 2026 Removed from line 2 of station 132 10 Jan 2026 Failed a series check, 2.00% apart "
        "1 Mar 2015 Placed on line 2 of station 132"
    ) in text_of(world.portal("TSO").get(meter_url("132-B")))


def test_a_control_that_does_not_count_is_shown_with_the_reason(empty):
    world.load(CASES / "rules" / "register")
    (control,) = table_rows(world.portal("TSO").get(meter_url("116-A")), "Controls")
    assert "Does not count: the bench was not accredited." in control


@pytest.mark.parametrize(
    ("typed", "found"),
    [("chenee", "/stations/101/"), ("200000001000000012", "/stations/101/"), ("102", "/stations/102/")],
)
def test_a_search_with_one_match_opens_it(fleet, typed, found):
    assert world.portal("NOORD").get("/search/", {"q": typed}).url == found


def test_a_search_finds_a_meter_by_serial_and_a_line_by_ean(fleet):
    world.load({"lines": "station,line,line_ean\n102,1,200000003000000010"})
    client = world.portal("NOORD")
    assert client.get("/search/", {"q": "n-3"}).url == meter_url("N-3")
    assert client.get("/search/", {"q": "200000003"}).url == "/stations/102/"
    listed = re.findall(r'href="/meters/\d+/">([^<]+)', client.get("/search/", {"q": "N-"}).text)
    assert listed == ["N-1", "N-2", "N-3", "N-SPARE"]


@pytest.mark.any_database
@pytest.mark.parametrize(("party", "role"), [("TSO", "admin"), ("NOORD", "engineer"), ("NOORD", "reader")])
def test_no_page_links_to_one_that_its_reader_cannot_open(fleet, party, role):
    world.load({"meters": "station,line,serial,installed_on\n102,2,,"})
    populate("NOORD")
    client, seen, waiting, visits = world.portal(party, role), set(), {"/"}, Counter()
    while waiting:
        waiting.remove(target := min(waiting))
        seen.add(target)
        # The calendar and the board lead on for centuries: of addresses that differ only in a period, three are opened.
        visits[kind := re.sub(r"\b(month|year|from|until|\w+_from|\w+_to)=[\d-]+", r"\1", target)] += 1
        if visits[kind] > 3:
            continue
        page = client.get(target, follow=True)
        assert page.status_code == 200, target
        if page["Content-Type"].startswith("text/html") and not target.startswith(("/admin/", "/api/")):
            waiting |= {each for each in links(page) if each.startswith("/")} - seen
    assert {"/stations/101/", meter_url("N-SPARE")} <= seen


@pytest.mark.parametrize(("language", "words"), [("nl", "1 feb 2027"), ("fr", "1 févr. 2027")])
def test_pages_follow_the_language_that_was_chosen(fleet, language, words):
    client = world.portal("NOORD")
    page = client.post("/language/", {"language": language, "next": "/stations/101/"}, follow=True)
    assert f'<html lang="{language}">'.encode() in page.content
    assert words in text_of(page)
    assert "Next thing to do" not in text_of(page)
