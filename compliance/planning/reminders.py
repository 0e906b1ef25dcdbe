"""The meters' obligations (annex 2) and the instruments' tests for the daily digest, with their plans."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Any

from django.conf import settings

from common.dates import today
from common.messages import Message, say
from compliance.assessments import obligations_on
from compliance.instruments.queries import tests_due_on
from compliance.labels import INSTRUMENT_TEST, work_on
from compliance.planning.columns import State
from compliance.planning.queries import add_plans
from compliance.queries import OBLIGATION_ROWS
from compliance.rules import ObligationKind
from contacts.directory import Directory
from contacts.models import ContactRole
from core.notifications.due import AT_ONCE, DueItem, stage_on
from core.notifications.emails import Recipient
from core.parties.columns import DSO, TSO
from core.ui.cells import url
from core.ui.rows import Row, RowSource, same
from stations.models import Station

_STORED = OBLIGATION_ROWS.only("station", "kind", "serial", "meter_id", "due", "reason")
_STATIONS = RowSource(Station, same("id", "code", "name", "current_dso", "current_operator", "current_metering_owner"))
_AGREEMENT = {
    State.PROPOSED: say("This date is proposed, and not agreed yet."),
    State.AGREED: say("This date is agreed."),
    State.DECLINED: say("This date was declined."),
}


def obligations_due(day: date) -> Iterator[DueItem]:
    days = settings.REMINDER_DAYS
    stages = dict[str, Any].fromkeys(ObligationKind, days["control"])
    stages |= {
        ObligationKind.SERIES_CHECK: days["series_check"],
        ObligationKind.CORRECTIVE: (AT_ONCE, *days["corrective"]),
        INSTRUMENT_TEST: days["other"],
    }
    stations, directory = {row["code"]: row for row in _STATIONS.rows()}, Directory()
    rows: list[Row] = [
        row | {"stage": stage, "station_id": stations[row["station"]]["id"]}
        for row in (*(_STORED.rows() if day == today() else obligations_on(day)), *tests_due_on(day))
        if (stage := stage_on(day, row["due"], stages[row["kind"]])) is not None
    ]
    add_plans(rows)

    @cache
    def recipients(dso_id: int, sides: tuple[str, ...], overdue: bool) -> list[Recipient]:
        parties = {TSO: directory.tso_id, DSO: dso_id}
        asked = [(parties[side], ContactRole.METERING) for side in sides]
        asked += [(party, ContactRole.CONTRACT) for party in parties.values() if overdue]
        return [each for party, role in asked for each in directory.by_mail(party, role)]

    for row in rows:
        station, breaks_contract = stations[row["station"]], row["due"] < day and row["kind"] != INSTRUMENT_TEST
        yield DueItem(
            f"{row['kind']}:{station['id']}:{row['meter_id'] or row['instrument_id'] or ''}",
            row["due"],
            row["stage"],
            recipients(station["current_dso"], _responsible(row, station), breaks_contract),
            _title(row, station),
            [row["reason"], *_plan(row, day)],
            url("station", row["station"]),
        )


def _responsible(row: Row, station: Row) -> tuple[str, ...]:
    if row["kind"] == ObligationKind.SERIES_CHECK:
        return (TSO,) if station["current_operator"] == TSO else (TSO, DSO)
    return (owner,) if (owner := row.get("owner") or station["current_metering_owner"]) else (TSO, DSO)


def _title(row: Row, station: Row) -> Message:
    work = work_on(row["kind"], row["serial"])
    return say("{station} · {work}", station=f"{station['code']} {station['name']}".strip(), work=work)


def _plan(row: Row, day: date) -> Iterator[Message]:
    if (planned := row["date"]) is None:
        return
    if planned < day:
        yield say("It was planned on {date}, and is not on record as done.", date=planned)
    elif planned > row["due"]:
        yield say("Planned on {date}, which is after the due date.", date=planned)
    else:
        yield say("Planned on {date}.", date=planned)
    if row["offered_date"]:
        yield say("The other party offers {date} instead.", date=row["offered_date"])
    elif row["state"] != State.DRAFT:
        yield _AGREEMENT[row["state"]]
