"""An owner's recurring inspections, and the days on which they were done."""

from django.db.models import Max

from common.faults import Refused
from common.messages import say
from common.types import Values
from core.parties.sides import side_of
from core.writing import Batch
from operations import columns
from operations.models import Inspection, InspectionDate
from operations.queries.inspections import next_due
from operations.services.checks import open_station, require_side
from stations.services.lookups import picked, values_after


def save_inspection(batch: Batch, inspection: Inspection | None, values: Values) -> Inspection:
    station = open_station(batch, inspection, values)
    fields = picked(values, *(column.name for column in columns.INSPECTION))
    if inspection:
        require_owner(batch, inspection)
    else:
        fields |= {"station": station, "owner": side_of(batch.viewer)}
    due = next_due(*values_after(inspection, fields, "title", "months", "first_due", "last_done"))
    return batch.save(Inspection, inspection, fields | due)


def record_done(batch: Batch, inspection: Inspection, values: Values) -> InspectionDate:
    require_owner(batch, inspection)
    fields = {"inspection": inspection, "date": values["date"], "reference": values.get("reference", "")}
    if first := inspection.dates.filter(date=values["date"]).first():
        if batch.differing(first, fields):
            raise Refused.because(InspectionDate.duplicate[1], "date")
        return first
    batch.after_write(lambda: _update_due(batch, inspection.pk))
    return batch.save(InspectionDate, None, fields)


def delete_done(batch: Batch, done: InspectionDate) -> None:
    require_owner(batch, done.inspection)
    batch.delete(done)
    batch.after_write(lambda: _update_due(batch, done.inspection_id))


def require_owner(batch: Batch, inspection: Inspection) -> None:
    require_side(batch, inspection.owner, say("Only its owner changes an inspection."))


def _update_due(batch: Batch, pk: int) -> None:
    """Recalculate an inspection's due date. This runs under the inspections' lock, so it sees every earlier write."""
    inspection, follow_up = Inspection.objects.get(pk=pk), Batch(batch.viewer)
    last = inspection.dates.aggregate(last=Max("date"))["last"]
    due = next_due(inspection.title, inspection.months, inspection.first_due, last)
    follow_up.save(Inspection, inspection, {"last_done": last} | due)
    follow_up.commit()
