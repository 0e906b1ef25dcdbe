"""Station 103, whose owner is not known, passes from NOORD to ZUID with an unallocated cost for each."""

import pytest

from tests import world
from tests.compliance.statements.actions import add_costs, approve, lines, lock, read
from tests.pages import links, text_of

YEARS = (2024, 2025, 2026)
FILTERS = ("", "borne_by=unallocated", "q=103", "sort=station", "export=csv", "export=xlsx")


@pytest.fixture
def moved(unowned):
    """NOORD's 2024 is locked with a line of that station, which a later cost corrects."""
    add_costs("103,2024-05-01,series_measurement,7.00,dso,LOCKED")
    lock(year=2024)
    world.load({"changes": "station,from,dso\n103,2025-07-01,ZUID"})
    add_costs("103,2024-06-01,revision,8.00,tso,LATE", "103,2025-08-01,revision,9.00,tso,zuid-own")


@pytest.mark.slow
@pytest.mark.parametrize(("party", "dso"), [("NOORD", "NOORD"), ("ZUID", "ZUID"), ("TSO", "NOORD")])
def test_every_page_file_and_route_opens_and_tells_nothing_of_the_other_dso(moved, party, dso):
    person, program, other = world.portal(party), world.api(party), "zuid" if dso == "NOORD" else "noord"
    answers = [person.get(f"/cost-statements/?{query}") for query in ("", "year=2025", "export=csv", "export=xlsx")]
    answers += [program.get(f"/api/v1/{route}") for route in ("cost-statements/", "cost-statements/?year=2025")]
    for path in (f"/cost-statements/{dso}/{year}/" for year in YEARS):
        answers += [person.get(f"{path}?{query}") for query in FILTERS]
        answers += [program.get(f"/api/v1{path}"), world.portal(party, "reader").get(path)]
        answers += [person.get(f"{path}approve/", follow=True)]
    for file in (f"/cost-statements/{dso}/2025/{kind}/" for kind in ("xlsx", "pdf")):
        answers += [person.get(file), program.get(f"/api/v1{file}")]
    assert {each.status_code for each in answers} == {200}
    if party != "TSO":
        texts = [each for each in answers if each["Content-Type"].startswith(("text/", "application/json"))]
        assert not [each.request["PATH_INFO"] for each in texts if other.encode() in each.getvalue().lower()]
    offered = {link for year in YEARS for link in links(person.get(f"/cost-statements/{dso}/{year}/")) if "103" in link}
    assert {link for link in offered if person.get(link, follow=True).status_code != 200} == set()


@pytest.mark.slow
def test_the_former_dso_is_sent_to_the_tso_whose_answer_lets_it_approve(moved, noord):
    page = world.portal("NOORD").get("/cost-statements/NOORD/2025/")
    assert "metering of station 103 on 2024-06-01." in read(noord)["obstacles"][0]
    assert "The station is no longer yours: ask the TSO" in text_of(page)
    assert not [link for link in links(page) if "/stations/103" in link]
    assert approve(noord).status_code == 400
    assert "Fill in" in text_of(world.portal("TSO").get("/cost-statements/NOORD/2025/"))

    assert world.api("TSO").patch("/api/v1/stations/103/", {"metering_owner": "dso"}).status_code == 200
    assert ("LATE", "8.00", "dso", 2024) in lines(noord)
    assert lines(world.api("ZUID"), "ZUID") == [("zuid-own", "9.00", "dso", None)]
    lock()
