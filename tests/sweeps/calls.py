"""Every request that the URL map takes about NOORD's objects, each write with a payload that should be valid.

A payload's fields come from the API's schema or the page's form, and its values from the object or from `examples`.
"""

import re
from dataclasses import dataclass, field, replace
from functools import cache
from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from tests import world
from tests.sweeps import examples
from tests.sweeps.routes import Route, routes_to
from tests.sweeps.trials import undone

_SCHEMA = "/api/v1/schema/"


@dataclass(frozen=True)
class Call:
    route: Route
    method: str
    body: dict = field(default_factory=dict)
    multipart: bool = False

    def __repr__(self):
        return f"{self.method.upper()} {self.route.url}"

    def but(self, **values):
        return replace(self, body=self.body | values)

    def send(self, client):
        if self.method == "get":
            return client.get(self.route.url)
        body = {name: SimpleUploadedFile(*each) if type(each) is tuple else each for name, each in self.body.items()}
        if self.route.is_api:
            if self.multipart:
                body = {name: value for name, value in body.items() if value is not None}
            return getattr(client, self.method)(self.route.url, body, format="multipart" if self.multipart else "json")
        response = client.post(self.route.url, body)
        if "seen" not in body and (seen := re.search(rb'name="seen" value="(\w+)"', response.getvalue())):
            return self.but(seen=seen[1].decode()).send(client)
        return response


def calls_about_noord(api_only=False):
    browsers, program = [world.portal("NOORD", "spoc"), world.portal("TSO", "admin")], world.api("TSO", "admin")
    # One gate guards all of Django admin, so one app's pages stand for it here.
    routes = [each for each in routes_to("NOORD") if not each.is_admin or each.url.startswith("/admin/parties/party/")]
    routes = [each for each in routes if (each.is_api or not api_only) and each.url != _SCHEMA]
    with undone():
        return [
            call for each in routes for call in (_of_api(each, program) if each.is_api else _of_page(each, browsers))
        ]


@cache
def api_schema():
    return Client().get(_SCHEMA, {"format": "json"}).json()


def path_of(route):
    """As the schema writes it."""
    return "/" + re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", route.pattern)


def _of_api(route, program):
    for method, operation in api_schema()["paths"].get(path_of(route), {"get": {}}).items():
        content = operation.get("requestBody", {}).get("content", {"": {"schema": {}}})
        shape = _resolved(next(iter(content.values()))["schema"])
        stored = program.get(route.url) if method in ("put", "patch") else None
        if stored and stored.status_code == 404:  # Some rows are hidden from the TSO too.
            stored = world.api("NOORD", "spoc").get(route.url)
        row = stored.json() if stored and stored.get("Content-Type") == "application/json" else {}
        body = {}
        for name, about in shape.get("properties", {}).items():
            kind = about.get("format") if about.get("type") == "string" else about.get("type")
            options = about.get("enum", ()) if name in shape.get("required", ()) else None
            body[name] = examples.value(name, row.get(name), kind, options, is_new=not row)
        body |= examples.of_route(route, method)
        sent = {name: value for name, value in body.items() if value is not examples.LEFT_OUT}
        yield Call(route, method, sent, "multipart/form-data" in content)


def _resolved(shape):
    """Of a body that is one row or a list of them, the one row."""
    if "oneOf" in shape:
        return _resolved(shape["oneOf"][0])
    if "$ref" in shape:
        return _resolved(api_schema()["components"]["schemas"][shape["$ref"].rpartition("/")[2]])
    return shape


def _of_page(route, browsers):
    form = _Form(route.url)
    for browser in browsers:
        page = browser.get(route.url)
        if page.status_code == 200 and page["Content-Type"].startswith("text/html"):
            form.feed(page.text)
        if form.fields or page.status_code not in (403, 404):
            break
    body = {}
    for name, each in form.fields.items():
        options = each["options"] if "required" in each else None
        kind = each.get("inputmode") or each.get("type")
        value = examples.value(name, each.get("value") or None, kind, options, is_new=True)
        body[name] = "" if value is None else value
    yield Call(route, "get")
    yield Call(route, "post", body | examples.of_route(route, "post"))


class _Form(HTMLParser):
    """The fields that a page posts to its own address, each with its attributes, `value` and `options`."""

    def __init__(self, url):
        super().__init__()
        self.url, self.fields, self._is_own, self._last = url, {}, False, {}

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self._is_own = given.get("method") == "post" and given.get("action") in (None, "", self.url)
        elif self._is_own and tag in ("input", "select", "textarea") and given.get("name") not in (None, "seen"):
            self._last = self.fields[given["name"]] = given | {"options": []}
        elif self._is_own and tag == "option" and self._last and given.get("value"):
            self._last["options"].append(given["value"])
            if "selected" in given:
                self._last["value"] = given["value"]

    def handle_data(self, data):
        if self.lasttag == "textarea" and self._is_own and data.strip():
            self._last["value"] = data.strip()
