"""Reads the series checks and instrument tests that are to come, with their plans, as they are now."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from common.dates import today
from common.status import Status
from compliance.instruments.queries import due_tests
from compliance.labels import INSTRUMENT_TEST
from compliance.planning.later import series_checks
from compliance.planning.models import Plan
from compliance.planning.progress import still_to_do
from compliance.rules import ObligationKind
from core.parties.columns import DSO, TSO
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same
from stations.models import Station

SERIES_CHECK = ObligationKind.SERIES_CHECK.value

_STATIONS = RowSource(
    Station,
    same("id", "code", "name", "latitude", "longitude", "region", "check_months", "closed_on")
    | {"dso": "current_dso", "metering_owner": "current_metering_owner"},
)
_PLANS = RowSource(
    Plan,
    same("id", "version", "kind", "for_instrument", "date", "person", "pinned", "state")
    | {"station": "station__code", "party": "person__party"},
    order=("id",),
    where=still_to_do,
)


class Subject(NamedTuple):
    """What is checked or tested again and again. `serial` is an instrument's."""

    station: str
    kind: str
    serial: str = ""


class Due(NamedTuple):
    """One time that work falls due. `is_own` says whether it is the viewer's party's to do."""

    ahead: int
    due: date
    plan: Row | None
    is_overdue: bool
    is_own: bool
    interval: str = ""


class Outlook(NamedTuple):
    """`stations` are by code. `plans` are all that are still to do, of any kind. `work` is in order of `ahead`."""

    stations: Mapping[str, Row]
    plans: list[Row]
    work: Mapping[Subject, list[Due]]


def read_outlook() -> Outlook:
    day, is_tso = today(), current_viewer().is_tso
    stations = {row["id"]: row for row in _STATIONS.rows()}
    plans = {row["id"]: row for row in _PLANS.rows()}
    work = {
        Subject(stations[station]["code"], SERIES_CHECK): [
            Due(
                each.ahead,
                each.due,
                plans[each.plan["id"]] if each.plan else None,
                each.due < day,
                is_tso,
                each.interval,
            )
            for each in checks
        ]
        for station, checks in series_checks().items()
    }
    of_instruments = {(plan["station"], plan["for_instrument"]): plan for plan in plans.values()}
    for test in (
        due_tests(day).only("station_id", "id", "serial", "due", "status").plus(owner="instrument__owner").rows()
    ):
        station = stations[test["station_id"]]
        plan, is_overdue = of_instruments.get((station["code"], test["id"])), test["status"] == Status.OVERDUE
        # Where no owner is known, the TSO takes the test along, and so may a DSO that owns the metering.
        is_own = test["owner"] != DSO if is_tso else (test["owner"] or station["metering_owner"] or TSO) == DSO
        work[Subject(station["code"], INSTRUMENT_TEST, test["serial"])] = [
            Due(0, test["due"], plan, is_overdue, is_own)
        ]
    return Outlook({row["code"]: row for row in stations.values()}, list(plans.values()), work)
