"""The answer of every GET route of the API, for objects that are found through the API itself."""

import hashlib
import json
import re
from unittest.mock import patch

from django.db import transaction
from django.test import Client
from django.urls import resolve

from tests.sweeps.routes import patterns

_PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>")
# They describe the program, not the data.
_NOT_DATA = {"api/v1/schema/", "api/v1/docs/", "api/v1/"}
_PERIOD = "?from=2026-11-10&to=2026-12-10"
_REQUIRED = {"api/v1/corrections/suggestion/": "&station=101&line=1"}


def _as_text(template, data):
    return json.dumps(data, ensure_ascii=False).encode()


def routes():
    for pattern in patterns():
        if pattern.startswith("api/v1/") and pattern not in _NOT_DATA:
            view = resolve("/" + _PARAMETER.sub("1", pattern)).func
            if "get" in view.actions if hasattr(view, "actions") else hasattr(view.cls, "get"):
                yield pattern


def _ask(client, url):
    """A download's audit entry is undone, so that no answer depends on those before it."""
    with transaction.atomic():
        response = client.get(url)
        transaction.set_rollback(True)
    is_json = response.get("Content-Type") == "application/json"
    return [response.status_code, response.json() if is_json else hashlib.sha256(response.getvalue()).hexdigest()]


def _urls(pattern, listed):
    """For the first and the last object of the route's list."""
    if pattern.startswith("api/v1/metering/<"):
        for subject in (f"station/{listed('flags')[0]['station']}", f"access-point/{listed('access-points')[0]['id']}"):
            yield "/" + pattern.replace("<str:kind>/<str:key>", subject) + _PERIOD
        return
    rows = listed(pattern.removeprefix("api/v1/").partition("/<")[0])
    if pattern.endswith("/estimate/"):
        rows = [row for row in rows if row["verdict"] == "fail"]
    for row in rows[:1] + rows[1:][-1:]:
        row = {"code": row.get("station") or row.get("dso") or row.get("party")} | row
        if row.keys() >= set(_PARAMETER.findall(pattern)):
            yield "/" + _PARAMETER.sub(lambda name, row=row: str(row[name[1]]), pattern)


def _answers_of(client):
    every = list(routes())
    lists = {route: f"/{route}?page_size=200{_REQUIRED.get(route, '')}" for route in every if "<" not in route}
    answers = {route: {url: _ask(client, url)} for route, url in lists.items()}

    def listed(name):
        ((_status, body),) = answers.get(f"api/v1/{name}/", {"": (404, [])}).values()
        return body.get("results", []) if isinstance(body, dict) else body

    return answers | {
        route: {url: _ask(client, url) for url in _urls(route, listed)} for route in every if route not in lists
    }


def every_answer(tokens):
    """By party, route and URL. A PDF is given as the text that it would be set from, as setting is slow."""
    with (
        patch("formats.pdf.typeset", _as_text),
        patch("formats.pdf._parts", lambda blocks: [blocks]),
        patch("compliance.documents.labels.typeset", _as_text),
    ):
        return {party: _answers_of(Client(headers={"Authorization": token})) for party, token in tokens.items()}
