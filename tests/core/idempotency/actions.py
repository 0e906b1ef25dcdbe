"""Forms as a browser sends them, with the check on the CSRF token."""

from django.test import Client
from lxml import html

from tests import world

REPORT = "/incidents/report/"
LEAK = {"station": "101", "category": "downstream", "summary": "Smell of gas"}


def browser(party="NOORD", role="engineer"):
    client = Client(enforce_csrf_checks=True)
    client.force_login(world.user(party, role))
    return client


def post_forms(page):
    return [form for form in html.document_fromstring(page.text).forms if form.method == "POST"]


def fields_of(page):
    """Of the last form, which is the page's own."""
    values = dict(post_forms(page)[-1].form_values())
    return {name: value.removeprefix("\n") for name, value in values.items()}


def filled(client, url, **typed):
    return fields_of(client.get(url)) | typed


def count(model, **lookup):
    with world.unscoped():
        return model.objects.filter(**lookup).count()
