import re

from tests import world
from tests.pages import links, table_rows, text_of
from tests.paths import CASES


def test_an_empty_installation_asks_for_a_spreadsheet(empty):
    page = world.portal("TSO", "admin").get("/")
    assert "Start with your list of stations" in text_of(page)
    assert b'type="file"' in page.content


def test_a_reader_of_an_empty_installation_gets_no_upload(empty):
    assert b'type="file"' not in world.portal("TSO", "reader").get("/").content


def test_the_rate_counts_stations_in_scope_with_the_doubt_beside_it(empty):
    world.load(CASES / "rules" / "register")
    # Of the 44 worked stations 2 are exempt and 1 is closed; 18 are ok and 4 due soon. 22 / 41 = 53.66%.
    text = text_of(world.portal("TSO").get("/"))
    assert "Compliance rate 53.6% 22 of 41 stations in scope" in text
    assert "Meter in doubt 5 " in text  # 119, 129, 130, 131 and 133


def test_a_dso_gets_its_own_figures(fleet):
    text = text_of(world.portal("NOORD", "reader").get("/"))
    assert "50.0% 1 of 2 stations in scope" in text
    overview = text_of(world.portal("NOORD", "reader").get("/overview/"))
    assert "1 station Overdue" in overview and "Per DSO" not in overview


def test_each_bar_of_the_chart_opens_the_work_that_it_counts(fleet):
    client = world.portal("TSO")
    bars = re.findall(r'<a href="([^"]+)"><title>(\w+):.*?class="total"[^>]*>(\d+)<', client.get("/overview/").text)
    # 2027: two series checks. 2030: station 101. 2035: ZUID-2. 2040: ZUID-1. N-1 and N-2 are due in 2045.
    assert {name: int(count) for _, name, count in bars} == {"Overdue": 2, "2027": 2, "2030": 1, "2035": 1, "2040": 1}
    for target, _, count in bars:
        assert len(table_rows(client.get(target.replace("&amp;", "&")))) == int(count)


def test_only_the_admin_is_offered_the_administration(fleet):
    assert "/admin/" in links(world.portal("TSO", "admin").get("/outbox/"))
    assert not {"/admin/", "/outbox/"} & links(world.portal("TSO", "spoc").get("/users/"))
