from datetime import date

from core.notifications.due import items_on
from core.scope import unscoped
from tests import world
from tests.contacts.sample_rows import add_contact
from tests.operations.actions import SURVEY, listed, made, patch, post, refused
from tests.pages import links, table_rows, text_of

WORK = "Owner’s inspection"


def due():
    return listed("TSO", "inspections")[0]["due"]


def test_an_inspection_is_due_its_interval_after_the_latest_day_it_was_done(fleet):
    inspection = made("NOORD", "inspections", SURVEY, months=6)
    done = {"inspection": inspection["id"], "date": "2026-08-31"}
    assert due() == "2027-01-20"
    latest = made("NOORD", "inspection-dates", done)
    assert post("NOORD", "inspection-dates", done).json()["id"] == latest["id"]
    made("NOORD", "inspection-dates", done, date="2026-02-10")
    assert due() == "2027-02-28"
    assert patch("NOORD", "inspections", inspection, months=18).json()["due"] == "2028-02-29"
    assert world.api("NOORD").delete(f"/api/v1/inspection-dates/{latest['id']}/").status_code == 204
    assert due() == "2027-08-10"
    assert refused(post("NOORD", "inspection-dates", done, date="2026-12-26")) == {"date"}


def test_only_its_owner_writes_an_inspection_and_adds_it_once(fleet):
    inspection = made("NOORD", "inspections", SURVEY)
    assert refused(post("NOORD", "inspections", SURVEY)) == {"title"}
    assert patch("TSO", "inspections", inspection, months=1).status_code == 403
    done = {"inspection": inspection["id"], "date": "2026-08-31"}
    assert post("TSO", "inspection-dates", done).status_code == 403
    assert refused(post("ZUID", "inspection-dates", done)) == {"inspection"}


def test_an_overdue_inspection_changes_no_status_and_no_obligation(fleet):
    before = listed("TSO", "statuses"), listed("TSO", "obligations")
    assert made("NOORD", "inspections", SURVEY, first_due="2026-12-24")["status"] == "overdue"
    assert (listed("TSO", "statuses"), listed("TSO", "obligations")) == before
    assert table_rows(world.portal("NOORD").get("/stations/101/due/"), "What is due")[0][1:3] == ["Overdue", WORK]


def test_inspections_are_sorted_searched_filtered_paged_and_exported_with_the_obligations(fleet, monkeypatch):
    inspection = made("NOORD", "inspections", SURVEY)
    made("ZUID", "inspections", SURVEY, station="90201")
    made("NOORD", "inspections", SURVEY, title="Stopped", stopped_on="2026-12-25")
    browser = world.portal("NOORD")

    def work(**query):
        return [row[4] for row in table_rows(browser.get("/due/", query))]

    # N-3 was due on 1 June 2025, and the series check is on 1 February 2027.
    for day in ({}, {"as_of": "2026-12-26"}):
        assert work(**day)[:3] == work(sort="-due", **day)[:-4:-1] == ["Meter control", WORK, "Series check"]
        assert work(q="anode chenee", **day) == work(kind="inspection", **day) == [WORK]
        assert work(status="due_soon", sort="kind", **day) == [WORK, "Series check"]
        assert work(status="overdue", **day) == work(q="N-3", **day) == ["Meter control"]
        for column in ("station", "name", "serial", "status"):
            assert work(sort=column, **day).count(WORK) == 1
        assert "Anode survey: not done yet." in browser.get("/due/", {"export": "csv"} | day).getvalue().decode()
    targets = links(browser.get("/due/?kind=inspection"))
    assert f"/inspections/{inspection['id']}/" in targets and not [each for each in targets if "/plan/" in each]
    monkeypatch.setattr("core.ui.listing.PAGE_SIZE", 1)
    assert work(page=2) == [WORK]
    assert f"of {len(listed('NOORD', 'obligations')) + 1} " in text_of(browser.get("/due/"))


def test_on_another_date_the_due_list_counts_what_had_been_done_by_then(fleet):
    inspection = made("NOORD", "inspections", SURVEY, first_due="2026-03-01")
    made("NOORD", "inspection-dates", inspection=inspection["id"], date="2026-04-10")

    def standing(day):
        (row,) = table_rows(world.portal("NOORD").get("/due/", {"kind": "inspection", "as_of": day}))
        return row[:2]

    assert standing("2026-04-09") == ["1 Mar 2026", "Overdue"]
    assert standing("2026-04-10") == ["10 Apr 2027", "OK"]
    assert standing("2027-04-10") == ["10 Apr 2027", "Due soon"]


def test_the_owners_fitting_contacts_are_reminded_and_weekly_once_overdue_both_contract_contacts_too(parties):
    inspection = made("NOORD", "inspections", SURVEY)

    def reminded(day):
        with unscoped():
            items = [item for item in items_on(day) if item.key.startswith("inspection")]
        return [(item.stage, [each.email.removesuffix(".example") for each in item.recipients]) for item in items]

    assert reminded(date(2026, 11, 20)) == []  # 61 days ahead
    assert reminded(date(2026, 11, 21)) == [(-60, ["maintenance@noord"])]
    add_contact("NOORD", "cathodic_protection")
    assert reminded(date(2027, 1, 20)) == [(-7, ["cathodic_protection@noord"])]
    assert reminded(date(2027, 1, 28)) == [(2, ["cathodic_protection@noord", "contract@noord", "contract@tso"])]
    made("NOORD", "inspection-dates", inspection=inspection["id"], date="2026-12-24")
    assert reminded(date(2027, 1, 28)) == []
