from functools import cached_property

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.gas_time import last_of_month
from common.messages import say
from core.fields import ScaledDecimalField
from core.models import Private, Tracked
from core.parties.models import Party
from market.allocation.figures import Key, Result
from market.allocation.packing import unpack
from market.allocation.steps import mia21, mig6
from market.allocation.steps.machine import Event, Machine, Step
from market.calculations.exact import ENERGY_PLACES, FACTOR_PLACES
from market.models import MarketMessage
from market.processes import Edition, Process
from metering.spans import Span
from stations.models import Gos

MACHINES: dict[str, Machine] = {Edition.MIA21: mia21.MACHINE, Edition.MIG6: mig6.MACHINE}


def topic_of(month_id: int) -> str:
    """Return the topic of a month's messages and audit entries."""
    return f"allocation:{month_id}"


class GosMonth(Tracked):
    """The process of one GOS and gas month. Its DSOs read it; its audit entries, which name them, are the TSO's."""

    gos = models.ForeignKey(Gos, models.PROTECT, verbose_name=_("Aggregated station (GOS)"), related_name="+")
    month = models.DateField(_("Month"))
    edition = models.CharField(_("Edition of the allocation"), max_length=5, choices=Edition)
    step = models.CharField(_("Step"), max_length=14, choices=[(step.value, _(step.label.text)) for step in Step])
    since = models.DateTimeField(_("Since"))
    # Goes up with each move. A seat's answer counts in its own turn only, so no DSO's write touches another's row.
    turn = models.PositiveIntegerField(default=1)
    grf_version = models.PositiveSmallIntegerField(_("GRF version"), default=0)
    icfdai_version = models.PositiveSmallIntegerField(_("ICF-DAI version"), default=0)
    publications = models.PositiveSmallIntegerField(_("Publications"), default=0)
    # The figures of the last ICF-DAI.
    icf = ScaledDecimalField(_("ICF"), places=FACTOR_PLACES, padded=True, null=True)
    dai = ScaledDecimalField(_("DAI"), places=ENERGY_PLACES, padded=True, null=True)
    # The TSO's reason for the decision that began this step.
    reason = models.CharField(_("Reason"), max_length=500, blank=True)
    infeed_sent_at = models.DateTimeField(_("Infeed sent"), null=True)
    # The day on which the infeed was found to differ from what the last calculation used.
    infeed_changed_on = models.DateField(_("Infeed changed on"), null=True)
    changed_by_correction = models.BooleanField(_("Changed by a correction"), default=False)

    party_path = ""
    write_lock = Process.ALLOCATION
    duplicate = "month", say("This month is open already.")
    derived_fields = frozenset({"since", "turn"})

    class Meta:
        verbose_name = _("Allocation month")
        verbose_name_plural = _("Allocation months")
        constraints = [models.UniqueConstraint(fields=["month", "gos"], name="gos_month_once")]

    def __str__(self) -> str:
        return f"{self.gos} {self.month:%Y-%m}"

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(seats__dso=dso_id)

    @property
    def audit_topic(self) -> str:
        return topic_of(self.pk)

    @property
    def machine(self) -> Machine:
        return MACHINES[self.edition]

    @cached_property
    def span(self) -> Span:
        return Span(self.month, last_of_month(self.month))


class _OfDso(Tracked):
    month = models.ForeignKey(GosMonth, models.PROTECT, verbose_name=_("Allocation month"), related_name="%(class)ss")
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")

    party_path = "dso"
    write_lock = Process.ALLOCATION

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.month} {self.dso.code}"

    @property
    def audit_topic(self) -> str:
        return topic_of(self.month_id)


class Seat(_OfDso):
    """A DSO's place in a month, with the last thing that it sent."""

    number = models.CharField(_("Allocation version"), max_length=11, blank=True)
    answer = models.CharField(_("Last message"), max_length=14, blank=True)
    answered_at = models.DateTimeField(_("Received"), null=True)
    turn = models.PositiveIntegerField(default=0)

    derived_fields = frozenset({"turn"})
    value_labels = {"answer": {event.value: event.label for event in Event}}

    class Meta:
        verbose_name = _("DSO in an allocation month")
        verbose_name_plural = _("DSOs in an allocation month")
        constraints = [models.UniqueConstraint(fields=["month", "dso"], name="seat_once")]


class Allocation(_OfDso):
    """One version of a DSO's allocation. It is never changed."""

    number = models.CharField(_("Allocation version"), max_length=11)
    grf_version = models.PositiveSmallIntegerField(_("GRF version"), null=True)
    at = models.DateTimeField(_("Received"), default=timezone.now)
    message = models.ForeignKey(MarketMessage, models.PROTECT, related_name="+")
    # Rows of a shipper, a segment, a direction and the month's hours, by `packing`.
    packed = models.BinaryField()
    differing_lines = models.PositiveIntegerField(_("S88 and S98 lines that differ"), default=0)

    derived_fields = frozenset({"packed", "message"})

    class Meta:
        verbose_name = _("Allocation")
        verbose_name_plural = _("Allocations")
        constraints = [models.UniqueConstraint(fields=["month", "dso", "number"], name="allocation_once")]

    @cached_property
    def series(self) -> dict[Key, list[int]]:
        return {Key(*key): values for *key, values in unpack(self.packed)}


class CalculationKind(models.TextChoices):
    ICF_DAI = "icf_dai", "ICF-DAI"
    GRF = "grf", "GRF"


class Calculation(Private):
    """An ICF-DAI or a GRF, with all that it was made from. Only `final_at` and `final_as` are set later."""

    month = models.ForeignKey(GosMonth, models.PROTECT, related_name="calculations")
    kind = models.CharField(_("Kind"), max_length=7, choices=CalculationKind)
    # As the contract numbers it: GRF 2, ICF-DAI 2.1. In MIG 6, ICF-DAIs are simply counted.
    number = models.CharField(_("Version"), max_length=11)
    at = models.DateTimeField(_("Time"), default=timezone.now)
    icf = ScaledDecimalField(_("ICF"), places=FACTOR_PLACES, padded=True, null=True)
    dai = ScaledDecimalField(_("DAI"), places=ENERGY_PLACES, padded=True)
    # When the month was closed or published on these figures, and under which version.
    final_at = models.DateTimeField(_("Final since"), null=True)
    final_as = models.CharField(_("Final version"), max_length=11, blank=True)
    # Packed by `packing`. The inputs are the infeed, the allocations' ids and the applied GRF, and then the
    # corrections' part of the infeed if they have any. The result is a `Result`.
    packed_inputs = models.BinaryField()
    packed_result = models.BinaryField()
    # A hash of the inputs, including every value of the allocations.
    fingerprint = models.CharField(_("Fingerprint"), max_length=64)

    party_path = ""

    class Meta:
        verbose_name = _("Allocation calculation")
        verbose_name_plural = _("Allocation calculations")
        constraints = [models.UniqueConstraint(fields=["month", "kind", "number"], name="calculation_once")]

    def __str__(self) -> str:
        return f"{self.month} {CalculationKind(self.kind).label} {self.number}"

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(month__seats__dso=dso_id)

    @cached_property
    def _inputs(self) -> tuple[list[int], list[int], list[int | None] | None, list[int]]:
        infeed, allocations, grf, *added = unpack(self.packed_inputs)
        return infeed, allocations, grf, added[0] if added else []

    @property
    def infeed(self) -> list[int]:
        return self._inputs[0]

    @property
    def allocation_ids(self) -> list[int]:
        return self._inputs[1]

    @property
    def applied_grf(self) -> list[int | None] | None:
        return self._inputs[2]

    @property
    def added(self) -> list[int]:
        return self._inputs[3]

    @cached_property
    def result(self) -> Result:
        return Result(**unpack(self.packed_result))
