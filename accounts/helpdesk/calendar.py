"""The TSO's working days."""

from accounts.helpdesk.models import ClosingDay
from common.working_days import WorkingDays
from core.scope import unscoped


def working_days() -> WorkingDays:
    """With the stored closing days, in one query. They are the same for every viewer, and for none."""
    with unscoped():
        return WorkingDays(frozenset(ClosingDay.objects.values_list("date", flat=True)))
