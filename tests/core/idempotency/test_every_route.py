"""The URL map is walked, so that a new form or route is covered without anyone remembering it."""

import json
from dataclasses import replace

import pytest
import time_machine
from django.db import connection
from django.urls import resolve

from core.api import Endpoint
from core.ui import form_keys
from tests import tour, world
from tests.core.idempotency.actions import post_forms
from tests.sweeps import populated as fixtures
from tests.sweeps.calls import api_schema, calls_about_noord, path_of
from tests.sweeps.trials import _WRITE, undone

both_dsos, populated = fixtures.both_dsos, fixtures.populated

pytestmark = pytest.mark.any_database


@pytest.fixture(scope="module")
def calls(both_dsos):
    with time_machine.travel(world.NOON):
        return calls_about_noord()


def with_headers(client, **headers):
    client.credentials(**{f"HTTP_{name.upper()}": value for name, value in headers.items()})
    return client


def sent(call, client):
    """The answer, and the tables that were written to."""
    tables = set()

    def note(execute, sql, *rest):
        result = execute(sql, *rest)
        tables.update(_WRITE.findall(sql))
        return result

    with connection.execute_wrapper(note):
        return call.send(client), tables - {"accounts_token"} if call.route.is_api else tables


def test_every_post_form_has_its_users_key_and_none_asks_for_a_secret_that_would_be_kept(populated):
    walk, seen = tour.Tour(), 0
    for url in tour.page_urls():
        for visit in walk.visits(url, "en"):
            for form in post_forms(visit.response):
                seen += 1
                owner = world.user(*visit.who).pk if visit.who else None
                assert form_keys.owner_of(form.fields[form_keys.FIELD]) == owner, str(visit)
                if form.xpath(".//input[@type='password' or @autocomplete='one-time-code']"):
                    assert any("password" in name for name in form.fields), str(visit)
    assert seen > 300


def test_every_form_that_writes_does_so_once(populated, calls):
    repeated = 0
    for call in calls:
        if call.method != "post" or call.route.is_api or call.route.url == "/sign-out/":
            continue
        for who in (("NOORD", "spoc"), ("TSO", "admin")):
            with undone():
                client, keyed = world.portal(*who), call.but(request_key=form_keys.new_key(world.user(*who).pk))
                first, written = sent(keyed, client)
                if written and first.get("Location", "/sign-in/") != "/sign-in/":  # no page, and still signed in
                    second, written = sent(keyed, client)
                    assert (second["Location"], written) == (first["Location"], set()), call
                    repeated += 1
                    break
    assert repeated > 50


def test_every_post_of_the_api_is_carried_out_once(populated, calls):
    clients = [with_headers(world.api(*who), idempotency_key="k") for who in (("TSO", "admin"), ("NOORD", "spoc"))]
    repeated = 0
    for call in (each for each in calls if each.method == "post" and each.route.is_api):
        described = api_schema()["paths"][path_of(call.route)]["post"]["parameters"]
        assert "Idempotency-Key" in [each["name"] for each in described], call
        for client in clients:
            with undone():
                if (first := call.send(client)).status_code >= 400:
                    continue
                second, written = sent(call, client)
                assert (second.status_code, second.content, written) == (first.status_code, first.content, set()), call
                if call.route.url != "/api/v1/incidents/":
                    assert second["Idempotent-Replayed"] == "true", call
                    other = replace(call, route=replace(call.route, url=f"{call.route.url}?confirm=true"))
                    assert other.send(client).status_code == 409, call
                repeated += 1
                break
    assert repeated > 60


def test_every_row_has_one_etag_in_all_languages(populated, calls):
    client, rows = world.api("TSO", "admin"), 0
    for call in calls:
        if call.method == "get" and call.route.is_api and call.route.pattern.endswith(">/"):
            answers = [with_headers(client, accept_language=each).get(call.route.url) for each in ("en", "nl", "fr")]
            if answers[0].status_code == 200 and "results" not in answers[0].json():
                assert len({each["ETag"] for each in answers}) == 1, call
                assert "ETag" in api_schema()["paths"][path_of(call.route)]["get"]["responses"]["200"]["headers"], call
                rows += 1
    assert rows > 45


def test_every_write_to_a_row_heeds_if_match(populated, calls):
    clients, carried_out = [world.api("TSO", "admin"), world.api("NOORD", "spoc")], 0
    for call in calls:
        if call.method == "get" or not call.route.is_api:
            continue
        operation = api_schema()["paths"][path_of(call.route)][call.method]
        if "<" not in call.route.pattern and "412" not in operation["responses"]:
            continue
        assert "412" in operation["responses"] and "If-Match" in [each["name"] for each in operation["parameters"]]
        url = call.route.url
        if "<" in call.route.pattern:
            url = url.removesuffix(call.route.pattern.rpartition(">")[2]) + "/"
        assert any(with_headers(each).get(url).status_code == 200 for each in clients), call
        for client in clients:
            if (before := with_headers(client).get(url)).status_code != 200:
                continue
            with undone():
                stale, written = sent(call, with_headers(client, if_match='"stale"'))
                assert (stale.status_code, written) == (412, set()), call
                fresh = call.send(with_headers(client, if_match=before["ETag"], accept_language="nl"))
                assert fresh.status_code != 412 and fresh.status_code < 500, call
                if fresh.status_code >= 400:
                    continue
                after = with_headers(client).get(url)
                if after.status_code == 200:
                    assert (after["ETag"] == before["ETag"]) == (after.json() == before.json()), call
                    if call.method in ("put", "patch") and "fleet-figures" not in url:
                        assert fresh["ETag"] == after["ETag"], call
                carried_out += 1
                break
    assert carried_out > 100


@pytest.mark.parametrize(
    "payload, refusal",
    [
        ({"rows": [{}] * 10_001}, {"rows": ["A payload’s lists hold at most 10000 items together."]}),
        ({"rows": [{"a": [0] * 10_000}]}, {"rows.0.a": ["A payload’s lists hold at most 10000 items together."]}),
        (dict.fromkeys(map(str, range(201))), {"non_field_errors": ["An object has at most 200 fields."]}),
    ],
    ids=["long", "nested", "wide"],
)
def test_every_json_payload_is_bounded(populated, calls, payload, refusal):
    """With a key, also a route that takes no body reads it."""
    clients, refused = [with_headers(world.api(*who), idempotency_key="k") for who in (("TSO", "admin"), ("NOORD",))], 0
    for call in calls:
        if call.method == "get" or not call.route.is_api:
            continue
        content = api_schema()["paths"][path_of(call.route)][call.method].get("requestBody", {}).get("content", {})
        if "application/json" in content:
            for client in clients:  # A DSO's technicians are hidden from the TSO.
                with undone():
                    answer = client.generic(
                        call.method.upper(), call.route.url, json.dumps(payload), "application/json"
                    )
                if answer.status_code != 404:
                    break
            assert answer.status_code == 403 or answer.json() == refusal, call
            refused += answer.status_code == 400
    assert refused > 100


def test_every_view_that_writes_is_an_endpoint(populated, calls):
    for call in calls:
        if call.route.is_api and call.method != "get":
            assert issubclass(resolve(call.route.url).func.cls, Endpoint), call
