from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models import Shared
from market.processes import Process

PROFILE_PLACES = 12
PROFILE_SCALE: int = 10**PROFILE_PLACES


class ProfileMonth(Shared):
    """One SLP's part of the yearly volume in each hour of a gas month, with `PROFILE_SCALE` for the whole year."""

    month = models.DateField(_("Month"))
    slp = models.CharField(_("Profile"), max_length=3)
    # The standard series and the real one, with gaps, by `packing`.
    packed = models.BinaryField()
    standard_hours = models.PositiveSmallIntegerField(_("Hours with a standard value"))
    real_hours = models.PositiveSmallIntegerField(_("Hours with a real value"))
    # Shows in the audit trail that values have changed.
    fingerprint = models.CharField(_("Fingerprint"), max_length=64)

    write_lock = Process.ALLOCATION
    derived_fields = frozenset({"packed"})

    class Meta:
        verbose_name = _("Month of a load profile")
        verbose_name_plural = _("Months of load profiles")
        constraints = [models.UniqueConstraint(fields=["month", "slp"], name="profile_month_once")]

    def __str__(self) -> str:
        return f"{self.slp} {self.month:%Y-%m}"
