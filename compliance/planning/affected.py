"""Finds the stations whose plans a change to the register can affect. It runs unscoped."""

from django.db.models import Model

from compliance.assessments.affected import Affected
from compliance.assessments.refresh import affected_by_edits
from compliance.columns.instruments import STANDARD
from compliance.models import Answer, Instrument, InstrumentSetting
from compliance.planning.models import Plan
from core.database import filter_in
from core.edits import Edit


def stations_affected_by(facts: list[Edit]) -> set[int] | None:
    """Return the stations' ids, or None for all of them."""
    rows = [edit.instance.record if isinstance(edit.instance, Answer) else edit.instance for edit in facts]
    affected = affected_by_edits(facts) or Affected(set(), set())
    if affected.stations is None or any(map(_concerns_all_instruments, rows)):
        return None
    instruments = {row.pk if isinstance(row, Instrument) else getattr(row, "instrument_id", None) for row in rows}
    instruments |= {edit.old["instrument"].pk for edit in facts if edit.old.get("instrument")}
    planned_at = Plan.objects.values_list("station", flat=True)
    return {
        *affected.stations,
        *(station for row in rows if (station := getattr(row, "station_id", None))),
        # A plan stays at its station when its meter or instrument has left.
        *filter_in(planned_at, "for_meter", affected.meters or ()),
        *filter_in(planned_at, "for_instrument", instruments - {None}),
    }


def _concerns_all_instruments(row: Model) -> bool:
    return isinstance(row, InstrumentSetting) or (isinstance(row, Instrument) and row.kind == STANDARD)
