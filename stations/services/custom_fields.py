"""Writes to the definitions of custom fields."""

from decimal import Decimal
from difflib import SequenceMatcher
from functools import partial
from typing import Any

from django.db.models import Count, F, QuerySet

from common.faults import Fault, Forbidden, Place, Refused
from common.messages import Message, say
from common.text import fold
from core.hooks import HOOKS
from core.models import REGISTER_LOCK
from core.parties.columns import TSO
from core.parties.models import Party
from core.parties.services import party_for
from core.scope import Viewer
from core.writing import Batch
from stations.columns.custom_fields import MOST_FIELDS, NAME_IN_USE, check_choices, check_field_name
from stations.models import CustomField, CustomValue
from stations.models.custom_fields import FILLED, is_own
from stations.services.custom_values import fields_by_column
from stations.services.lookups import picked, values_after


def save_field(batch: Batch, field: CustomField | None, values: dict[str, Any]) -> CustomField:
    """Add or change a field. A new one is the writer's party's, unless the admin names another `party`."""
    batch.require_writer()
    fields = picked(values, "name", "of", "type", "choices")
    if "shared" in values:
        fields["shared"] = bool(values["shared"])
    if (code := values.get("party", "")) or field is None:
        fields["party"] = batch.find(Party, code, lambda: party_for(batch, code))
    differing = batch.differing(field, fields)
    if field and not differing:
        return field
    party = field.party if field else fields["party"]
    _require_owner(batch, party)

    if field is None:
        _require_room(batch, party)
    elif fixed := differing & {"of", "party"}:
        raise Refused.because(say("This cannot change. Add a new field instead."), min(fixed))
    if fields.get("shared") and party.role != TSO:
        raise Refused.because(say("Only the TSO’s fields can be shared with the DSOs."), "shared")
    if "name" in differing:
        check_field_name(fields["name"], HOOKS["flat_list"])
        _require_free_name(batch, field, CustomField(name=fields["name"], party=party))
        fields["folded_name"] = fold(fields["name"])
    if field and "type" in differing:
        batch.check(partial(_require_no_values, field))
    field_type, choices = values_after(field, fields, "type", "choices")
    check_choices(field_type, choices or "")
    if field and "choices" in differing:
        # A file gives each value in its own cell.
        renamed = {} if batch.file else _renamed(field.choices.splitlines(), choices.splitlines())
        batch.check(partial(_require_choices_in_use, field, [*choices.splitlines(), *renamed]))
        for old, new in renamed.items():
            _rename_values(batch, field, old, new)
    return batch.save(CustomField, field, fields)


def delete_field(batch: Batch, field: CustomField) -> None:
    """Delete a field with its values, also those of stations and meters that have left its party."""
    _require_owner(batch, field.party)
    batch.lock(REGISTER_LOCK)
    values = list(CustomValue._base_manager.filter(field=field).select_related("field", "station", "meter"))
    if count := sum(each.value is not None for each in values):
        batch.question(what_goes(field, count))
    for row in (*values, field):
        batch.remove(row)


def what_goes(field: CustomField, count: int) -> Message:
    return say("The custom field “{name}” is deleted with its values: {count}.", name=field.name, count=Decimal(count))


def all_values(field: CustomField) -> QuerySet[CustomValue]:
    """Return the filled values, whether the viewer sees them or not."""
    return CustomValue._base_manager.filter(FILLED, field=field)


def may_change(party: Party, viewer: Viewer) -> bool:
    """Tell whether a writer may change this party's fields. The admin may, in order to load the TSO's export."""
    return is_own(party, viewer) or viewer.is_admin


def _require_owner(batch: Batch, party: Party) -> None:
    batch.require_writer()
    if not may_change(party, batch.viewer):
        raise Forbidden.because(say("Only {party} adds, changes or deletes its custom fields.", party=party.name))


def _require_room(batch: Batch, party: Party) -> None:
    staged = sum(batch.is_new(each) and each.party == party for each in fields_by_column(batch).values())

    def check() -> None:
        if staged + CustomField.objects.filter(party=party.pk or 0).count() >= MOST_FIELDS:
            raise Refused.because(say("A party has at most {limit} custom fields.", limit=MOST_FIELDS), "name")

    batch.check(check)


def _require_free_name(batch: Batch, field: CustomField | None, wanted: CustomField) -> None:
    """The constraint would refuse a name in use too, but a preview does not reach it."""
    others = (each for each in fields_by_column(batch).values() if each != field)
    if wanted.definition_for(batch.viewer).parameter in (
        each.definition_for(batch.viewer).parameter for each in others
    ):
        raise Refused.because(NAME_IN_USE, "name")


def _require_no_values(field: CustomField) -> None:
    if count := all_values(field).count():
        message = say("The type cannot change while the field has values: {count}.", count=Decimal(count))
        raise Refused.because(message, "type")


def _require_choices_in_use(field: CustomField, choices: list[str]) -> None:
    lost = all_values(field).exclude(text__in=choices).values_list("text").annotate(Count("pk")).order_by("text")
    messages = [
        say("“{value}” must stay a choice while values use it: {count}.", value=text, count=Decimal(count))
        for text, count in lost
    ]
    if messages:
        raise Refused(Fault(message, Place(column="choices")) for message in messages)


def _renamed(before: list[str], after: list[str]) -> dict[str, str]:
    """Pair each choice that has gone with the new one that stands in its place."""
    return {
        old: new
        for change, start, end, first, last in SequenceMatcher(None, before, after).get_opcodes()
        if change == "replace" and end - start == last - first
        for old, new in zip(before[start:end], after[first:last], strict=True)
        if old not in after and new not in before
    }


def _rename_values(batch: Batch, field: CustomField, old: str, new: str) -> None:
    values = all_values(field).filter(text=old)
    if count := values.count():
        message = say(
            "“{old}” becomes “{new}” in the values that use it: {count}.", old=old, new=new, count=Decimal(count)
        )
        batch.question(message, "choices")
    for row in CustomValue.objects.filter(field=field, text=old).select_related("field", "station", "meter"):
        batch.save(CustomValue, row, {"text": new})
    # A DSO cannot stage the values of stations that have left it.
    batch.after_write(partial(values.update, text=new, version=F("version") + 1))
