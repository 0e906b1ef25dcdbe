"""Merging two records of the same meter."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from common.faults import Fault, Forbidden, Refused
from common.messages import Message, say
from compliance.columns.stock import WHEREABOUTS
from compliance.corrections.policy import DERIVED, other_side_refusal, signed
from compliance.models import Control, SeriesCheck, Whereabouts
from core.models import Tracked
from core.removal import Policy, Removal, named, relations_to, stage_removal
from core.removal.dependents import is_visible
from core.writing import Batch
from stations.columns import METER_DETAILS, is_stand_in
from stations.columns.custom_fields import column_of, is_custom
from stations.models import CustomValue, Meter, Placement
from stations.services.custom_values import put_value, save_custom_values
from stations.services.external_ids import require_free_external_id
from stations.services.lookups import require_keeper
from stations.services.questions import ask_if_built_later

# The rows that refer to a meter, each with the fields by which it does.
Records = dict[Any, list[str]]


def merge(batch: Batch, wrong: Meter, right: Meter, details: dict[str, Any], staged: Placement | None) -> Meter:
    """Merge two meters into one that has the serial of `right`, and return it.

    `staged` is a placement of `wrong` that the batch may have changed. A signed report holds its meter's id, so the row
    that has such reports is the one that stays.
    """
    for meter in (wrong, right):
        require_keeper(batch, meter)
        batch.rely_on(meter)
    records = {meter: _records_of(meter) for meter in (wrong, right)}
    kept, gone = (wrong, right) if _signed(records[wrong]) else (right, wrong)
    if not batch.viewer.is_tso:
        _require_own(wrong, records[wrong], records[gone])
    if obstacles := list(_obstacles(records[kept], records[gone])):
        raise Refused(map(Fault, obstacles))

    built_in = {name: value for name, value in details.items() if not is_custom(name)}
    serial, fields = right.serial, _details(batch, wrong, right) | built_in
    placements = [
        staged if row == staged else row for own in records.values() for row in own if isinstance(row, Placement)
    ]
    if wrong.year_built != right.year_built or "year_built" in details:
        first = min(
            (row.installed_on for row in placements if row and row.installed_on and is_visible(row)), default=None
        )
        ask_if_built_later(batch, serial, fields["year_built"], first, "year_built")
    require_free_external_id(batch, Meter, fields["external_id"], wrong, right)
    batch.before_write(partial(Meter._base_manager.filter(pk=gone.pk).update, external_id=""))  # `kept` may take it
    stage_removal(batch, partial(_removal, gone, records[gone]), merged_into=kept.serial)
    if kept is wrong:
        free_serials(batch, right)
    batch.save(Meter, kept, fields | {"serial": serial, "was_spare": right.was_spare, "stock": right.stock})
    for row, names in records[gone].items():
        if not (isinstance(row, Whereabouts) and _join_twin(batch, row, records[kept])):
            batch.save(type(row), staged if row == staged else row, dict.fromkeys(names, kept))
    _combine_custom_values(batch, wrong, right, kept)
    save_custom_values(batch, kept, details)
    return kept


def free_serials(batch: Batch, *meters: Meter) -> None:
    """Release these meters' serials just before the write, so that another meter in the batch can take them.

    The database checks uniqueness row by row, so each meter gets a temporary serial first.
    """
    for meter in meters:
        batch.before_write(partial(Meter._base_manager.filter(pk=meter.pk).update, serial=f"\n{meter.pk}"))


def _records_of(meter: Meter) -> Records:
    records: Records = {}
    for relation in relations_to(Meter):
        if issubclass(model := relation.related_model, Tracked) and model is not CustomValue:
            for row in model._base_manager.filter(**{relation.field.name: meter}).order_by("pk"):
                records.setdefault(row, []).append(relation.field.name)
    return records


def _removal(meter: Meter, moving: Records) -> Removal:
    removal = Removal(Policy([CustomValue], DERIVED), spared=moving)
    removal.take(meter)
    return removal


def _join_twin(batch: Batch, entry: Whereabouts, staying: Records) -> bool:
    """Drop an entry that the other meter has too, which gets its details. Two DSOs each keep their own."""
    for twin in (row for row in staying if isinstance(row, Whereabouts)):
        if (twin.since, twin.state) == (entry.since, entry.state) and len({twin.dso_id, entry.dso_id} - {None}) < 2:
            if is_visible(twin):
                details = {
                    name: _chosen(batch, WHEREABOUTS[name].label, getattr(entry, name), getattr(twin, name))
                    for name in ("bench", "location", "order_number", "expected_on", "remark")
                }
                batch.save(Whereabouts, twin, details)
            batch.delete(entry)
            return True
    return False


def _signed(records: Records) -> list[Control | SeriesCheck]:
    return [row for row in records if getattr(row, "issued", 0)]


def _require_own(wrong: Meter, renamed: Records, moving: Records) -> None:
    """Refuse a DSO's merge if it touches records that are hidden from the DSO or that the TSO recorded.

    Naming an unknown meter only fills in its placements and series checks, which either side may do.
    """
    if not all(map(is_visible, renamed | moving)):
        raise Forbidden.because(say("This meter has records that only the TSO can see. Ask the TSO to merge it."))
    changed = (row for row in renamed if isinstance(row, Control) or not is_stand_in(wrong.serial))
    if theirs := [why for row in changed if (why := other_side_refusal(row))]:
        raise Forbidden(map(Fault, [*theirs, say("Ask the TSO to merge these meters.")]))


def _obstacles(staying: Records, moving: Records) -> Iterator[Message]:
    if _signed(moving):
        yield say("Both meters have signed records, and a signed record cannot move to another meter.")
        yield from map(signed, _signed(staying) + _signed(moving))

    def controls(records: Records) -> dict[Any, Control]:
        return {(row.date, row.kind, row.outcome): row for row in records if type(row) is Control and not row.voided}

    for key, control in controls(moving).items():
        if key in controls(staying) and is_visible(twin := controls(staying)[key]):
            yield say("{first} and {second} are the same. Void one first.", first=named(twin), second=named(control))


def _details(batch: Batch, wrong: Meter, right: Meter) -> dict[str, Any]:
    return {
        column.name: _chosen(batch, column.label, getattr(wrong, column.name), getattr(right, column.name))
        for column in METER_DETAILS
    }


def _combine_custom_values(batch: Batch, wrong: Meter, right: Meter, kept: Meter) -> None:
    """Give `kept` the values of both. The other meter's rows are removed with it."""
    rows = CustomValue.objects.filter(meter__in=(wrong, right)).select_related("field__party").order_by("field")
    values = {(row.field, row.meter_id): row.value for row in rows}
    for field in dict.fromkeys(field for field, _meter in values):
        label = column_of(field.definition_for(batch.viewer)).label
        if (value := _chosen(batch, label, values.get((field, wrong.pk)), values.get((field, right.pk)))) is not None:
            put_value(batch, kept, field, value)


def _chosen(batch: Batch, label: Message, mistaken: Any, true: Any) -> Any:
    """Return the right meter's value, or the other's if it has none. Ask before a value is lost."""
    if true in (None, ""):
        return mistaken
    if mistaken not in (None, "") and str(mistaken).casefold() != str(true).casefold():
        message = say(
            "{label}: the two records have “{first}” and “{second}”. The second is kept.",
            label=label,
            first=str(mistaken),
            second=str(true),
        )
        batch.question(message, "serial")
    return true
