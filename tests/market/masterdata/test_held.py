"""The database pages the stored rows, although one can give no period, or several."""

from datetime import date

from core.scope import unscoped
from market.masterdata.models import Connection
from market.masterdata.queries.held import portfolio_rows, switch_rows
from market.masterdata.services import reference_data
from tests import world
from tests.market.masterdata.messages import DECEMBER, NORTH, OCTOBER, flat, keep, point, portfolio, send, switch


def paged(rows_of, name):
    with unscoped():
        rows = rows_of(DECEMBER)
        one_by_one = [row for at in range(len(rows)) for row in rows[at : at + 1]]
        assert (one_by_one, len(rows)) == (rows_of(DECEMBER)[:], len(one_by_one))
    return [(row[name], row["first_day"].day, row["last_day"].day) for row in one_by_one]


def test_a_month_is_the_same_page_by_page_as_a_whole(mia21):
    taken, closed, north, stays = map(point, range(4))
    send(flat("PORTFOLIO", [portfolio(OCTOBER), portfolio(OCTOBER, gos=NORTH)]))
    lines = [switch(north, OCTOBER, gos=NORTH), *(switch(each, OCTOBER) for each in (taken, closed, stays))]
    send(flat("CLIENTSWITCH", lines))
    send(flat("CLIENTSWITCH", [switch(taken, date(2026, 11, 10), date(2026, 11, 20))], "ZUID"), "ZUID")
    keep(reference_data.save_connection, world.find(Connection, access_point__ean=closed), {"closed_from": DECEMBER})
    assert paged(portfolio_rows, "gos_name") == [("North", 1, 31), ("Shared", 1, 31)]
    assert paged(switch_rows, "ean") == [(north, 1, 31), (stays, 1, 31)]

    world.load({"changes": "station,from,dso\n2,2026-11-11,ZUID"})
    assert paged(portfolio_rows, "gos_name") == [("Shared", 1, 31)]
    assert paged(switch_rows, "ean") == [(stays, 1, 31)]

    for first, last in ((1, 5), (20, 25)):
        days = {"first_day": DECEMBER.replace(day=first), "last_day": DECEMBER.replace(day=last)}
        keep(reference_data.save_activity, None, {"dso": "NOORD", "gos": NORTH} | days)
    assert paged(portfolio_rows, "gos_name") == [("North", 1, 5), ("North", 20, 25), ("Shared", 1, 31)]
    assert paged(switch_rows, "ean") == [(north, 1, 5), (north, 20, 25), (stays, 1, 31)]
