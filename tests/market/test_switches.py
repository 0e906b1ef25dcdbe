import pytest
from django.urls import resolve

from market.processes import Process
from market.switches import belongs_to
from tests import world
from tests.market.switching import switch_on
from tests.sweeps.routes import _PARAMETER, patterns

ROUTE = "/api/v1/market/processes/"


def market_addresses():
    return ["/" + _PARAMETER.sub("1", pattern) for pattern in patterns() if "market/" in pattern]


def test_all_is_off_until_the_admin_switches_it_on(fleet):
    off = {"allocation": False, "toe": False, "reconciliation": False, "edition": "mig6"}
    assert world.api("NOORD", "reader").get(ROUTE).json() == off
    assert world.api("TSO", "spoc").patch(ROUTE, {"toe": True}).status_code == 403
    assert world.api("TSO", "admin").patch(ROUTE, {"toe": True}).json() == off | {"toe": True}
    assert world.rows(world.api("TSO"), "audit", type="market.switches")[0]["changes"]["toe"] == [None, True]


def test_while_all_is_off_only_the_switches_show(fleet):
    browser, program = world.portal("TSO", "admin"), world.api("TSO", "admin")
    for address in market_addresses():
        client = program if address.startswith("/api/") else browser
        expected = 200 if address.endswith("/market/processes/") else 404
        assert client.get(address).status_code == expected, address
    for text in (browser.get("/").text, browser.get("/audit/").text, program.get("/api/v1/").text):
        assert "market/" not in text.replace("market/processes/", "")
    assert "market.participant" not in browser.get("/audit/").text


@pytest.mark.parametrize("process", Process)
def test_a_process_that_is_on_shows_no_other(fleet, process):
    switch_on(process)
    browser, program = world.portal("TSO", "admin"), world.api("TSO", "admin")
    menu, root = browser.get("/").text, program.get("/api/v1/").text
    others = [each for each in market_addresses() if belongs_to(resolve(each).func) <= set(Process) - {process}]
    others = [each for each in others if not each.endswith("/market/processes/")]
    assert others and "/market/messages/" in menu and "/market/messages/" in root
    for address in others:
        assert (program if address.startswith("/api/") else browser).get(address).status_code == 404, address
        assert f'{address}"' not in menu + root


def test_the_schema_follows_the_switches(fleet):
    def described():
        return [
            path for path in world.api("TSO").get("/api/v1/schema/?format=json").json()["paths"] if "market" in path
        ]

    assert described() == [ROUTE]
    switch_on()
    assert "/api/v1/market/messages/" in described()
