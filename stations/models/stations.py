from typing import Any

from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from common.messages import say
from core.fields import ScaledDecimalField, choices_of
from core.models import Private, Tracked
from core.parties.columns import SIDE
from core.parties.models import Party
from formats.tables.month_sets import in_language
from stations.columns import GAS_TYPE, STATION_KIND


def side_field(label: Any, **options: Any) -> models.CharField:
    return models.CharField(label, max_length=3, choices=choices_of(SIDE), blank=True, **options)


def unique_external_id(name: str) -> models.UniqueConstraint:
    return models.UniqueConstraint(Lower("external_id"), condition=~models.Q(external_id=""), name=name)


class Gos(Tracked):
    """An aggregated receiving station. Stations of several DSOs can feed one, so it is no party's own."""

    name = models.CharField(_("Name"), max_length=100)
    ean = models.CharField(_("EAN of the GOS"), max_length=18, blank=True)

    party_path = ""

    class Meta:
        verbose_name = _("Aggregated station (GOS)")
        verbose_name_plural = _("Aggregated stations (GOS)")
        constraints = [models.UniqueConstraint(Lower("name"), name="gos_name_once")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(pk__in=Membership._base_manager.filter(dso=dso_id, station__current_dso=dso_id).values("gos"))

    @property
    def key(self) -> str:
        return self.name.casefold()


class Station(Tracked):
    """A receiving station.

    `dso`, `series`, `operator`, `metering_owner` and `gos` hold until the first `Change` that replaces them. The
    `current_…` fields have today's values.
    """

    code = models.CharField(_("Station"), max_length=32, unique=True)
    name = models.CharField(_("Name"), max_length=100, blank=True)
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")
    series = models.BooleanField(_("Series set-up"))
    kind = models.CharField(_("Kind of station"), max_length=2, choices=choices_of(STATION_KIND), blank=True)
    node = models.CharField(_("Node"), max_length=40, blank=True)
    ean = models.CharField(_("EAN"), max_length=18, blank=True)
    gos = models.ForeignKey(
        Gos, models.PROTECT, verbose_name=_("Aggregated station (GOS)"), null=True, blank=True, related_name="+"
    )
    capacity = models.PositiveIntegerField(_("Capacity"), null=True, blank=True)
    sector = models.CharField(_("Sector"), max_length=100, blank=True)
    gas_type = models.CharField(_("Gas type"), max_length=1, choices=choices_of(GAS_TYPE), blank=True)
    pressure_max = ScaledDecimalField(_("Maximum pressure"), places=3, null=True, blank=True)
    pressure_min = ScaledDecimalField(_("Minimum pressure"), places=3, null=True, blank=True)
    operator = side_field(_("Operator"))
    metering_owner = side_field(_("Owner of the metering"))
    regulation_owner = side_field(_("Owner of the regulation"))
    odorisation_owner = side_field(_("Owner of the odorisation"))
    diameter = models.PositiveSmallIntegerField(_("Diameter"), null=True, blank=True)
    main_valve = models.CharField(_("Main valve"), max_length=100, blank=True)
    drawing = models.CharField(_("Drawing"), max_length=100, blank=True)
    latitude = ScaledDecimalField(_("Latitude"), places=7, null=True, blank=True)
    longitude = ScaledDecimalField(_("Longitude"), places=7, null=True, blank=True)
    closed_on = models.DateField(_("Closed on"), null=True, blank=True)
    remarks = models.TextField(_("Remarks"), blank=True)
    address = models.CharField(_("Address"), max_length=200, blank=True)
    region = models.CharField(_("Region"), max_length=100, blank=True, db_index=True)
    external_id = models.CharField(_("External id"), max_length=80, blank=True)
    check_months = models.CharField(_("Months for a series check"), max_length=100, blank=True)

    current_dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+", editable=False)
    current_series = models.BooleanField(_("Series set-up"), default=False, editable=False)
    current_operator = side_field(_("Operator"), editable=False)
    current_metering_owner = side_field(_("Owner of the metering"), editable=False)
    current_gos = models.ForeignKey(
        Gos,
        models.PROTECT,
        verbose_name=_("Aggregated station (GOS)"),
        null=True,
        related_name="stations",
        editable=False,
    )
    search_text = models.TextField(editable=False)

    party_path = "current_dso"
    value_translators = {"check_months": in_language}
    duplicate = "station", say("This station number is in use.")
    derived_fields = frozenset({"current_dso", "search_text"})

    class Meta:
        verbose_name = _("Station")
        verbose_name_plural = _("Stations")
        constraints = [
            models.UniqueConstraint(Lower("code"), name="station_code_once"),
            unique_external_id("station_external_id_once"),
            models.CheckConstraint(
                condition=models.Q(pressure_min__lte=models.F("pressure_max")), name="pressures_in_order"
            ),
        ]
        indexes = [
            # Most of a DSO's lists are in this order.
            models.Index(fields=["current_dso", "code", "closed_on"], name="stations_of_dso"),
            models.Index(fields=["current_dso", "region"], name="regions_of_dso"),
            models.Index(fields=["closed_on"], condition=models.Q(closed_on__isnull=False), name="closed_stations"),
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()

    @property
    def key(self) -> str:
        return self.code.casefold()

    @property
    def audit_label(self) -> str:
        return self.code

    @property
    def audit_topic(self) -> str:
        return f"station:{self.pk}"


class AtStation(Tracked):
    """A row that belongs to a station, and so to whichever DSO has that station today."""

    station = models.ForeignKey(Station, models.PROTECT, verbose_name=_("Station"), related_name="%(class)ss")

    party_path = "station__current_dso"

    class Meta:
        abstract = True

    @property
    def audit_topic(self) -> str:
        return f"station:{self.station_id}"


class Change(AtStation):
    """A change to a station over time. From `since` on, each filled field replaces the station's."""

    since = models.DateField(_("From"))
    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), null=True, blank=True, related_name="+")
    series = models.BooleanField(_("Series set-up"), null=True, blank=True)
    operator = side_field(_("Operator"))
    metering_owner = side_field(_("Owner of the metering"))
    gos = models.ForeignKey(
        Gos, models.PROTECT, verbose_name=_("Aggregated station (GOS)"), null=True, blank=True, related_name="+"
    )
    # This is True or NULL. It is needed because an empty `gos` means “as before”.
    leaves_gos = models.BooleanField(_("Leaves its GOS"), null=True, blank=True)

    duplicate = "from", say("The station has a change on this day already. Edit that one.")

    class Meta:
        verbose_name = _("Change over time")
        verbose_name_plural = _("Changes over time")
        constraints = [
            models.UniqueConstraint(fields=["station", "since"], name="one_change_a_day"),
            models.CheckConstraint(condition=models.Q(gos=None) | models.Q(leaves_gos=None), name="joins_or_leaves"),
        ]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.since}"


class Membership(Private):
    """A period in which a station is `dso`'s and feeds `gos`, from gas day `first` through `last`.

    `services.memberships` derives these rows from the station and its changes.
    """

    station = models.ForeignKey(Station, models.CASCADE, related_name="memberships")
    gos = models.ForeignKey(Gos, models.CASCADE, related_name="memberships")
    dso = models.ForeignKey(Party, models.CASCADE, related_name="+")
    first = models.DateField()
    last = models.DateField()

    party_path = "station__current_dso"

    class Meta:
        # Without it SQLite may go through all of a DSO's memberships for each GOS.
        indexes = [models.Index(fields=["gos", "dso"], name="memberships_by_gos_and_dso")]


class Volume(AtStation):
    year = models.PositiveSmallIntegerField(_("Year"))
    volume = models.PositiveBigIntegerField(_("Annual volume"))

    duplicate = "year", say("The station has a volume for this year already. Edit that one.")

    class Meta:
        verbose_name = _("Annual volume")
        verbose_name_plural = _("Annual volumes")
        constraints = [models.UniqueConstraint(fields=["station", "year"], name="one_volume_a_year")]

    def __str__(self) -> str:
        return f"{self.station.code} · {self.year}"
