"""Finds the later placements and tests that rely on what a register file said about instruments."""

from collections.abc import Iterator

from common.rough_dates import earliest
from compliance.columns.instruments import STANDARDS_USED
from compliance.instruments.overlaps import overlaps
from compliance.models import Instrument, InstrumentPlacement, InstrumentTest
from compliance.models.instruments import kept_by
from compliance.models.signable import COUNTS
from core.database import chunks, filter_in
from core.exchange.undo.plan import RELIES, Plan
from core.rough_dates import rough_values
from core.ui.rows import Row

_STANDARDS = tuple(column.name for column in STANDARDS_USED)
_WHERE_AND_WHEN = ("instrument", "station", "line", "installed_on", "removed_on")


def block(plan: Plan) -> None:
    other_kind = [now["id"] for now, after in plan.outcomes(Instrument, "kind") if after]
    for model, names in ((InstrumentPlacement, ("instrument",)), (InstrumentTest, ("instrument", *_STANDARDS))):
        later = plan.later(model, or_changed=True).values_list("pk", flat=True)
        using = (pk for name in names for pk in filter_in(later, name, other_kind))
        plan.block(RELIES, model, [pk for pk in using if not plan.touches(model, pk)])
    plan.block(RELIES, InstrumentTest, _tests_after_expiry(plan))
    plan.block(RELIES, InstrumentPlacement, _placements_in_the_way(plan))


def _tests_after_expiry(plan: Plan) -> Iterator[int]:
    """Yield the later tests whose standard was valid only by a certificate that the import renewed."""
    expiry = {now["id"]: after["expires_on"] for now, after in plan.outcomes(Instrument, "expires_on") if after}
    later = plan.later(InstrumentTest, or_changed=True).filter(COUNTS)
    for test in rough_values(later, "id", "date", *_STANDARDS) if expiry else ():
        days = filter(None, (expiry.get(test[name]) for name in _STANDARDS))
        if any(day < earliest(test["date"]) for day in days) and not plan.touches(InstrumentTest, test["id"]):
            yield test["id"]


def _placements_in_the_way(plan: Plan) -> Iterator[int]:
    """Yield the later placements that would overlap a restored one."""
    outcomes = {now["id"]: after for now, after in plan.outcomes(InstrumentPlacement, *_WHERE_AND_WHEN)}
    if not (restored := [after for after in outcomes.values() if after]):
        return
    later = rough_values(plan.later(InstrumentPlacement, or_changed=True), "id", *_WHERE_AND_WHEN)
    stays: list[Row] = [*restored, *(row for row in later if row["id"] not in outcomes)]
    kinds = dict(filter_in(Instrument.objects.values_list("pk", "kind"), "pk", {each["instrument"] for each in stays}))
    for one, other, _cause in overlaps([each | {"kind": kinds[each["instrument"]]} for each in stays]):
        yield from (each["id"] for each in (one, other) if each["id"] not in outcomes)


def have_left(plan: Plan, dso: int) -> bool:
    """Return whether the undo would change an instrument, or a test of one, that this DSO no longer has."""
    for model, path in ((Instrument, ""), (InstrumentTest, "instrument__")):
        for ids in chunks([*plan.removed[model], *plan.restored[model]]):
            if model._base_manager.filter(kept_by(dso, path), pk__in=ids).count() < len(ids):
                return True
    return False
