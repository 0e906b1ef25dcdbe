import pytest

from tests import world
from tests.pages import table_rows, text_of
from tests.proposals.acting import mails
from tests.stations.acting import due

CHECKS = {"series_checks": "station,date,verdict\n101,2026-08-01,pass\n101,2026-09-01,pass\n101,2026-10-01,pass"}


@pytest.fixture
def ids(noord):
    """Newest first."""
    assert noord.post("/api/v1/files/", {"file": world.upload(CHECKS)}, format="multipart").status_code == 201
    return [row["id"] for row in world.rows(noord, "declared-checks")]


def submit(browser, address, **typed):
    return browser.post(address, {"shown": browser.get(address).context["form"].fingerprint} | typed)


def test_declared_checks_count_until_they_are_rejected_with_a_reason(ids):
    browser, address = world.portal("TSO"), f"/declared-checks/reject/?id={ids[0]}"
    assert "Declared series checks to confirm: 3" in text_of(browser.get("/"))
    assert "to confirm" not in text_of(world.portal("ZUID").get("/"))
    assert (submit(browser, address).status_code, due("101")["series_check"]) == (400, "2027-10-01")
    assert (submit(browser, address, reason="No report").status_code, due("101")["series_check"]) == (302, "2027-09-01")
    assert "no longer count. Reason: No report" in mails()["spoc@noord.example"]
    assert len(table_rows(browser.get("/declared-checks/"))) == 2


def test_confirming_all_takes_what_the_filters_show_and_makes_one_mail(ids, tso):
    submit(world.portal("TSO"), "/declared-checks/confirm/?date_from=2026-09-01&all=1")
    assert [row["id"] for row in world.rows(tso, "series-checks", declared="true")] == ids[2:]
    assert mails()["spoc@noord.example"].startswith("Declared series checks confirmed: 2")
    assert due("101")["series_check"] == "2027-10-01"


def test_the_tso_decides_on_all_the_ids_or_on_none(ids, noord, tso):
    def post(client, step, **body):
        return client.post(f"/api/v1/declared-checks/{step}/", body).status_code

    assert (post(noord, "confirm", ids=ids), post(tso, "confirm", ids=[*ids, 10**9])) == (403, 400)
    assert (post(tso, "confirm", ids=ids[:1]), post(tso, "reject", ids=ids, reason="No")) == (200, 409)
    assert len(world.rows(tso, "series-checks", declared="true")) == 2
    assert post(tso, "reject", ids=ids[1:], reason="No") == 200
    assert world.rows(tso, "series-checks", declared="true") == []
