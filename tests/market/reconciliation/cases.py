"""Messages for the tests. No Django."""

from datetime import date
from decimal import Decimal

from market.reconciliation.rules.calendar import Period, window
from market.reconciliation.rules.messages import Combination, Header, RnInfo
from market.reconciliation.rules.rninfo import build

ONE, TWO, SUPPLIER, OTHER_SUPPLIER = "2000000001012", "2000000004020", "2000000004037", "2000000004044"
NORTH, EAST, SOUTH = "200000000440000015", "200000000440000022", "200000000449020113"
A, B = Combination(ONE, SUPPLIER, "G1A"), Combination(TWO, SUPPLIER, "G2A")
JUNE, JULY, AUGUST = (date(2026, month, 1) for month in (6, 7, 8))

# Section 3.3 of the source, for March 2012.
SOURCE_RSINFO = {
    date(2010, 11, 1): (100201, "0.123456739", "12370.49"),
    date(2010, 12, 1): (-57800, "0.122222222", "-7064.44"),
    date(2012, 1, 1): (-10120, "0.130012328", "-1315.72"),
    date(2012, 2, 1): (10102, "0.149194549", "1507.16"),
    date(2012, 3, 1): (-723, "0.132948637", "-96.12"),
}


def rninfo(month, series, point=NORTH, sender="NOORD", active=None):
    header = Header(sender, "TSO", f"{point}/{month:%Y%m}")
    return build(RnInfo(header, month, point, {}, series), active or Period())


def moved(month, when, energy, before=(1000, 1000), **others):
    """`energy` of the month `when` goes from B to A."""
    a, b = before
    return rninfo(month, {A: {when: (a, a + energy)}, B: {when: (b, b - energy)}}, **others)


def prices(month, price="0.01"):
    return dict.fromkeys(window(month), Decimal(price))
