import re
from contextlib import suppress

import pytest
from django.apps import apps
from django.urls import Resolver404, resolve

from core.models import Tracked
from market.processes import Process
from market.switches import shows_path
from tests import world
from tests.market.switching import switch_on
from tests.sweeps.routes import _PARAMETER, patterns

ROUTE = "/api/v1/market/processes/"


# The switches go by URL and app label. These tests go by where the code is, so that each checks the other.
PACKAGES = {
    Process.ALLOCATION: ("market.allocation.", "market.masterdata."),
    Process.TOE: ("market.toe.",),
    Process.RECONCILIATION: ("market.reconciliation.",),
}


def market_addresses(packages=("market.",)):
    addresses = ["/" + _PARAMETER.sub("1", pattern) for pattern in patterns()]
    views = {}
    for address in addresses:
        with suppress(Resolver404):  # some of the admin's patterns are regular expressions
            view = resolve(address).func
            views[address] = getattr(view, "cls", view)
    found = [address for address, view in views.items() if view.__module__.startswith(packages)]
    if packages == ("market.",):
        assert found == [address for address in addresses if "/market/" in address]
    return found


def audit_types(packages):
    tracked = [model for model in apps.get_models() if issubclass(model, Tracked)]
    return {model._meta.label_lower for model in tracked if model.__module__.startswith(packages)}


def offered_audit_types():
    return set(re.findall(r'<option value="(\w+\.\w+)"', world.portal("TSO", "admin").get("/audit/").text))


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
    assert offered_audit_types() & audit_types("market.") == {"market.switches"}


@pytest.mark.parametrize("process", Process)
def test_a_process_that_is_off_has_no_route_and_no_audit_type(fleet, process):
    switch_on(*set(Process) - {process})
    browser, program = world.portal("TSO", "admin"), world.api("TSO", "admin")
    tabs = re.findall(r'href="(/market/[^"]*)"', browser.get("/market/messages/").text)
    menu = "".join(browser.get(address, follow=True).text for address in ("/", *set(tabs)))
    root = program.get("/api/v1/").text
    own = market_addresses(PACKAGES[process])
    assert own and "/market/messages/" in menu and "/market/messages/" in root
    assert offered_audit_types() & audit_types("market.") == audit_types("market.") - audit_types(PACKAGES[process])
    for address in own:
        assert (program if address.startswith("/api/") else browser).get(address).status_code == 404, address
        assert f'{address}"' not in menu + root


@pytest.mark.parametrize("process", Process)
def test_a_route_shows_with_its_own_process_and_with_no_other(process):
    own = market_addresses(PACKAGES[process])
    assert [address for address in own if not shows_path(address, frozenset({process}))] == []
    assert [address for address in own if shows_path(address, frozenset(Process) - {process})] == []


def test_a_section_that_no_process_lists_never_shows():
    assert not shows_path("/market/unlisted/", frozenset(Process))


def test_the_schema_follows_the_switches(fleet):
    def described():
        return [
            path for path in world.api("TSO").get("/api/v1/schema/?format=json").json()["paths"] if "market" in path
        ]

    assert described() == [ROUTE]
    switch_on()
    assert "/api/v1/market/messages/" in described()
