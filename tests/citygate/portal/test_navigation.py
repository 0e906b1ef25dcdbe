"""The menu, the tabs and the way back."""

import re
from html import unescape

import pytest

from citygate.portal.navigation.areas import DAILY
from citygate.portal.navigation.menu import PLACES, place_of
from citygate.portal.navigation.tree import Audience
from market.processes import Process
from tests import world
from tests.market.switching import switch_on
from tests.tour import page_patterns

# These are reached from every page or before signing in, or are no page.
_NOWHERE = ("search/", "calendar/", "service-worker.js", "a/", "sign-", "demo/", "language/", "theme/", "favicon.ico")


def links(page, opening):
    """The label, the address and whether it is open, of each link in the first element that opens so."""
    tag = opening[1:].split()[0]
    part = re.search(f"{opening}.*?</{tag}>", page.text, re.S)
    found = re.findall(
        r'<a href="([^"]*)"(?: aria-current="(\w+)")?>(?:<span[^>]*></span>)?([^<]*)', part[0] if part else ""
    )
    return [(label, unescape(address), current in ("page", "true")) for address, current, label in found]


def labels(page, opening):
    return [label + "*" * is_open for label, _address, is_open in links(page, opening)]


MENU, TABS, SUBTABS, BACK = '<ul class="daily"', '<nav class="tabs"', '<nav class="subtabs"', '<nav class="way-back"'


def test_the_menu_has_seven_entries_with_the_market_and_six_without(fleet):
    admin = world.portal("TSO", "admin")
    six = ["Today*", "Stations", "Compliance", "Operations", "Metering", "Costs and reports"]
    assert labels(admin.get("/"), MENU) == six
    switch_on(Process.TOE)
    assert labels(admin.get("/"), MENU) == [*six, "Market"]
    assert links(admin.get("/"), MENU)[-1][1] == "/market/toe/months/"
    assert labels(admin.get("/market/toe/months/"), TABS) == [
        "Transfer of energy*",
        "Market messages",
        "Market parties",
    ]
    assert len(DAILY) == 7


def test_every_route_has_a_place_and_no_page_has_two():
    assert [each for each in page_patterns() if place_of(each) is None and not each.startswith(_NOWHERE)] == []
    assert len({place.page.name for place in PLACES}) == len(PLACES)


@pytest.mark.slow
@pytest.mark.parametrize(
    "who", [("TSO", "admin"), ("TSO", "reader"), ("NOORD", "spoc"), ("NOORD", "reader")], ids="-".join
)
def test_a_page_is_offered_to_exactly_those_who_may_open_it(fleet, who):
    switch_on(*Process)
    client, audience = world.portal(*who), Audience(who[1], who[0] == "TSO", frozenset(Process))
    for page in (place.page for place in PLACES):
        answer = client.get(page.address)
        opens = answer.status_code == 200 or (answer.status_code == 302 and "login" not in answer.url)
        assert opens == page.is_open_to(audience), page.name


def test_a_role_has_tabs_for_what_it_uses(fleet):
    engineer, reader = world.portal("NOORD"), world.portal("NOORD", "reader")
    assert "Plan the year" in labels(engineer.get("/planning/"), SUBTABS)
    assert labels(reader.get("/planning/"), SUBTABS) == [
        "Month*",
        "Year",
        "Planning board",
        "Planned work",
        "Calendar link",
    ]
    assert "Technicians*" in labels(reader.get("/technicians/"), SUBTABS)
    assert labels(reader.get("/techniques/"), TABS) == ["Access", "Agreements", "Reference data*"]
    assert labels(world.portal("TSO", "admin").get("/outbox/"), TABS)[-1] == "Installation*"


def test_a_record_leads_back_to_its_list_and_its_area(fleet):
    page = world.portal("TSO").get("/series-checks/1/")
    assert links(page, BACK) == [("Compliance", "/due/", False), ("Series checks", "/series-checks/", False)]
    assert "Compliance*" in labels(page, MENU) and not links(page, TABS)


def test_a_tab_keeps_the_filters_that_it_shares_as_text(fleet):
    page = world.portal("TSO").get("/lapses/", {"dso": "NOORD", "q": '"><b>', "kind": "series_check"})
    assert [address for _label, address, _open in links(page, SUBTABS)] == [
        "/history/?dso=NOORD&q=%22%3E%3Cb%3E",
        "/lapses/?dso=NOORD&q=%22%3E%3Cb%3E",
        "/history/rate/?dso=NOORD",
    ]
