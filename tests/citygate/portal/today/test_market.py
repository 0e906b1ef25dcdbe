from datetime import UTC, date, datetime

from market.processes import Edition, Process
from tests import world
from tests.market.allocation import worked
from tests.market.reconciliation.actions import send, set_up
from tests.market.reconciliation.cases import AUGUST, NORTH, moved
from tests.market.switching import switch_on
from tests.market.toe.sample_rows import give_rows

_KINDS = ("allocation", "transfer_of_energy", "rninfo", "rsinfo")


def market_work(party, role="engineer"):
    items = [x for x in world.api(party, role).get("/api/v1/needs-me/").json()["items"] if x["kind"] in _KINDS]
    assert all(world.portal(party, role).get(each["page"]).status_code == 200 for each in items)
    return [each["what"] for each in items]


def test_a_months_step_goes_to_the_party_whose_turn_it_is_while_its_process_is_on(empty):
    worked.set_up(Edition.MIG6)
    worked.opened(date(2026, 11, 1), Edition.MIG6)
    assert market_work("NOORD") == ["Allocation: Send the allocation"]
    assert market_work("TSO") == ["Allocation: Send the validated infeed"]
    assert market_work("NOORD", "reader") == []
    switch_on(Process.TOE)
    assert market_work("NOORD") == market_work("TSO") == []


def test_the_tso_makes_the_files_once_the_dsos_have_given_theirs(fleet, clock):
    switch_on()
    set_up({NORTH: "NOORD"})
    give_rows("NOORD")  # flexibility volumes of October
    files = "Make the files of the transfer of energy of 2026-10"
    assert [market_work(party) for party in ("TSO", "NOORD", "ZUID")] == [[files], ["Send the RNINFO for 2026-08"], []]
    send("NOORD", moved(AUGUST, AUGUST, 1))
    assert [market_work(party) for party in ("TSO", "NOORD")] == [[files], []]
    clock.move_to(datetime(2027, 1, 20, 12, tzinfo=UTC))
    assert market_work("TSO") == [files, "Make the RSINFO for 2026-08"]
