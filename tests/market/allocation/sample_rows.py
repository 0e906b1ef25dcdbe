from datetime import date
from unittest import mock

from core.scope import SYSTEM, unscoped
from core.writing import Batch
from market.allocation import services
from market.allocation.importers.tables import AllocationTable
from market.allocation.models import GosMonth
from market.allocation.queries.infeed import Infeed
from market.allocation.steps.machine import Event
from market.masterdata.services import reference_data
from market.processes import Edition
from stations.models import Gos
from tests.market.allocation.worked import days
from tests.market.masterdata.messages import as_user, checked, keep, send, table
from tests.market.switching import participant, switch_on

_SHIPPER = checked("200000000888")
_GOS = {"NOORD": checked("20000000660000881"), "ZUID": checked("20000000660090201")}
_KWH = {"NOORD": 700, "ZUID": 90201}
_ACCEPTED, _OPEN = date(2026, 6, 1), date(2026, 7, 1)


def _lines(dso, month):
    series = {"gos": _GOS[dso], "dso": dso, "version": "0.1.0.0", "shipper": _SHIPPER, "segment": "AMR"}
    hours = {f"hour_{number}": _KWH[dso] for number in range(1, 25)}
    return [series | {"gas_day": str(day)} | hours for day, _hours in days(month)]


_NOTIFICATION = {"gos": _GOS["NOORD"], "dso": "NOORD", "month": "2026-06", "version": "0.1.0.0", "agreed": "no"}
_API = "api/v1/market/allocation"

BY_ID = {"market/allocation-months": GosMonth, "market/allocation": GosMonth}
EXAMPLES = {
    f"{_API}/allocations/": {"lines": _lines("NOORD", _OPEN)},
    f"{_API}/notifications/": {"lines": [_NOTIFICATION]},
    **{f"{_API}/{route}/": {"month": "2026-07"} for route in ("send-kcf", "send-provisional-infeed")},
    **{f"market/allocation/{route}/": {"month": "2026-07"} for route in ("send-kcf", "send-provisional-infeed")},
    "market/allocation/open/": {"month": "2026-05"},
    f"{_API}-months/open/": {"month": "2026-05"},
    f"{_API}-months/<int:id>/answer/": {"answer": "disagree"},
    f"{_API}-months/<int:id>/decision/": {"decision": "reject", "reason": "Typed"},
}


def given_infeed(month):
    (dso,) = (dso for dso, ean in _GOS.items() if ean == month.gos.ean)
    return Infeed(month.span, [_KWH[dso] * 100] * month.span.size, [])


def give_rows(dso):
    """On a GOS of its own: a month that waits for its notification, and one that waits for its allocation.

    The GOS has no station, so that the fleet stays as it is. Its infeed is therefore given, and not read.
    """
    with unscoped():
        batch = Batch(SYSTEM)
        gos = batch.save(Gos, None, {"name": f"{dso.title()} valley", "ean": _GOS[dso]})
        batch.commit()
    participant("shipper", _SHIPPER, "Shipper Eight")
    keep(reference_data.save_activity, None, {"gos": gos.ean, "dso": dso, "first_day": _ACCEPTED})
    switch_on(edition=Edition.MIA21)  # a shipper that is valid everywhere would be both DSOs' row
    keep(reference_data.save_validity, None, {"shipper": _SHIPPER, "gos": gos.ean, "first_day": _ACCEPTED})
    switch_on()
    send(table("gas_day,hour,slp,standard,real\n2026-06-01,1,S41,0.0001,0.0002"), "TSO")
    with as_user("TSO"):
        (month,), _open = (services.open_months(each, gos) for each in (_ACCEPTED, _OPEN))
    with as_user(dso), mock.patch("market.allocation.transitions.infeed_of", given_infeed):
        AllocationTable.from_payload(_lines(dso, _ACCEPTED)).submit()
    with as_user("TSO"), mock.patch("market.allocation.queries.outdated.infeed_of", given_infeed):
        services.decide(month, Event.ACCEPT)
