import pytest

from tests import world
from tests.metering.sending import row, send

pytestmark = pytest.mark.usefixtures("fleet")

HOUSE, ROUTE = "200000000200000118", "/api/v1/access-points/"


def test_an_access_point_is_added_edited_and_deleted_only_while_unused():
    send("NOORD", row([1], ean=HOUSE))
    noord, api = world.portal("NOORD"), world.api("NOORD")
    values = {"ean": HOUSE, "name": "<i>Bakery", "commodity": "gas", "gos": "Noord 1"}
    assert noord.post("/metering/access-points/add/", values).status_code == 302
    assert "on record already" in noord.post("/metering/access-points/add/", values).text
    assert "&lt;i&gt;Bakery" in noord.get("/metering/access-points/?q=noord&gos=Noord+1").text
    (added,), (point,) = world.rows(api, "access-points"), world.rows(api, "metering-points")
    assert (added["dso"], point["access_point"]) == ("NOORD", HOUSE)

    page, route = f"/metering/access-points/{added['id']}/", f"{ROUTE}{added['id']}/"
    shown = noord.get(f"{page}edit/").context["form"].fingerprint
    noord.post(f"{page}edit/", values | {"name": "Mill", "gos": "", "shown": shown})
    assert api.get(route).json() == added | {"name": "Mill", "gos": None}
    assert "cannot change" in api.patch(route, {"commodity": "electricity"}, format="json").text
    assert "cannot move" in world.api("TSO").patch(route, {"dso": "ZUID"}, format="json").text
    assert "has values" in noord.post(f"{page}delete/").text
    api.post(f"/api/v1/metering-points/{point['id']}/unlink/")
    assert world.api("NOORD", "reader").delete(route).status_code == 403
    assert world.api("ZUID").delete(route).status_code == 404
    assert api.delete(route).status_code == 204


def test_a_dso_learns_neither_of_anothers_eans_nor_of_a_gos_that_it_cannot_see():
    noord = world.api("NOORD")
    assert world.api("ZUID").post(ROUTE, {"ean": HOUSE}, format="json").status_code == 201
    hidden, unknown = (noord.post(ROUTE, {"ean": HOUSE, "gos": gos}, format="json") for gos in ("Zuid 1", "Oost 1"))
    assert (hidden.status_code, hidden.text.replace("Zuid", "Oost")) == (400, unknown.text)
    assert (
        world.api("TSO").post(ROUTE, {"ean": HOUSE, "dso": "NOORD", "gos": "Zuid 1"}, format="json").status_code == 400
    )
    assert noord.post(ROUTE, {"ean": HOUSE, "dso": "ZUID"}, format="json").status_code == 400
    assert "Zuid" not in world.portal("NOORD").get("/metering/access-points/add/").text

    route = f"{ROUTE}{noord.post(ROUTE, {'ean': HOUSE, 'gos': 'noord 1'}, format='json').json()['id']}/"
    world.load({"changes": "station,from,dso\n101,2026-12-01,ZUID"})
    assert noord.put(route, {"ean": HOUSE, "gos": None}, format="json").json()["gos"] is None
    assert world.rows(noord, "access-points", q="noord") == []
    assert world.api("TSO").get(route).json()["gos"] == "Noord 1"
