from datetime import date

from core.scope import SYSTEM, unscoped
from core.writing import Batch
from market import switches
from market.masterdata.importers.declarations import PortfolioTable, SwitchTable
from market.masterdata.models import Activity, Connection, Validity
from market.masterdata.services import reference_data, shippers
from market.processes import Edition
from stations.models import Gos
from tests.market.masterdata.messages import as_user, checked, keep
from tests.market.switching import participant, switch_on

_SHIPPER = checked("200000000777")
_GOS = {"NOORD": checked("20000000880000771"), "ZUID": checked("20000000880090201")}
_POINT = {"NOORD": checked("20000000770000771"), "ZUID": checked("20000000770090201")}
_LINE = {"shipper": _SHIPPER, "first_day": "2026-12-01", "last_day": "2026-12-31"}
_PORTFOLIO = _LINE | {"segment": "EAV", "yearly_volume": "1000"}
_SWITCH = _LINE | {"direction": "offtake"}
_EARLIER = {"first_day": "2020-01-01", "last_day": "2020-12-31"}
_NOORD = {"gos": _GOS["NOORD"], "dso": "NOORD"}

BY_ID = {"market/valid-shippers": Validity, "market/gos-dsos": Activity, "market/points": Connection}
_OF_FORMS = {
    "market/valid-shippers/add/": _EARLIER | {"shipper": _SHIPPER},
    "market/valid-shippers/publish/": {"month": "2026-12"},
    "market/gos-dsos/add/": _EARLIER | _NOORD,
    "market/endings/": {"month": "2027-01"},
}
EXAMPLES = {
    **_OF_FORMS,
    **{f"api/v1/{route.removesuffix('add/')}": values for route, values in _OF_FORMS.items()},
    "api/v1/market/portfolios/": {"lines": [_PORTFOLIO | _NOORD | {"yearly_volume": "2000"}]},
    "api/v1/market/switches/": {"lines": [_SWITCH | _NOORD | {"ean": _POINT["NOORD"], "name": "Typed"}]},
    "market/points/<int:pk>/": {"closed_from": "2027-01-01"},
}


def give_rows(dso):
    """On a GOS of its own, where it has no station."""
    with unscoped():
        batch = Batch(SYSTEM)
        batch.save(Gos, None, {"name": f"{dso.title()} outskirts", "ean": _GOS[dso]})
        batch.commit()
    participant("shipper", _SHIPPER, "Shipper Seven")
    period, edition = {"gos": _GOS[dso], "first_day": date(2026, 11, 1)}, switches.edition()
    switch_on(edition=Edition.MIA21)
    keep(reference_data.save_activity, None, period | {"dso": dso})
    keep(reference_data.save_validity, None, period | {"shipper": _SHIPPER})
    switch_on(edition=edition)
    keep(shippers.publish, date(2026, 12, 1))
    with as_user(dso):
        PortfolioTable.from_payload([_PORTFOLIO | {"gos": _GOS[dso]}]).submit()
        SwitchTable.from_payload([_SWITCH | {"gos": _GOS[dso], "ean": _POINT[dso], "name": f"{dso} mill"}]).submit()
