import pytest

from tests import world
from tests.compliance.proposals.actions import mails
from tests.compliance.records.actions import answer, check, refused, swap
from tests.pages import table_rows, text_of
from tests.stations.actions import due

CHECKS = {"series_checks": "station,date,verdict\n101,2026-08-01,pass\n101,2026-09-01,pass\n101,2026-10-01,pass"}


@pytest.fixture
def ids(noord):
    """Newest first."""
    assert noord.post("/api/v1/files/", {"file": world.upload(CHECKS)}, format="multipart").status_code == 201
    return [row["id"] for row in world.rows(noord, "declared-checks")]


def submit(browser, address, **typed):
    return browser.post(address, {"shown": browser.get(address).context["form"].fingerprint} | typed)


def test_a_declared_pass_does_not_count_and_is_rejected_with_a_reason(ids):
    browser, address = world.portal("TSO"), f"/declared-checks/reject/?id={ids[0]}"
    assert "Declared series checks to confirm: 3" in text_of(browser.get("/"))
    assert "to confirm" not in text_of(world.portal("ZUID").get("/"))
    assert (submit(browser, address).status_code, due("101")["series_check"]) == (400, "2027-02-01")
    assert (submit(browser, address, reason="No report").status_code, due("101")["series_check"]) == (302, "2027-02-01")
    assert "do not count. Reason: No report" in mails()["spoc@noord.example"]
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


def declare(noord, rows):
    file = world.upload({"series_checks": f"station,date,line_a,volume_a,line_b,volume_b,verdict\n{rows}"})
    assert noord.post("/api/v1/files/", {"file": file}, format="multipart").json()["status"] == "loaded"
    return world.rows(noord, "declared-checks")[0]["id"]


def test_an_overdue_check_stays_overdue_until_the_tso_confirms_the_declared_pass(noord, tso, clock):
    clock.move_to("2027-02-10")
    world.user("TSO", "spoc")
    pk = declare(noord, "101,2027-02-09,,,,,pass")
    assert world.rows(tso, "statuses", station="101")[0]["status"] == "overdue"
    assert [row["code"] for row in world.rows(noord, "findings", station="101")] == ["unconfirmed_check"]
    assert mails()["spoc@tso.example"].startswith("Declared: Series check of 9 Feb 2027 at station 101")
    assert tso.post("/api/v1/declared-checks/confirm/", {"ids": [pk]}).status_code == 200
    assert (due("101")["series_check"], world.rows(noord, "findings", station="101")) == ("2028-02-09", [])


def test_a_declared_pass_clears_no_doubt(noord):
    check(volume_b="8200")
    swap("2", "N-9", "2026-12-02")
    declare(noord, "101,2026-12-03,1,8000,2,8000,")
    assert due("101")["corrective N-1"] == "2027-03-01"


def test_a_declared_failure_counts_at_once_and_the_tso_can_only_dispute_it(noord, tso):
    pk = declare(noord, "101,2026-12-01,1,8000,2,8200,")
    assert due("101")["corrective N-1"] == "2027-03-01"
    assert refused("TSO", "post", "declared-checks/reject/", {"ids": [pk], "reason": "No"}) == (403, "detail")
    assert refused("TSO", "delete", f"series-checks/{pk}/") == (403, "detail")
    assert refused("TSO", "patch", f"series-checks/{pk}/", {"volume_b": 8000, "declared": False}) == (403, "detail")
    answer("TSO", "disputed", "We measured nothing that day", series_check=pk)
    assert noord.delete(f"/api/v1/series-checks/{pk}/").status_code == 204
    assert "corrective N-1" not in due("101")
