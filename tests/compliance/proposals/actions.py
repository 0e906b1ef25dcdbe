from core.notifications.models import Outgoing
from core.scope import unscoped
from tests import world


def propose(client, station="101", **values):
    """The id of the newest proposal that then waits at the station."""
    response = client.patch(f"/api/v1/stations/{station}/", values)
    assert response.status_code == 202, response.content
    return response.json()["proposals"][0]["id"]


def step(client, pk, name, **body):
    return client.post(f"/api/v1/proposals/{pk}/{name}/", body)


def statuses(client):
    return [row["status"] for row in world.rows(client, "proposals", sort="id")]


def station(client, code="101"):
    return client.get(f"/api/v1/stations/{code}/").json()


def forget_mails():
    with unscoped():
        Outgoing.objects.all().delete()


def mails():
    """Those since the last call, as text by address. An address gets one at most."""
    with unscoped():
        found = list(Outgoing.objects.filter(medium="email"))
    forget_mails()
    texts = {each.address: f"{each.subject}\n{each.body}".replace("\N{NO-BREAK SPACE}", " ") for each in found}
    assert len(texts) == len(found)
    return texts
