import re
from datetime import UTC, datetime

from tests import world
from tests.compliance.planning.test_feed import events, link, summaries
from tests.operations.actions import INTERVENTION, SURVEY, VISIT, WORKS, made, patch, step
from tests.pages import links, table_rows, text_of


def days_with(text, party="NOORD", **query):
    markup = world.portal(party).get("/planning/", query).content.decode()
    return [day for day, own in re.findall(r'<time datetime="(.*?)"(.*?)</li>', markup) if text in text_of(own)]


def test_a_notice_is_on_each_belgian_day_that_it_covers_unless_it_is_cancelled(fleet):
    notice = made("TSO", "notices", WORKS, starts_at="2026-12-31 00:30", ends_at="2027-01-02 00:30")
    made("ZUID", "notices", WORKS, station="90201")
    assert days_with("Major works") == ["2026-12-31"]
    assert days_with("Major works", month="2027-01") == ["2027-01-01", "2027-01-02"]
    assert days_with("Major works", "TSO", month="2027-01", dso="ZUID") == ["2027-01-11", "2027-01-12"]
    assert days_with("Major works", kind="series_check") == []
    browser, day = world.portal("NOORD"), "/notices/?from=2027-01-02&to=2027-01-02"
    assert day in links(browser.get("/planning/?month=2027-01")) and len(table_rows(browser.get(day))) == 1
    step("TSO", "notices", notice, "cancel")
    assert days_with("Major works") == []


def test_what_is_still_in_use_reaches_to_today_and_visits_and_inspections_have_their_day(fleet):
    made("NOORD", "notices", kind="configuration", station="101", description="Ring open", starts_at="2026-12-23 10:00")
    made("TSO", "visits", VISIT)
    made("NOORD", "inspections", SURVEY, first_due="2026-12-10")
    assert days_with("Special configuration") == ["2026-12-23", "2026-12-24", "2026-12-25"]
    assert days_with("Visits · 1") == ["2026-12-25"]
    assert days_with("Owner’s inspection Overdue") == ["2026-12-10"]
    assert days_with("Offtake forecasts are due", month="2027-09") == ["2027-09-30"]
    assert "planned or not: 2" in text_of(world.portal("NOORD").get("/planning/"))  # with the control of N-3


def test_the_feed_has_a_notice_at_its_real_time_and_follows_its_changes(fleet):
    notice, address = made("TSO", "notices", INTERVENTION), link()
    made("ZUID", "notices", WORKS, station="90201")
    assert summaries(address) == summaries(link("TSO", content="mine")) == ["Planned intervention · 101 Chênée"]
    assert summaries(link(role="reader", content="mine")) == []
    (before,) = events(address)
    patch("TSO", "notices", notice, starts_at="2027-01-11 09:00")
    (after,) = events(address)
    assert (after["uid"], after["sequence"]) == (before["uid"], before["sequence"] + 1)
    assert after["dtstart"].dt == datetime(2027, 1, 11, 8, tzinfo=UTC)
    step("TSO", "notices", notice, "cancel")
    assert events(address) == []
