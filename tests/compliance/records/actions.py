"""Recording work at NOORD's stations, through the API and the forms."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from core.notifications.models import Outgoing
from core.scope import unscoped
from tests import world
from tests.pages import text_of
from tests.sweeps.leaks import everything_stored

RUN = {"station": "101", "date": "2026-12-01", "line_a": "1", "volume_a": "8000", "line_b": "2", "volume_b": "8010"}
REVISION = {"serial": "N-3", "date": "2026-10-01", "kind": "revision", "accredited": True}


def post(party, route, values=None, **options):
    response = world.api(party).post(f"/api/v1/{route}/", values, **options)
    assert response.status_code in (200, 201), response.content
    return response.json()


def refused(party, method, route, values=None, **options):
    """The status and the fields at fault, once it is clear that nothing is stored."""
    client = world.api(party)
    before = everything_stored()
    response = getattr(client, method)(f"/api/v1/{route}", values, **options)
    assert everything_stored() == before
    return response.status_code, *response.json()


def rows(route, party="TSO", **query):
    return world.rows(world.api(party), route, **query)


def check(**values):
    return post("TSO", "series-checks", RUN | values)["id"]


def control(party="TSO", **values):
    return post(party, "controls", REVISION | values)["id"]


def signed_check(**values):
    """Its id, and its report's."""
    pk = post("TSO", f"series-checks/{check(**values)}/issue")["id"]
    return pk, rows("reports", series_check=pk)[0]["id"]


def swap(line, serial, day, station="101", **values):
    return post("TSO", "swaps", {"station": station, "line": line, "serial": serial, "installed_on": day} | values)


def pdf(name="certificate.pdf", content="one"):
    return SimpleUploadedFile(name, f"%PDF-1.4 {content} %%EOF".encode())


def attach(file, party="TSO", **record):
    return post(party, "attachments", record | {"attachment": file}, format="multipart")["id"]


def page(client, route, *args, **query):
    response = client.get(reverse(route, args=args), query)
    assert response.status_code == 200
    return response


def preview(form, **typed):
    """What the form shows while this is being typed."""
    return text_of(form.client.post(form.url, form.values | typed, headers={"X-Preview": "1"}))


def sent():
    """The mails since the last call."""
    with unscoped():
        found = list(Outgoing.objects.filter(medium="email").order_by("pk"))
        Outgoing.objects.all().delete()
    return found


def answer(party, state, comment=None, **record):
    return post(party, "answers", record | {"state": state, "comment": comment})


def standing(party="TSO", **record):
    """Where a record stands: who answers, their answer, and whether they have yet to give one."""
    return [(row["side"], row["state"], row["waits"]) for row in rows("acceptances", party, **record)]
