from datetime import date

from core.scope import acting_as, unscoped
from core.writing import commit
from formats.tables.sources import InputFile
from market.models import Participant
from market.reconciliation import models, queries
from market.reconciliation.files.documents import as_file, rninfo_document
from market.reconciliation.services import reference_data, rsinfo
from market.reconciliation.services.rninfo import RnInfoSubmission
from tests import world
from tests.market.reconciliation.actions import set_up
from tests.market.reconciliation.cases import AUGUST, EAST, JULY, JUNE, NORTH, SOUTH, moved

BY_ID = {
    "market/network-points": models.NetworkPoint,
    "market/gas-prices": models.GasPrice,
    "market/measurement-corrections": models.MeasurementCorrection,
    "market/late-admissions": models.LateAdmission,
    "market/rninfo": models.AcceptedRnInfo,
    "market/reconciliation/shippers": Participant,
}


def _document(dso, message):
    with unscoped():
        addresses = {"from": queries.address_of(world.user(dso).party), "to": queries.tso_address()}
    return rninfo_document(message) | addresses


def _next_message(name):
    return lambda: _document("NOORD", moved(AUGUST, AUGUST, 1))[name]


_NEW = {
    "network-points": {"network_point": EAST},
    "gas-prices": {"month": "2026-09"},
    "measurement-corrections": {"network_point": NORTH, "month": "2026-08"},
    "late-admissions": {"month": "2026-05"},
}
EXAMPLES = {
    **{f"market/{name}/add/": values for name, values in _NEW.items()},
    **{f"api/v1/market/{name}/": values for name, values in _NEW.items()},
    "api/v1/market/rsinfo/": {"month": "2026-08", "without_missing": True},
    "api/v1/market/rninfo/": {name: _next_message(name) for name in rninfo_document(moved(AUGUST, AUGUST, 1))},
}


def give_rows(dso):
    """Each DSO has a settled month of its own, as a settled one takes no more messages."""
    point, month, energy = (SOUTH, JUNE, 90201) if dso == "ZUID" else (NORTH, JULY, 100)
    set_up({point: dso})
    with unscoped():
        commit(reference_data.save_admission, None, {"dso": dso, "month": month, "reason": f"History of {dso}"})
        commit(reference_data.save_correction, None, {"network_point": point, "month": month, "reason": f"{dso} meter"})
    message = moved(month, date(2025, 3 if dso == "NOORD" else 2, 1), energy, (energy, energy), point=point)
    with acting_as(world.user(dso).viewer()):
        verdict, _ = RnInfoSubmission(InputFile("rninfo.json", as_file("rninfo", [_document(dso, message)]))).submit()
    assert not verdict.refused, verdict.faults
    with unscoped():
        rsinfo.settle(month, without_missing=True)
