import re
from html import unescape

from compliance.overdue import count_overdue
from core.notifications.reminders import remind
from core.scope import acting_as
from tests import world
from tests.citygate.monitoring.conftest import TOKEN
from tests.citygate.monitoring.test_metrics import scrape
from tests.compliance.records.actions import post
from tests.contacts.sample_rows import add_contact
from tests.core.notifications.actions import queued
from tests.operations.actions import SURVEY
from tests.pages import table_rows, text_of

# The word with a number that is no date, and that nothing says is of stations.
BARE_NUMBER = (
    r"(?<!station )(?<!stations )(?<!Stations by status )Overdue:? \(?(\d{1,2})\b(?! stations?| [A-Z][a-z]{2} )"
)


def linked_number(page, pattern):
    target, number = re.search(pattern, page.text, re.S).groups()
    return unescape(target), int(number)


def test_overdue_is_one_number_everywhere_and_links_to_that_many_rows(fleet, settings):
    settings.METRICS_TOKEN = TOKEN
    # With 90201 and N-3 that is four rows at three stations. The rules know only the first two.
    post("TSO", "instruments", {"instrument": "PT-1", "kind": "pressure_transmitter"})
    post(
        "TSO",
        "instrument-placements",
        {"instrument": "PT-1", "station": "101", "line": "1", "installed_on": "2020-01-01"},
    )
    post("NOORD", "inspections", SURVEY | {"first_due": "2026-12-24"})
    post("NOORD", "inspections", SURVEY | {"title": "Due today", "first_due": "2026-12-25"})
    for party in ("TSO", "NOORD"):
        add_contact(party, "contract", email=f"contract@{party.lower()}.example")
    remind(world.TODAY)
    digests = {each.address: each.body for each in queued(purpose="digest")}

    for party, expected in {"TSO": 4, "NOORD": 3}.items():
        browser = world.portal(party)
        overview = browser.get("/overview/")
        shown = [
            linked_number(browser.get("/"), r'<a class="tile bad" href="([^"]+)">.*?<strong>(\d+)'),
            linked_number(overview, r'<a href="([^"]+)"><title>Overdue:.*?class="total"[^>]*>(\d+)'),
            linked_number(browser.get("/planning/"), r'<a href="([^"]+)">Overdue[^<]*?(\d+)<'),
        ]
        for target, number in shown:
            assert number == len(table_rows(browser.get(target))) == expected
        assert world.api(party).get("/api/v1/needs-me/").json()["overdue"] == expected
        assert f"Overdue on the due list: {expected}\n" in digests[f"contract@{party.lower()}.example"]
        with acting_as(world.user(party).viewer()):
            assert count_overdue() == expected
        for address in ("/", "/overview/", "/map/", "/history/", "/history/rate/", "/management-report/"):
            bare = re.findall(BARE_NUMBER, text_of(browser.get(address)))
            assert set(bare) <= {str(expected)}, address

    tso = world.portal("TSO")
    overview = tso.get("/overview/")
    assert [(row[0], row[2], row[4]) for row in table_rows(overview, "Per DSO")] == [
        ("Net Noord", "3", "1"),
        ("Net Zuid", "1", "1"),
    ]
    counts = re.findall(r'<td class="number"[^>]*><a href="([^"]+)">(\d+)', overview.text)
    assert len(counts) == 8
    for target, number in counts:
        assert len(table_rows(tso.get(unescape(target)))) == int(number)
    assert (scrape()["overdue_work"], scrape()["overdue_obligations"]) == (4, 2)
