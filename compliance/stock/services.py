"""Saves benches, and where a meter is while it is out."""

from datetime import date
from functools import partial

from common.dates import require_in_order, today
from common.faults import Forbidden, Refused
from common.messages import say
from common.rough_dates import earliest
from common.text import fold
from common.types import Values
from compliance.columns.stock import AT_BENCH, AWAITING_SHIPMENT, SCRAPPED
from compliance.models import Bench, Whereabouts
from compliance.rules.history import group
from compliance.stock.emails import tell_of_due_dates
from core.database import filter_in
from core.edits import Edit
from core.parties.models import Party
from core.parties.sides import require_side, side_of
from core.scope import Viewer
from core.writing import Batch
from stations.models import Placement
from stations.services.lookups import meter_named, picked, require_keeper, values_after

_OWN = ("state", "bench", "location", "order_number", "expected_on", "remark")


def save_bench(batch: Batch, bench: Bench | None, values: Values) -> Bench:
    _require_tso(batch)
    fields = {"name": values["bench"]} if "bench" in values else {}
    fields |= picked(values, "accreditation", "accredited_from", "accredited_until")
    name, first, last = values_after(bench, fields, "name", "accredited_from", "accredited_until")
    require_in_order(first, last, "accredited_until")
    if not batch.file:  # A file's rows are matched by their folded names already.
        batch.check(partial(_require_no_twin, bench, name, first))
    tell_of_due_dates(batch)
    return batch.save(Bench, bench, fields)


def _require_no_twin(bench: Bench | None, name: str, first: date | None) -> None:
    others = Bench.objects.filter(accredited_from=first).exclude(pk=bench.pk if bench else 0)
    if fold(name) in map(fold, others.values_list("name", flat=True)):
        column, message = Bench.duplicate
        raise Refused.because(message, column)


def delete_bench(batch: Batch, bench: Bench) -> None:
    _require_tso(batch)
    tell_of_due_dates(batch)
    batch.delete(bench)


def _require_tso(batch: Batch) -> None:
    batch.require_tso(say("The TSO keeps the register of benches."))


def save_whereabouts(batch: Batch, entry: Whereabouts | None, values: Values) -> Whereabouts:
    """Save an entry from a form or the API. Only a planned swap, or a file, has one for a later day."""
    if values.get("from", date.min) > today() and values["from"] != getattr(entry, "since", None):
        raise Refused.because(
            say("{date} is in the future. Only work that has been done can be recorded.", date=values["from"]), "from"
        )
    entry = stage_whereabouts(batch, entry, values)
    if batch.is_new(entry):
        batch.check(partial(_require_unseen, entry))
    return entry


def _require_unseen(entry: Whereabouts) -> None:
    """Refuse the twin of an entry that the writer sees. The constraint holds only within one DSO."""
    twins = Whereabouts.objects.filter(meter=entry.meter.pk or 0, since=entry.since, state=entry.state)
    if twins.exclude(pk=entry.pk or 0).exists():
        column, message = Whereabouts.duplicate
        raise Refused.because(message, column)


def stage_whereabouts(batch: Batch, entry: Whereabouts | None, values: Values) -> Whereabouts:
    batch.require_writer()
    if entry and values.get("serial", entry.meter.serial).casefold() != entry.meter.key:
        raise Refused.because(say("This cannot move to another meter. Delete it, and enter it there."), "serial")
    meter = entry.meter if entry else meter_named(batch, values["serial"])
    fields = picked(values, *_OWN) | ({"since": values["from"]} if "from" in values else {})
    if batch.differing(entry, fields):
        require_keeper(batch, meter)
        if entry:
            _require_own(batch.viewer, entry)
    _check(*values_after(entry, fields, "since", "state", "bench", "expected_on"))
    if entry is None:
        # A file's meter has no keeper before it is stored, so then the entry stays with whoever wrote it.
        dso = batch.cached("parties_by_id", Party.objects.in_bulk).get(batch.viewer.dso_id or meter.keeper_id)
        fields |= {"meter": meter, "author": side_of(batch.viewer), "dso": dso}
    return batch.save(Whereabouts, entry, fields)


def _check(since: date, state: str, bench: str, expected_on: date | None) -> None:
    if not state:
        raise Refused.because(say("A value is required here."), "state")
    if state == AT_BENCH and not bench:
        raise Refused.because(say("Say at which bench it is."), "bench")
    if expected_on and state not in (AWAITING_SHIPMENT, AT_BENCH):
        raise Refused.because(say("Only a meter that goes to a bench is expected back."), "expected_on")
    require_in_order(since, expected_on, "expected_on")


def delete_whereabouts(batch: Batch, entry: Whereabouts) -> None:
    require_keeper(batch, entry.meter)
    _require_own(batch.viewer, entry)
    batch.delete(entry)


def _require_own(viewer: Viewer, entry: Whereabouts) -> None:
    require_side(viewer, entry.author)
    if not viewer.acts_for(entry.dso_id):
        raise Forbidden.because(say("This would change another party’s data."))


def stood_on_a_line(stay: Placement, day: date) -> bool:
    """Tell whether a day lies within a placement. On its first and its last day the meter was elsewhere too."""
    return earliest(stay.installed_on or date.min) < day < (stay.removed_on or date.max)


def refuse_contradictions(viewer: Viewer, edits: list[Edit]) -> None:
    """Refuse an entry for a day on which its meter stood on a line, and a placement of a meter that was scrapped.

    It is a write listener, so that it holds under the lock and however a placement is made.
    """
    written = [edit for edit in edits if edit.new.keys() & {"meter", "since", "state", "installed_on"}]
    rows = [(edit, row) for edit in written if isinstance(row := edit.instance, Whereabouts | Placement)]
    entries = filter_in(Whereabouts.objects.all(), "meter", {row.meter_id for _edit, row in rows})
    placements = filter_in(Placement.objects.select_related("meter"), "meter", {each.meter_id for each in entries})
    stays = group(placements, lambda each: each.meter_id)
    counting = (each for each in entries if not any(stood_on_a_line(x, each.since) for x in stays[each.meter_id]))
    of_meter = group(counting, lambda each: each.meter_id)
    for edit, row in rows:
        is_entry = isinstance(row, Whereabouts)
        for stay in stays[row.meter_id]:
            start = earliest(stay.installed_on or date.min)
            # An export may hold an entry whose removal was taken back since.
            if isinstance(row, Whereabouts) and not edit.file and stood_on_a_line(stay, row.since):
                raise Refused.because(say("On that day the meter stood on a line."), "from")
            before = (each for each in of_meter[row.meter_id] if each.since < start)
            last = max(before, key=lambda each: (each.since, each.pk), default=None)
            if last and last.state == SCRAPPED and row in (last, stay):
                message = say(
                    "Meter {serial} would be placed after it was scrapped on {date}.",
                    serial=stay.meter.serial,
                    date=last.since,
                )
                raise Refused.because(message, "state" if is_entry else "serial")
