"""The TSO's working days."""

from common.working_days import WorkingDays
from helpdesk.models import ClosingDay
from parties.scope import unscoped


def working_days() -> WorkingDays:
    """With the stored closing days, in one query. They are the same for every viewer, and for none."""
    with unscoped():
        return WorkingDays(frozenset(ClosingDay.objects.values_list("date", flat=True)))
