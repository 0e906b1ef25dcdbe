from datetime import UTC, date, datetime

from accounts.helpdesk.hours import opening_at
from accounts.helpdesk.queries import working_days
from common.working_days import WorkingDays
from core.scope import acting_as
from tests import world
from tests.pages import text_of


def test_it_is_open_from_nine_until_five_in_belgian_time_summer_and_winter():
    def state(*utc):
        opening = opening_at(datetime(*utc, tzinfo=UTC), WorkingDays())
        return opening.is_open, opening.opens_at.isoformat()

    assert state(2026, 3, 27, 7, 59) == (False, "2026-03-27T09:00:00+01:00")  # the Friday before the clocks change
    assert state(2026, 3, 27, 8, 0) == (True, "2026-03-30T09:00:00+02:00")
    assert state(2026, 3, 27, 15, 59)[0]
    assert state(2026, 3, 27, 16, 0) == (False, "2026-03-30T09:00:00+02:00")
    assert state(2026, 3, 30, 7, 0)[0]
    assert state(2026, 4, 6, 10, 0) == (False, "2026-04-07T09:00:00+02:00")  # Easter Monday


def test_closing_days_put_off_the_next_opening_for_everyone(admin, clock):
    browser = world.portal("TSO", "admin")
    assert browser.post("/closing-days/add/", {"date": "2026-12-26", "last_date": "2026-12-29"}).status_code == 302
    assert [row["date"] for row in world.rows(world.api("NOORD"), "closing-days")] == ["2026-12-29", "2026-12-28"]
    with acting_as(None):
        assert working_days().after(world.TODAY, 1) == date(2026, 12, 30)
    assert admin.patch("/api/v1/help-desk/", {"phone": "02 282 72 11"}).status_code == 200
    page = text_of(world.portal("NOORD", "reader").get("/help/"))
    assert "The help desk is closed. It opens on 30 Dec 2026, 09:00." in page
    assert "+32 2 282 72 11" in page
    clock.move_to(datetime(2026, 12, 30, 9, tzinfo=UTC))
    desk = world.api("NOORD").get("/api/v1/help-desk/").json()
    assert (desk["is_open"], desk["closes_at"], desk["email"]) == (True, "2026-12-30T17:00:00+01:00", None)
    assert "open until 17:00" in text_of(world.portal("NOORD").get("/help/"))


def test_a_bad_closing_period_is_an_error_at_its_field(admin):
    browser = world.portal("TSO", "admin")
    for first, last, field in (
        ("2027-01-05", "2027-01-04", "last_date"),
        ("2027-01-05", "2028-01-05", "last_date"),
        ("2026-12-25", "2026-12-27", "date"),
    ):
        response = browser.post("/closing-days/add/", {"date": first, "last_date": last})
        assert list(response.context["form"].errors) == [field]
    assert admin.post("/api/v1/closing-days/", {"date": "2027-01-04"}).status_code == 201
    assert list(admin.post("/api/v1/closing-days/", {"date": "2027-01-04"}).json()) == ["date"]
