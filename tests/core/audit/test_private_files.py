from core.audit.sealing import seal_waiting
from tests import world
from tests.compliance.planning.runs.test_crew import TABLE
from tests.core.exchange.inbox import load


def test_the_trail_keeps_a_table_of_technicians_to_its_own_party(fleet):
    world.user("NOORD", "spoc")
    browser = world.portal("NOORD")
    file = load(browser, TABLE, "ploeg-noord.csv")
    assert browser.get(f"/files/{file.pk}/original/").status_code == 200
    seal_waiting()
    about_it = {"type": "exchange.inboxfile", "record_id": file.pk}
    assert "ploeg-noord.csv" in browser.get("/audit/", about_it).text
    for role in ("reader", "engineer", "spoc", "admin"):
        program = world.api("TSO", role)
        everything = program.get("/api/v1/audit/", {"page_size": 1000})
        assert "ploeg-noord" not in everything.text, role
        assert program.get("/api/v1/audit/", {"page_size": 1}).json()["count"] == len(everything.json()["results"])
        assert program.get("/api/v1/audit/", about_it).json()["count"] == 0
        assert program.get("/api/v1/audit/", {"q": "ploeg-noord"}).json()["count"] == 0
