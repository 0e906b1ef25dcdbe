from uuid import uuid4

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from common.messages import say
from compliance.labels import INSTRUMENT_TEST
from compliance.models import Instrument, Obligation
from compliance.planning.columns import FEED_CONTENT, FEED_LANGUAGES, WORK_KIND
from core.fields import ScaledDecimalField, choices_of
from core.models import Tracked
from core.parties.models import Party
from stations.models import Meter, Station


class Join(models.ForeignObject):
    """A relation for queries only: no column, no constraint, and perhaps more than one row at the other end."""

    requires_unique_target = False


def subject_field(kind: str) -> str:
    return "for_instrument" if kind == INSTRUMENT_TEST else "for_meter"


class Plan(Tracked):
    """A date and a person for an obligation, or for an instrument's test.

    Stored obligations are rewritten on every change, so a plan names what is due rather than a row. It applies until
    that is no longer due, or its work is on record, dated `counts_from` or later: see `compliance.planning.progress`.

    The rules do not read plans. So this is not an `AtStation` and has no field `meter`: saving a row with either
    assesses the station again.
    """

    station = models.ForeignKey(Station, models.PROTECT, verbose_name=_("Station"), related_name="+")
    kind = models.CharField(_("Work"), max_length=16, choices=choices_of(WORK_KIND))
    for_meter = models.ForeignKey(Meter, models.CASCADE, verbose_name=_("Meter"), null=True, related_name="+")
    for_instrument = models.ForeignKey(
        Instrument, models.CASCADE, verbose_name=_("Instrument"), null=True, related_name="+"
    )
    made_for = models.DateField(_("Due"))
    counts_from = models.DateField(editable=False)
    date = models.DateField(_("Planned on"), db_index=True)
    person = models.ForeignKey(User, models.PROTECT, verbose_name=_("Person"), related_name="+")
    note = models.TextField(_("Remark"), blank=True)
    uid = models.UUIDField(default=uuid4, editable=False)

    # This joins all the station's obligations of this kind. `still_to_do` narrows them to the plan's own.
    obligation = Join(
        Obligation, models.DO_NOTHING, ["station", "kind"], ["station", "kind"], null=True, related_name="+"
    )

    party_path = "station__current_dso"
    write_lock = ""
    duplicate = "", say("This work has a plan already. Change that one.")
    derived_fields = frozenset({"counts_from"})
    # A note can name people, and the station's next DSO may replace the plan and would then read the entry.
    secret_fields = frozenset({"note"})

    class Meta:
        verbose_name = _("Planned work")
        verbose_name_plural = _("Planned work")
        constraints = [
            models.UniqueConstraint(fields=["station", "kind", "for_meter"], name="one_plan_per_meter"),
            models.UniqueConstraint(
                fields=["station", "kind"],
                condition=models.Q(for_meter=None, for_instrument=None),
                name="one_plan_per_station",
            ),
            models.UniqueConstraint(fields=["station", "for_instrument"], name="one_plan_per_instrument"),
        ]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.date}"

    @property
    def subject(self) -> Meter | Instrument | None:
        return self.for_meter or self.for_instrument

    @property
    def audit_topic(self) -> str:
        return f"station:{self.station_id}"


class CalendarLink(Tracked):
    """A user's secret link to a calendar feed. As with an API token, only a digest of the secret is stored."""

    user = models.OneToOneField(User, models.PROTECT, verbose_name=_("User"), related_name="+")
    digest = models.CharField(_("Link"), max_length=64, unique=True)
    content = models.CharField(_("Shows"), max_length=4, choices=choices_of(FEED_CONTENT))
    language = models.CharField(_("Language"), max_length=2, choices=FEED_LANGUAGES)
    created_at = models.DateTimeField(_("Created on"), default=timezone.now, editable=False)

    party_path = "user__party"
    write_lock = ""
    secret_fields = frozenset({"digest"})

    class Meta:
        verbose_name = _("Calendar link")
        verbose_name_plural = _("Calendar links")

    def __str__(self) -> str:
        return self.user.audit_label


class UnitCosts(Tracked):
    """The prices that the forecast uses at one DSO's stations. For an empty one it assumes an amount."""

    dso = models.OneToOneField(Party, models.PROTECT, verbose_name=_("DSO"), related_name="unit_costs")
    revision = ScaledDecimalField(_("Revision with recalibration"), places=2, padded=True, null=True)
    series_preparation = ScaledDecimalField(_("Preparing a series check"), places=2, padded=True, null=True)
    series_measurement = ScaledDecimalField(_("Measuring a series check"), places=2, padded=True, null=True)

    party_path = "dso"
    write_lock = ""

    class Meta:
        verbose_name = _("Unit costs")
        verbose_name_plural = _("Unit costs")

    def __str__(self) -> str:
        return self.dso.code
