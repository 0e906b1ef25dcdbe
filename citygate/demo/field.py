"""A visit today for the TSO's engineer, to a station with instruments and keys."""

from collections.abc import Mapping
from datetime import date

from accounts.models import User
from compliance.labels import INSTRUMENT_TEST
from compliance.models import InstrumentState, Obligation
from compliance.planning.models import Plan
from compliance.planning.services.plans import save_plan
from compliance.rules import ObligationKind
from core.scope import acting_as
from core.ui.questions import EVERYTHING, confirming
from core.writing import commit
from operations.services.visits import save_keys

_KEYS = "The key of the gate is in the safe beside the letterbox. Dispatching gives the code."


def install(today: date, users: Mapping[str, User]) -> None:
    planned = Plan.objects.values("station")
    instruments = InstrumentState.objects.filter(placement__isnull=False, due__isnull=False)
    checks = Obligation.objects.filter(kind=ObligationKind.SERIES_CHECK, station__in=instruments.values("station"))
    station = checks.exclude(station__in=planned).order_by("due", "station")[0].station
    serial = instruments.filter(station=station).order_by("due", "instrument")[0].instrument.serial
    visit = {"station": station.code, "date": today}
    # Today may be a closed day.
    with acting_as(users["engineer@tso.example"].viewer()), confirming(EVERYTHING):
        commit(save_keys, None, {"station": station.code, "arrangement": _KEYS})
        commit(save_plan, None, visit | {"kind": ObligationKind.SERIES_CHECK.value, "note": "Bring the ladder."})
        commit(save_plan, None, visit | {"kind": INSTRUMENT_TEST, "serial": serial})
