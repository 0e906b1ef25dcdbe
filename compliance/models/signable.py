"""The base model of the records that can be signed and voided."""

from typing import Any

from django.conf import settings
from django.db import models
from django.db.models.functions import ExtractYear
from django.db.models.lookups import Exact
from django.utils.translation import gettext_lazy as _

from core.models import Tracked

COUNTS = models.Q(voided=False)
IS_ROUGH = ~models.Q(date_precision="day")


def person_field() -> Any:
    """Return a foreign key to the user who did something.

    The audit entry already names that user, so a model lists this field among its `derived_fields`.
    """
    return models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, db_index=False, related_name="+"
    )


def by_the_end_of(placements: models.QuerySet, record: str = "") -> models.Exists:
    """Match the records that are dated no later than the end of one of these placements. `record` is the path to them.

    A rough date in the year of the removal does not match: that may be the next DSO's work.
    """
    day = models.OuterRef(f"{record}date")
    is_exact = Exact(models.ExpressionWrapper(models.OuterRef(f"{record}date_precision"), models.CharField()), "day")
    all_year = models.Q(removed_on__year__gt=ExtractYear(models.ExpressionWrapper(day, models.DateField())))
    return models.Exists(
        placements.filter(models.Q(removed_on=None) | models.Q(all_year | is_exact, removed_on__gte=day))
    )


class Signable(Tracked):
    """A control, a series check or an instrument's test. It is never deleted: a voided one stays, and stops counting.

    `issued` is the number of its latest report, if any. One from a file has no `recorded_by`.
    """

    recorded_by = person_field()
    recorded_at = models.DateTimeField(null=True, editable=False)
    issued = models.PositiveSmallIntegerField(_("Version"), default=0, editable=False)
    voided = models.BooleanField(_("Voided"), default=False, editable=False)
    void_reason = models.TextField(_("Reason"), blank=True, editable=False)

    derived_fields = frozenset({"recorded_by", "recorded_at"})

    class Meta:
        abstract = True
