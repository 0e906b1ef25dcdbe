import json

import pytest

from citygate.api import ROUTES
from formats.tables.named_numbers import NamedNumbers
from formats.tables.number_rows import NumberRows
from tests import world
from tests.citygate.api.examples import WRITES, url_of
from tests.market.switching import switch_on

NEVER_RIGHT = ([], ["\ud800"], {"a": 1}, "a\0b", "\ud800", "x" * 3000)
SOMETIMES_RIGHT = (None, "", "?", True, -1, 10**400, 1e308, "NaN", "1e999999999", "0001-01-01", "9999-12-31")


def send(client, method, url, body, content_type="application/json"):
    return client.generic(method, url, body if isinstance(body, bytes) else json.dumps(body), content_type)


@pytest.mark.slow
@pytest.mark.parametrize("route", WRITES)
def test_a_bad_value_is_an_error_at_its_field_and_never_a_crash(admin, route):
    row = admin.post(f"/api/v1/{route}/", WRITES[route][0]).json()
    url = url_of(route, row)
    columns = ROUTES[route].serializer_class.columns
    fields = set(columns)
    lists = {name for name, column in columns.items() if isinstance(column.kind, NumberRows | NamedNumbers)}
    for value in NEVER_RIGHT:
        response = send(admin, "POST", f"/api/v1/{route}/", dict.fromkeys(fields, value))
        assert response.status_code == 400
        if len(value) < 3000:
            without_choices = {"choices"} if value == [] else set()  # an empty list is right there
            assert set(response.json()) == fields - lists - without_choices, ascii(value)
        # Test points and gases are read once the other fields have the right type. An empty list is no points.
        if lists and value != []:
            response = send(admin, "PATCH", url, dict.fromkeys(lists, value))
            assert (response.status_code, set(response.json())) == (400, lists), ascii(value)
    for value in SOMETIMES_RIGHT:
        # Refused fields are dropped until the rest is taken, so that each value gets as far as it can.
        body = dict.fromkeys(fields - {"code", "station"}, value)
        while body and (response := send(admin, "PATCH", url, body)).status_code == 400:
            for field in response.json().keys() & body.keys() or [min(body)]:
                del body[field]
        assert response.status_code in (200, 400, 403), value


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"amount": "1.005"}, "amount"),
        ({"amount": 10**10}, "amount"),
        ({"date": "2026-02-30"}, "date"),
        ({"kind": "lunch"}, "kind"),
        ({"station": "999"}, "station"),
        ({"station": None}, "station"),
        ({"reference": "x" * 101}, "reference"),
        ({"referense": "typo"}, "referense"),
        ({"\ud800": 1}, "?"),
    ],
    ids=ascii,
)
def test_an_error_names_its_field(admin, change, field):
    response = send(admin, "POST", "/api/v1/costs/", WRITES["costs"][0] | change)
    assert (response.status_code, list(response.json())) == (400, [field])


def test_a_body_that_is_no_json_object_is_refused(admin):
    huge = (b"[" * 100_000, b'{"name": ' + b"9" * 5000 + b"}", b'{"name": "' + b"x" * 2**20 + b'"}')
    for body in (b"null", b"[]", b"[{}]", b"1", b'"a"', b"{", b"\xff", b'{"capacity": NaN}', *huge):
        assert send(admin, "PATCH", "/api/v1/stations/101/", body).status_code == 400, body[:20]
    assert send(admin, "PATCH", "/api/v1/stations/101/", b"name=x", "text/plain").status_code == 415


@pytest.mark.parametrize("charset", ["hex", "rot13"])
def test_json_is_read_as_utf_8_whatever_the_header_says(admin, charset):
    body, kind = '{"name": "Liège"}'.encode(), f"application/json; charset={charset}"
    assert send(admin, "PATCH", "/api/v1/stations/101/", body, kind).json()["name"] == "Liège"


@pytest.mark.slow
@pytest.mark.parametrize("route", ROUTES)
def test_no_query_string_or_address_crashes_a_route(admin, route):
    switch_on()
    view, base = ROUTES[route], f"/api/v1/{route}/"
    if not hasattr(view, "list"):
        assert admin.get(base).status_code in (404, 405)
        return
    for value in ("a\0b", "9" * 30, "0001-01-01", "9999-12-31"):
        query = dict.fromkeys(("q", "sort", "page", "page_size", "as_of", *(each.name for each in view.filters)), value)
        while (response := admin.get(base, query)).status_code in (400, 404):
            for name in response.json() if response.status_code == 400 else ["page"]:
                del query[name]
        assert response.status_code == 200, query
    for name in view.sortable():
        for day in ("", "2030-01-01") if hasattr(view, "calculate") else ("",):
            assert admin.get(base, {"sort": f"-{name}", "as_of": day}).status_code == 200, name
    for key in ("9" * 30, "a%00b", "%ED%A0%80"):
        response = admin.get(f"{base}{key}/")
        assert (response.status_code, list(response.json())) == (404, ["detail"])


@pytest.mark.parametrize("query", [{"status": "late"}, {"as_of": "25/12/2026"}, {"sort": "reason"}], ids=str)
def test_a_bad_filter_is_an_error_at_its_name_not_an_unfiltered_list(empty, query):
    response = world.api("TSO").get("/api/v1/obligations/", query)
    assert (response.status_code, list(response.json())) == (400, list(query))
