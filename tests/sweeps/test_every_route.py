"""The URL map is walked, so that a new route is covered without anyone remembering it."""

from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone
from rest_framework.test import APIClient

from tests import world
from tests.sweeps.leaks import everything_stored, of_zuid, text_of
from tests.sweeps.routes import routes_to
from tests.sweeps.trials import undone

pytestmark = [pytest.mark.slow, pytest.mark.both_databases]

OPEN_TO_ALL = {
    "/sign-in/",
    "/sign-in/code/",
    "/terms/",
    "/demo/inbox/",
    "/public/",
    "/api/v1/public/",
    "/language/",
    "/theme/",
    "/favicon.ico",
    "/service-worker.js",
    "/my-day/offline/",
    "/my-day/revoked/",
    "/api/v1/schema/",
    "/api/v1/docs/",
    "/calendar/no-such-link.ics",
    "/a/no-such-link/",
}
# A POST to these rightly acts on the caller's own account.
OWN_ACCOUNT = {"/account/", "/account/calendar/", "/account/calendar/revoke/", "/sign-out/"}
FORM = {"action": "load", "post": "yes", "serial": "N-SPARE", "installed_on": "2026-12-01", "removed_on": "2026-12-02"}


@pytest.fixture
def routes(populated):
    return routes_to("ZUID")


def requests(routes, browser, program, tso):
    """A write through the API carries the object as the TSO reads it, so only the scope can refuse it."""
    for route in routes:
        if route.is_api:
            yield route, "GET", program.get(route.url)
            body = {}
            if route.names_an_object and (found := tso.get(route.url)).get("Content-Type") == "application/json":
                body = found.json()
            for method in ("post", "put", "patch", "delete"):
                yield route, method, getattr(program, method)(route.url, body)
            continue
        yield route, "GET", (page := browser.get(route.url))
        if b"export=csv" in page.getvalue():
            for kind in ("csv", "xlsx", *["chart"] * route.url.startswith("/metering/")):
                yield route, kind, browser.get(route.url, {"export": kind})
        if route.url not in OWN_ACCOUNT:
            yield route, "post", browser.post(route.url, FORM)


def test_no_route_shows_or_changes_anything_of_another_dso(routes):
    browser, program = world.portal("NOORD", "spoc"), world.api("NOORD", "spoc")  # a DSO's widest rights
    walk = requests(routes, browser, program, world.api("TSO"))
    before, exports = everything_stored(), 0
    for route, method, response in walk:
        where = (method, route.url, response.status_code)
        assert not of_zuid(response), where
        assert response.status_code < 500, where
        exports += method in ("csv", "xlsx") and response.status_code == 200
        if route.is_admin:
            assert response.status_code == 403 or response["Location"].startswith(("/admin/", "/account/")), where
        elif route.names_an_object and route.is_api and method == "GET" and "/outbox/" not in route.url:
            assert response.status_code in (404, 405), where
        elif route.names_an_object:
            assert response.status_code in (403, 404, 405), where
    assert exports >= 2 * 8
    after, noord = everything_stored(), world.user("NOORD").party_id
    # A market message of its own that is refused is logged and answered all the same.
    logged = after["market.MarketMessage"][len(before["market.MarketMessage"]) :]
    assert {each["dso_id"] for each in logged} <= {noord}
    # A run needs no values, so even an empty request starts one, for the own party.
    (run,) = after["planning.Run"][len(before["planning.Run"]) :]
    entries = after["parties.AuditEntry"][len(before["parties.AuditEntry"]) :]
    assert run["party_id"] == noord and [each["subject_id"] for each in entries] == [run["id"]]
    added = {"market.MarketMessage": logged, "planning.Run": [run], "parties.AuditEntry": entries}
    assert after == before | {name: before[name] + rows for name, rows in added.items()}


def test_without_signing_in_every_route_asks_for_it(routes):
    walk = requests(routes, Client(), APIClient(), world.api("TSO"))
    before = everything_stored()
    for route, method, response in walk:
        where = (method, route.url, response.status_code)
        assert not of_zuid(response), where
        if route.is_api and route.url not in OPEN_TO_ALL:
            assert response.status_code == 401, where
        elif route.url not in OPEN_TO_ALL:
            assert response.status_code == 302, where
            assert response["Location"].startswith(("/sign-in/", "/admin/login/")), where
    assert everything_stored() == before


def test_the_same_addresses_answer_for_their_owner(routes):
    browser, program, admin = world.portal("ZUID", "spoc"), world.api("ZUID", "spoc"), world.portal("TSO", "admin")
    showing = 0
    for route in routes:
        if not route.names_an_object or route.url.startswith("/admin/r/"):
            continue
        client = program if route.is_api else admin if route.is_admin else browser
        if "/outbox/" in route.url:
            client = world.api("TSO", "admin") if route.is_api else admin
        response = client.get(route.url, follow=True)
        if response.status_code == 405:
            with undone():
                response = (client.post if "POST" in response["Allow"] else client.delete)(route.url, follow=True)
            if response.status_code in (400, 403, 409):  # found, but the step is not possible like this
                continue
        elif response.status_code == 403:  # a form that only the TSO may use
            response = admin.get(route.url, follow=True)
            if response.status_code == 403 and route.url.endswith(("/acknowledge/", "/dispute/", "/reply/")):
                continue  # found, but nobody can give that answer now
        never_deleted = route.is_admin and route.url.endswith("/delete/")
        never_deleted &= not route.url.startswith(("/admin/contacts/contact/", "/admin/contacts/recordedcall/"))
        assert response.status_code == (403 if never_deleted else 200), route.url
        showing += not route.is_admin and bool(of_zuid(response))
    assert showing > 30


def test_a_route_with_an_unknown_parameter_stops_the_walk(populated):
    for pattern in ("parcels/<int:pk>/", "stations/<str:code>/<int:year>/", r"^x/(?P<y>\d+)$"):
        with pytest.raises(LookupError):
            routes_to("ZUID", [pattern])


def test_no_answer_to_a_dso_depends_on_what_another_dso_has(routes, clock):
    """This is what covers counts, totals, charts, order, and the choices of filters and forms."""
    browser, program = world.portal("NOORD", "spoc"), world.api("NOORD", "spoc")
    own = [route for route in routes_to("NOORD") if not route.is_admin and route.url not in OPEN_TO_ALL]
    own = [route for route in own if not route.url.endswith("/delete/") and "/template/" not in route.url]
    own = [route for route in own if route.url != "/account/app/"]  # it offers a new secret each time
    lists = [route for route in own if route.url.removeprefix("/api/v1").count("/") == 2]
    now = timezone.now().replace(second=0, microsecond=0) + timedelta(minutes=1)
    queries = ({"q": "zuid"}, {"dso": "ZUID", "as_of": "2040-01-01"})

    def answer(route, query):
        clock.move_to(now)  # a PDF says in which minute it was made
        with undone():  # a download would show in the audit trail
            return text_of((program if route.is_api else browser).get(route.url, query))

    def answers():
        return {
            (route.url, str(query)): answer(route, query)
            for route in own
            for query in ({}, *(queries if route in lists else ()))
        }

    program.get("/api/v1/stations/")  # its first use is noted, and shown
    before = answers()
    world.load({name: text.replace("90201", "90202").replace("ZUID-", "ZUID-B") for name, text in world.FLEET.items()})
    world.load({"parties": "code,name,role\nWEST,Net West,dso"})
    assert len(world.rows(world.api("ZUID"), "stations")) == 2
    after = answers()
    assert [key for key in before if before[key] != after[key]] == []
