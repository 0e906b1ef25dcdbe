"""Filling in a form as a browser does, and reading back what the register then holds."""

from html.parser import HTMLParser

from django.urls import reverse

from compliance.assessments import differences
from compliance.queries import OBLIGATION_ROWS
from compliance.queries.register import stored_register
from core.scope import unscoped
from core.ui import form_keys
from stations.models import Line, Meter, Placement
from tests import world


class _Fields(HTMLParser):
    """What a browser would send for the page's main form."""

    def __init__(self, html):
        super().__init__()
        self.values, self._inside, self._select, self._area = {}, False, None, None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        name = None if "disabled" in attrs else attrs.get("name")
        if tag == "form":
            self._inside = "form" in attrs.get("class", "").split()
        elif not self._inside:
            return
        elif tag == "input" and attrs.get("type") == "radio":
            self.values[name] = attrs["value"] if "checked" in attrs else self.values.get(name, "")
        elif tag == "input" and name:
            self.values[name] = attrs.get("value", "")
        elif tag == "select":
            self._select = name
        elif tag == "option" and self._select and ("selected" in attrs or self._select not in self.values):
            self.values[self._select] = attrs["value"]
        elif tag == "textarea" and name:
            self._area, self.values[name] = name, ""

    def handle_data(self, data):
        if self._area:
            self.values[self._area] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        self._select = None if tag == "select" else self._select
        self._area = None


class Form:
    def __init__(self, client, route, *args):
        self.client, self.url = client, reverse(route, args=args)
        page = client.get(self.url)
        assert page.status_code == 200
        self.values = _Fields(page.text).values

    def post(self, **typed):
        """Each time as from another tab, so that the service judges it. tests/core/idempotency covers a repeat."""
        assert typed.keys() <= self.values.keys()
        key = form_keys.new_key(form_keys.owner_of(self.values[form_keys.FIELD]))
        return self.client.post(self.url, self.values | {form_keys.FIELD: key} | typed)

    def save(self, **typed):
        response = self.post(**typed)
        assert response.status_code == 302, response.context["form"].errors
        assert list(differences()) == []

    def warned(self, **typed):
        """The page that asks for a second look before anything is stored. `save` then confirms."""
        before = stored()
        response = self.post(**typed)
        assert (response.status_code, stored()) == (200, before)
        self.values = _Fields(response.text).values
        return response

    def refused(self, status=400, **typed):
        """The errors by field, once it is clear that nothing is stored and that what was typed is still there."""
        before = stored()
        response = self.post(**typed)
        assert response.status_code == status
        assert stored() == before
        assert typed.items() <= _Fields(response.text).values.items()
        return {name: " ".join(errors) for name, errors in response.context["form"].errors.items()}


def stored():
    with unscoped():
        return {kind: [record.values for record in records] for kind, records in stored_register().records.items()}


def due(station):
    """The stored due dates: by serial for a meter's control, otherwise by kind and serial."""
    with unscoped():
        rows = OBLIGATION_ROWS.rows(station__code=station)
    return {f"{row['kind']} {row['serial']}".removeprefix("meter_control").strip(): str(row["due"]) for row in rows}


def meter(serial):
    return world.find(Meter, serial=serial).pk


def line(station, name):
    return world.find(Line, station__code=station, name=name).pk


def placement(serial, **lookup):
    return world.find(Placement, meter__serial=serial, **lookup).pk
