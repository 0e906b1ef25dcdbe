"""Lets rows take each other's unique keys in one batch, as two transposed serial numbers do.

A database checks a unique constraint row by row. So a key that another row takes first gets a temporary value.
"""

from collections import defaultdict
from datetime import date, timedelta
from functools import partial
from typing import Any

from compliance.models import Bench, Control, Cost, GasQuality, Instrument, InstrumentTest, SeriesCheck, Whereabouts
from core.audit.models import Action
from core.writing import Batch
from stations.models import Change, Line, Meter, Placement, Station, Volume

_KEY_FIELDS: dict[Any, tuple[str, ...]] = {
    Station: ("code", "external_id"),
    Change: ("since",),
    Volume: ("year",),
    GasQuality: ("since",),
    Line: ("name",),
    Meter: ("serial", "external_id"),
    Placement: ("installed_on",),
    Control: ("date",),
    SeriesCheck: ("date", "reference"),
    Bench: ("accredited_from",),
    Whereabouts: ("since",),
    Instrument: ("serial",),
    InstrumentTest: ("date",),
    Cost: ("date", "reference"),
}
# Dates and years on record start in 1920, so one that is moved back this far collides with none.
_BACK_YEARS = 900


def free_swapped_keys(batch: Batch) -> None:
    edits = defaultdict(list)
    for edit in batch.edits:
        if edit.action == Action.CHANGE:
            for field in edit.new.keys() & set(_KEY_FIELDS.get(type(edit.instance), ())):
                edits[type(edit.instance), field].append(edit)
    for (model, field), own in edits.items():
        taken = {str(edit.new[field]).casefold() for edit in own}
        for edit in own if len(own) > 1 else ():
            if (old := edit.old[field]) is not None and str(old).casefold() in taken:
                batch.before_write(partial(_set_temporary_key, model, edit.instance.pk, field, old))


def _set_temporary_key(model: Any, pk: int, field: str, old: str | date | int) -> None:
    if isinstance(old, str):
        aside: object = f"\t{pk}"
    else:
        aside = old - timedelta(days=365 * _BACK_YEARS) if isinstance(old, date) else old - _BACK_YEARS
    model.objects.filter(pk=pk).update(**{field: aside})
