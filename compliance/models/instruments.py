"""The parts of a measuring chain other than the meter, with their placements and tests."""

from typing import Any

from django.db import models
from django.db.models.functions import Coalesce, Lower
from django.utils.translation import gettext_lazy as _

from common.messages import say
from compliance.columns import VERDICT
from compliance.columns.gas import METHODS
from compliance.columns.instruments import INSTRUMENT_KIND, STANDARD, TESTED_KIND
from compliance.models.signable import COUNTS, Signable, by_the_end_of
from core.fields import MessageField, ScaledDecimalField, choices_of
from core.models import Private, Tracked
from core.parties.models import Party
from core.parties.sides import author_field
from core.rough_dates import PrecisionField, RoughDateField
from stations.models import AtStation, Line, Station
from stations.models.stations import side_field


def keeper_paths(instrument: str = "") -> tuple[str, str]:
    """Return the lookups to the DSO that has an instrument. At most one leads to a DSO."""
    return f"{instrument}state__station__current_dso", f"{instrument}state__stock"


def state_is_with(dso_id: int, state: str = "") -> models.Q:
    """Match the states of a DSO's instruments. With both terms on their own columns, the database can use indexes."""
    stations = Station._base_manager.filter(current_dso=dso_id).values("pk")
    return models.Q((f"{state}station__in", stations)) | models.Q((f"{state}stock", dso_id))


def kept_by(dso_id: int, instrument: str = "") -> models.Q:
    return state_is_with(dso_id, f"{instrument}state__")


class InstrumentSetting(Tracked):
    """The tolerance and interval for the instruments of one kind that have none of their own."""

    kind = models.CharField(_("Kind of instrument"), max_length=24, choices=choices_of(TESTED_KIND), unique=True)
    tolerance = ScaledDecimalField(_("Tolerance"), places=3)
    interval = models.PositiveSmallIntegerField(_("Interval in months"))

    party_path = ""
    duplicate = "kind", say("This kind has its settings already.")

    class Meta:
        verbose_name = _("Tolerance and interval")
        verbose_name_plural = _("Tolerances and intervals")

    def __str__(self) -> str:
        return self.get_kind_display()

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q()

    @property
    def key(self) -> str:
        return self.kind


class Instrument(Tracked):
    """A converter, transmitter, chromatograph or reference standard.

    It is with the DSO of its latest placement or, without any, in the `stock` of a DSO or else of the TSO.
    """

    serial = models.CharField(_("Serial number"), max_length=80)
    kind = models.CharField(_("Kind of instrument"), max_length=24, choices=choices_of(INSTRUMENT_KIND))
    make = models.CharField(_("Make"), max_length=100, blank=True)
    model = models.CharField(_("Model"), max_length=100, blank=True)
    external_id = models.CharField(_("External id"), max_length=80, blank=True)
    owner = side_field(_("Owner"))
    stock = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), null=True, blank=True, related_name="+")
    range_min = ScaledDecimalField(_("Range from"), places=6, null=True, blank=True)
    range_max = ScaledDecimalField(_("Range up to"), places=6, null=True, blank=True)
    seal = models.CharField(_("Seal number"), max_length=40, blank=True)
    tolerance = ScaledDecimalField(_("Tolerance"), places=3, null=True, blank=True)
    interval = models.PositiveSmallIntegerField(_("Interval in months"), null=True, blank=True)
    certificate = models.CharField(_("Certificate number"), max_length=100, blank=True)
    expires_on = models.DateField(_("Certificate valid until"), null=True, blank=True)
    wrong_from = models.DateField(_("Found wrong from"), null=True, blank=True)
    wrong_until = models.DateField(_("Found wrong until"), null=True, blank=True)

    party_path = Coalesce(*keeper_paths())
    duplicate = "instrument", say("Another instrument has this serial number. Give one a prefix, such as its make.")

    class Meta:
        verbose_name = _("Instrument")
        verbose_name_plural = _("Instruments")
        indexes = [
            models.Index(fields=["serial"], name="instruments_by_serial"),
            models.Index(fields=["kind", "stock"], name="instruments_by_kind"),
        ]
        constraints = [models.UniqueConstraint(Lower("serial"), name="instrument_serial_once")]

    def __str__(self) -> str:
        return self.serial

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        """Match a DSO's own instruments, and the TSO's reference standards, which are used at every station."""
        return kept_by(dso_id) | models.Q(state__pk__in=cls.common_standards())

    @classmethod
    def common_standards(cls) -> models.QuerySet:
        return cls._base_manager.filter(kind=STANDARD, stock=None).values("pk")

    @property
    def key(self) -> str:
        return self.serial.casefold()

    @property
    def keeper_id(self) -> int | None:
        if self._state.adding:
            return self.stock_id
        own = Instrument._base_manager.filter(pk=self.pk)
        return own.values_list(self.party_path, flat=True).first()

    @property
    def audit_topic(self) -> str:
        return f"instrument:{self.pk}"


class InstrumentPlacement(AtStation):
    """An instrument at a station, from `installed_on` (always, if empty) up to but not including `removed_on`.

    Neither lies in the future, so it stands there as long as `removed_on` is empty.
    """

    instrument = models.ForeignKey(Instrument, models.PROTECT, verbose_name=_("Instrument"), related_name="placements")
    line = models.ForeignKey(Line, models.PROTECT, verbose_name=_("Line"), null=True, blank=True, related_name="+")
    installed_on = RoughDateField(_("Placed on"), null=True, blank=True)
    installed_on_precision = PrecisionField()
    removed_on = models.DateField(_("Removed on"), null=True, blank=True)
    serves_gos = models.BooleanField(_("Serves the whole GOS"), null=True, blank=True)
    remark = models.TextField(_("Remark"), blank=True)
    author = author_field(_("Recorded by"))
    removal_author = author_field(_("Removal recorded by"))

    class Meta:
        verbose_name = _("Placement of an instrument")
        verbose_name_plural = _("Placements of instruments")
        indexes = [
            models.Index(
                fields=["station", "instrument", "removed_on"],
                condition=models.Q(removed_on__isnull=False),
                name="instruments_that_left",
            )
        ]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(removed_on__gte=models.F("installed_on")), name="instrument_removed_after_placed"
            )
        ]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.instrument.serial}"


def _standard_field(label: Any) -> models.ForeignKey:
    return models.ForeignKey(Instrument, models.PROTECT, verbose_name=label, null=True, blank=True, related_name="+")


class InstrumentTest(Signable):
    """A test of an instrument. It keeps the tolerance and the gas that decided its verdict."""

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, verbose_name=_("Instrument"), related_name="tests", db_index=False
    )
    date = RoughDateField(_("Date"), db_index=True)
    date_precision = PrecisionField()
    verdict = models.CharField(_("Verdict"), max_length=4, choices=choices_of(VERDICT))
    tested_by = models.CharField(_("Tested by"), max_length=100, blank=True)
    standard = _standard_field(_("Reference standard"))
    second_standard = _standard_field(_("Second reference standard"))
    # A standard holds only its latest certificate, so a test keeps the one that it relied on.
    standard_certificate = models.CharField(_("Certificate of the standard"), max_length=100, blank=True)
    standard_expires_on = models.DateField(_("Standard valid until"), null=True, blank=True)
    second_standard_certificate = models.CharField(_("Certificate of the second standard"), max_length=100, blank=True)
    second_standard_expires_on = models.DateField(_("Second standard valid until"), null=True, blank=True)
    certificate = models.CharField(_("Certificate number"), max_length=100, blank=True)
    seal = models.CharField(_("Seal after the test"), max_length=40, blank=True)
    tolerance = ScaledDecimalField(_("Tolerance"), places=3)
    uncertainty = ScaledDecimalField(_("Uncertainty of the test"), places=4, null=True, blank=True)
    remark = models.TextField(_("Remark"), blank=True)
    as_found = models.TextField(_("Test points as found"), blank=True)
    as_left = models.TextField(_("Test points as left"), blank=True)
    factors_as_found = models.TextField(_("Factors as found"), blank=True)
    factors_as_left = models.TextField(_("Factors as left"), blank=True)
    air_pressure = ScaledDecimalField(_("Air pressure"), places=5, null=True, blank=True)
    gas_method = models.CharField(_("Calculation method"), max_length=8, choices=choices_of(METHODS), blank=True)
    gas_composition = models.TextField(_("Composition"), blank=True)
    author = author_field(_("Recorded by"))

    party_path = Coalesce(*keeper_paths("instrument__"))
    duplicate = "date", say("This instrument has a test on that day already. One test holds both sets of points.")

    class Meta:
        verbose_name = _("Instrument test")
        verbose_name_plural = _("Tests of instruments")
        indexes = [
            # With these columns, a DSO's tests are counted and sorted without being read.
            models.Index(fields=["instrument", "date", "id", "voided"], name="tests_by_instrument"),
            models.Index(fields=["voided"], condition=COUNTS, name="tests_that_count"),
        ]
        constraints = [models.UniqueConstraint(fields=["instrument", "date"], condition=COUNTS, name="one_test_a_day")]

    def __str__(self) -> str:
        return f"{self.instrument.serial} · {self.date}"

    @classmethod
    def visible_to(cls, dso_id: int, path: str = "") -> models.Q:
        """Match the tests of a DSO's instruments, and of those that have left it up to the day that they left.

        If it was placed at another DSO's station on that very day, the test is that DSO's. `path` leads to the test
        from another model.
        """
        placements = InstrumentPlacement._base_manager.filter(instrument=models.OuterRef(f"{path}instrument"))
        passed_on = placements.filter(installed_on=models.OuterRef(f"{path}date")).exclude(station__current_dso=dso_id)
        while_here = by_the_end_of(placements.filter(station__current_dso=dso_id), path) & ~models.Exists(passed_on)
        # This spares the subqueries above for each test of an instrument that has not left one of its stations.
        left = InstrumentPlacement._base_manager.filter(station__current_dso=dso_id, removed_on__isnull=False)
        has_left = models.Q((f"{path}instrument__state__pk__in", left.values("instrument")))
        return kept_by(dso_id, f"{path}instrument__") | models.Q(has_left, while_here)

    @property
    def audit_topic(self) -> str:
        return f"instrument:{self.instrument_id}"


PLACED_AND_DUE = models.Q(placement__isnull=False, due__isnull=False)


class InstrumentState(Private):
    """Where an instrument is and when it is due. Only `compliance.instruments.states` writes it.

    `station` is that of its latest placement, and `placement` is set while it stands there. A reference standard is due
    when its certificate expires, and has `failed` while it is known to be wrong. `test_count` includes voided tests.
    """

    instrument = models.OneToOneField(Instrument, models.DO_NOTHING, primary_key=True, related_name="state")
    station = models.ForeignKey(Station, models.DO_NOTHING, null=True, related_name="+", db_index=False)
    stock = models.ForeignKey(Party, models.DO_NOTHING, null=True, related_name="+")
    placement = models.ForeignKey(InstrumentPlacement, models.DO_NOTHING, null=True, related_name="+")
    test = models.ForeignKey(InstrumentTest, models.DO_NOTHING, null=True, related_name="+")
    failed = models.BooleanField()
    due = models.DateField(null=True, db_index=True)
    reason = MessageField()
    test_count = models.PositiveIntegerField(default=0)
    voided_count = models.PositiveIntegerField(default=0)

    party_path = Coalesce("station__current_dso", "stock")

    class Meta:
        indexes = [
            models.Index(
                fields=["station", "instrument", "stock", "test_count", "voided_count"], name="states_by_station"
            ),
            models.Index(
                fields=["due", "failed", "station", "placement"], condition=PLACED_AND_DUE, name="due_tests_by_date"
            ),
            models.Index(
                fields=["station", "due", "failed", "placement", "stock"],
                condition=PLACED_AND_DUE,
                name="due_tests_by_station",
            ),
        ]

    def __str__(self) -> str:
        return str(self.reason)

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(station__current_dso=dso_id) | models.Q(stock=dso_id)
