"""The demo's next year: from one action of the planner to a check that was recorded without coverage."""

from datetime import date, timedelta

from playwright.sync_api import expect

from citygate import demo
from compliance.planning.runs.jobs import work_on_waiting_runs
from core.scope import unscoped
from tests import world
from tests.browser.phone import record_a_check_without_coverage


def press(page, label):
    page.get_by_role("button", name=label, exact=True).or_(
        page.get_by_role("link", name=label, exact=True)
    ).first.click()


def test_a_year_is_planned_agreed_and_a_check_recorded_without_coverage(sign_in, phone, clock):
    with unscoped():
        demo.install(world.TODAY, world.PASSWORD)
    tso, dso, api = sign_in("TSO"), sign_in("POLDER"), world.api("TSO")
    before = world.rows(api, "plans")

    tso.goto("/planning/")
    press(tso, "Plan the year")
    tso.fill("[name=from]", "2027-01-04")
    tso.fill("[name=until]", "2027-12-31")
    press(tso, "Plan this period")
    work_on_waiting_runs()
    expect(tso.get_by_role("button", name="Store as drafts")).to_be_visible()
    assert world.rows(api, "plans") == before
    press(tso, "Store as drafts")

    # Every series check of the year has a working day, and no later than its due date unless it was overdue.
    due = world.rows(api, "obligations", kind="series_check")
    planned = {row["station"]: row for row in reversed(world.rows(api, "plans", kind="series_check"))}
    of_the_year = [row for row in due if "2027-01-04" <= row["due"] <= "2027-12-31"]
    assert len(of_the_year) > 30
    for row in of_the_year:
        day = planned[row["station"]]["date"]
        assert day <= row["due"] and date.fromisoformat(day).weekday() < 5, row

    press(tso, "Propose the dates")
    press(tso, "Propose")
    asked = [row for row in world.rows(world.api("POLDER"), "plans", state="proposed") if row["awaits"] == "dso"]
    checks = [row for row in asked if row["kind"] == "series_check" and row["date"] > "2027-05"]
    # At a station with two meters, one check does all the work.
    pairs = (row for row in checks if len(world.rows(api, "lines", station=row["station"])) == 2)
    moved = next(row for row in pairs if row["person"].startswith("Demo Engineer"))
    offered = date.fromisoformat(moved["date"]) - timedelta(7)

    dso.reload()
    dso.locator("li", has_text="Dates that wait for your answer").get_by_role("link", name="Answer it").click()
    visit = dso.locator(".visits li", has_text=moved["station"]).filter(has_text="Series check")
    visit.get_by_label("Answer").select_option("offer")
    visit.get_by_label("Date offered").fill(str(offered))
    press(dso, "Send the answers")
    now = {row["id"]: row for row in world.rows(api, "plans")}
    rest = [row for row in asked if (row["station"], row["date"]) != (moved["station"], moved["date"])]
    assert len(rest) > 10 and {now[row["id"]]["state"] for row in rest} == {"agreed"}
    assert (now[moved["id"]]["state"], now[moved["id"]]["offered_date"]) == ("proposed", str(offered))

    tso.goto("/plans/answers/?dso=POLDER")
    press(tso, "Send the answers")
    agreed = api.get(f"/api/v1/plans/{moved['id']}/").json()
    assert (agreed["state"], agreed["date"]) == ("agreed", str(offered))
    notices = world.rows(world.api("POLDER"), "notices", station=moved["station"], kind="intervention")
    assert [row["starts_at"][:10] for row in notices].count(str(offered)) == 1

    clock.move_to(f"{offered} 09:00+02:00")
    phone.restart()
    phone.sign_in(world.user("TSO"))
    check = record_a_check_without_coverage(phone, moved["station"])
    assert (check.date, check.verdict) == (offered, "pass")
    assert moved["id"] in [row["id"] for row in world.rows(world.api("TSO"), "plans", state="done")]
