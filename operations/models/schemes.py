from django.db import models
from django.utils.translation import gettext_lazy as _

from common.messages import say
from core.fields import ScaledDecimalField
from core.ui.cells import url
from operations.models.base import Exchanged, station_field
from stations.models.stations import side_field

UNSETTLED = models.Q(tso_agreed_at=None) | models.Q(dso_agreed_at=None)


class Scheme(Exchanged):
    """The DSO's pressures downstream of a station. `requested_at` is set while it waits for the set points."""

    station = station_field()
    mop = ScaledDecimalField(_("MOP"), places=3)
    top = ScaledDecimalField(_("TOP"), places=3)
    mip = ScaledDecimalField(_("MIP"), places=3)
    requested_at = models.DateTimeField(_("Set points requested at"), null=True, blank=True)

    class Meta:
        verbose_name = _("Operating scheme")
        verbose_name_plural = _("Operating schemes")
        constraints = [
            models.UniqueConstraint(fields=["station", "dso"], name="one_scheme"),
            models.CheckConstraint(
                condition=models.Q(mop__lte=models.F("top"), top__lte=models.F("mip")), name="scheme_pressures_rise"
            ),
        ]

    def __str__(self) -> str:
        return str(self.station.code)

    @property
    def page(self) -> str:
        return url("scheme", self.pk)


class OfScheme(Exchanged):
    scheme = models.ForeignKey(Scheme, models.PROTECT, verbose_name=_("Operating scheme"), related_name="+")
    station = station_field()

    class Meta:
        abstract = True

    @property
    def page(self) -> str:
        return url("scheme", self.scheme_id)


class SetPoints(OfScheme):
    """One version of a scheme's set points, never changed. Only the TSO sees it and its audit entries until shared."""

    number = models.PositiveIntegerField(_("Version"))
    settings = models.TextField(_("Set points"))
    set_at = models.DateTimeField(_("Recorded at"))
    shared_at = models.DateTimeField(_("Shared at"), null=True, blank=True)

    party_path = models.Case(models.When(shared_at__isnull=False, then="dso"))
    duplicate = "", say("Someone else recorded a version in the meantime. Read it first.")

    class Meta:
        verbose_name = _("Set points")
        verbose_name_plural = _("Set points")
        constraints = [models.UniqueConstraint(fields=["scheme", "number"], name="set_points_numbered")]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.number}"

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(dso=dso_id, shared_at__isnull=False)


class SchemeProblem(OfScheme):
    """A problem with a scheme's values. It is open until both parties have agreed to the same `solution`."""

    sender = side_field(_("Raised by"))
    problem = models.TextField(_("Problem"))
    raised_at = models.DateTimeField(_("Raised at"))
    solution = models.TextField(_("Solution"), blank=True)
    tso_agreed_at = models.DateTimeField(_("The TSO agreed at"), null=True, blank=True)
    dso_agreed_at = models.DateTimeField(_("The DSO agreed at"), null=True, blank=True)
    fingerprint = models.CharField(max_length=64, editable=False)

    duplicate = "problem", say("This problem has been raised already.")
    derived_fields = frozenset({"fingerprint"})

    class Meta:
        verbose_name = _("Problem with an operating scheme")
        verbose_name_plural = _("Problems with operating schemes")
        constraints = [models.UniqueConstraint(fields=["fingerprint"], condition=UNSETTLED, name="problem_once")]

    def __str__(self) -> str:
        return f"#{self.pk} · {self.about}"
