from django.test import Client

from citygate.portal.public.figures import totals_of
from tests import world
from tests.pages import text_of

FIGURES = "/api/v1/fleet-figures/"


def add_dso(code, station, volume):
    """With one station, whose only meter is new."""
    world.load(
        {
            "parties": f"code,name,role\n{code},Net {code},dso",
            "stations": f"station,dso,series\n{station},{code},no",
            "volumes": f"station,year,volume\n{station},2025,{volume}",
            "meters": f"station,line,serial,installed_on\n{station},1,{code}-1,2026-01-01",
        }
    )


def public():
    return Client().get("/api/v1/public/").json()["figures"]


def test_figures_need_three_dsos_with_stations_in_scope(admin):
    add_dso("WEST", 301, 1_000)  # far below the threshold
    totals = admin.get(FIGURES).json()
    assert "Fewer than 3 DSOs" in totals["refusal"]
    assert admin.put(FIGURES, totals).status_code == 400
    assert b"Publish these figures" not in world.portal("TSO", "admin").get("/fleet-figures/").content
    assert public() is None


def test_what_is_public_is_the_snapshot_that_the_admin_saw_until_it_is_withdrawn(admin):
    add_dso("WEST", 301, 20_000_000)
    statuses = {row["station"]: row["status"] for row in world.rows(admin, "statuses")}
    assert statuses == {"101": "due_soon", "102": "overdue", "90201": "overdue", "301": "ok"}
    browser = world.portal("TSO", "admin")
    assert public() is None
    assert browser.post("/fleet-figures/", {"in_scope": 4, "compliant": 4}).status_code == 409
    assert browser.post("/fleet-figures/", {}).status_code == 409
    assert browser.post("/fleet-figures/", {"in_scope": 4, "compliant": 2}).status_code == 302
    add_dso("OOST", 401, 20_000_000)
    assert public() == {"as_of": "2026-12-25", "in_scope": 4, "compliant": 2, "rate": "50.0"}
    assert "Compliance rate 50.0%" in text_of(Client().get("/public/"))
    assert admin.put(FIGURES, admin.get(FIGURES).json()).json()["rate"] == "60.0"
    assert browser.post("/fleet-figures/withdraw/").status_code == 302
    assert public() is None


def test_the_admin_is_warned_of_what_a_dso_could_still_tell():
    def warnings(**dsos):
        return [str(each) for each in totals_of(dsos).warnings]

    assert warnings(A=(10, 8), B=(10, 9), C=(10, 10)) == []
    assert warnings(A=(10, 8), B=(10, 10), C=(10, 10)) == [
        "All stations of the other DSOs stand alike, so A can tell their rates."
    ]
    assert warnings(A=(10, 10), B=(10, 10), C=(10, 10)) == [
        "All stations stand alike, so anyone can tell each DSO’s rate."
    ]
    # Once B has taken out its own 50, A has 90 of the other 100.
    assert warnings(A=(90, 80), B=(50, 40), C=(10, 9))[0].startswith("A has so many")
    assert warnings(A=(89, 80), B=(50, 40), C=(11, 9)) == []
