"""Turning ticked moves into draft plans."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import Q

from common.dates import iso_date, today
from common.faults import BadValue, Refused
from common.messages import Message, Translator, say
from common.types import Values
from compliance.models import Obligation
from compliance.planning.queries import PLAN_ROWS
from compliance.planning.services.by_hand import expect
from compliance.planning.services.plans import save_plan
from compliance.planning.services.warnings import all_warnings
from compliance.rules import ObligationKind
from core.ui.rows import Row, RowSource, same
from core.ui.selection import whole_number
from core.writing import Batch
from stations.queries import AT_STATION

_DUE = RowSource(Obligation, same("kind", "serial", "due") | AT_STATION | {"meter_id": "meter"})


class Tick(NamedTuple):
    """A move as its tick box names it: the meter's id, the day, and when the control that it meets was due.

    That is the meter's own control, or else its station's. If neither is due then any more, the move is out of date.
    """

    meter: int
    day: date
    due: date

    def __str__(self) -> str:
        return f"{self.meter}.{self.day}.{self.due}"

    @classmethod
    def read(cls, text: str) -> "Tick":
        try:
            meter, day, due = text.split(".")
            return cls(whole_number(meter), iso_date(day), iso_date(due))
        except (ValueError, BadValue):
            raise Refused.because(say("That is not one of the proposed moves.")) from None


def draft_rows(ticks: Sequence[Tick]) -> list[Row]:
    """Return the ticked moves of the viewer's standing meters. `why_not` says why one cannot be planned any more."""
    of_meters = _DUE.but(where=lambda: Q(kind=ObligationKind.METER_CONTROL))
    meters = {row["meter_id"]: row for row in of_meters.rows_in("meter", {each.meter for each in ticks})}
    codes = {row["station"] for row in meters.values()}
    due = {_work(row): row["due"] for row in _DUE.rows_in("station__code", codes)}
    planned = {_work(row) for row in PLAN_ROWS.rows_in("station__code", codes)}
    rows = []
    for tick in (each for each in ticks if each.meter in meters):
        own = meters[tick.meter] | {"date": tick.day}
        of_station = own | {"kind": ObligationKind.STATION_CONTROL, "due": tick.due}
        row = of_station if own["due"] != tick.due == due.get(_work(of_station)) else own
        has_plan = {_work(row), _work(own)} & planned
        rows.append(row | {"why_not": say("It has a plan already.") if has_plan else _out_of_date(row, tick)})
        planned.add(_work(row))
    return rows


def _work(row: Row) -> tuple[str, str, str]:
    return row["station"], row["kind"], row["serial"] if row["kind"] == ObligationKind.METER_CONTROL else ""


def _out_of_date(row: Row, tick: Tick) -> Message | None:
    if row["due"] == tick.due and today() <= tick.day <= tick.due:
        return None
    return say("This move no longer fits. Level again.")


def plan_moves(batch: Batch, ticks: Sequence[Tick], values: Values, words: Translator) -> int:
    """Make a draft plan of each move that can have one, and return their number."""
    batch.require_writer()
    rows = [row for row in draft_rows(ticks) if not row["why_not"]]
    expect(batch, len(rows))
    for row in rows:
        station, kind, serial = _work(row)
        # A plan for a station control names no meter, so its remark does.
        note = words(say("Revision of meter {serial}, brought forward.", serial=row["serial"]))
        save_plan(
            batch,
            None,
            values | {"station": station, "kind": kind, "serial": serial, "date": row["date"], "note": note},
        )
    batch.warnings += all_warnings(batch)
    return len(rows)
