"""Keeps a meter's whereabouts in step with a correction of its removal."""

from functools import partial

from common.messages import say
from common.rough_dates import earliest
from compliance.models import Whereabouts
from compliance.stock.services import stood_on_a_line
from core.audit.models import Action
from core.writing import Batch
from stations.models import Placement


def follow_removals(batch: Batch) -> None:
    """Let the entries that a removal's author made for its day follow the staged changes of its day and its meter."""
    # A merge has staged its entries already.
    staged = {row.pk: row for edit in batch.edits if isinstance(row := edit.instance, Whereabouts)}
    dropped = [edit.instance for edit in batch.edits if edit.action == Action.DELETE]
    following: dict[Whereabouts, Placement] = {}
    for edit in batch.edits:
        if not isinstance(stay := edit.instance, Placement) or edit.old.keys().isdisjoint(("meter", "removed_on")):
            continue
        if (day := edit.old.get("removed_on", stay.removed_on)) is None:
            continue
        meter, side = edit.old.get("meter", stay.meter), edit.old.get("removal_author", stay.removal_author)
        for entry in Whereabouts.objects.filter(meter=meter, since__gte=earliest(day)).order_by("since", "pk"):
            if entry in dropped:
                continue
            if (entry.since, entry.author) == (earliest(day), side) and batch.viewer.acts_for(entry.dso_id):
                following[staged.get(entry.pk, entry)] = stay
            elif meter == stay.meter and stood_on_a_line(stay, entry.since):
                message = say(
                    "Meter {serial} would stand on its line on {date}, so its whereabouts of that day would not count.",
                    serial=meter.serial,
                    date=entry.since,
                )
                batch.question(message, "removed_on")
    others = Whereabouts._base_manager.exclude(pk__in=[entry.pk for entry in following])
    for entry, stay in following.items():
        day = stay.removed_on and earliest(stay.removed_on)
        if not day or others.filter(meter=stay.meter.pk or 0, since=day, state=entry.state, dso=entry.dso_id).exists():
            batch.delete(entry)
            continue
        if entry.meter != stay.meter:  # Two meters may exchange equal entries, and uniqueness is checked row by row.
            batch.before_write(partial(Whereabouts._base_manager.filter(pk=entry.pk).update, meter=-entry.pk))
        expected_on = entry.expected_on if entry.expected_on and entry.expected_on >= day else None
        batch.save(Whereabouts, entry, {"meter": stay.meter, "since": day, "expected_on": expected_on})
