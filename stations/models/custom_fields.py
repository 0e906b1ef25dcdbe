from typing import Any

from django.db import models
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from common.faults import Stale
from core.fields import ScaledDecimalField, choices_of
from core.models import Tracked
from core.parties.columns import TSO
from core.parties.models import Party
from core.scope import Viewer
from stations.columns.custom_fields import (
    FIELD_OF,
    FIELD_TYPE,
    NAME_IN_USE,
    NAME_LENGTH,
    PLACES,
    FieldDefinition,
)
from stations.models.meters import Meter
from stations.models.stations import Station

FILLED = ~models.Q(text="") | models.Q(number__isnull=False) | models.Q(date__isnull=False)


class CustomField(Tracked):
    """A column that a party has added to stations or to meters. Only the TSO's can be `shared`."""

    name = models.CharField(_("Name"), max_length=NAME_LENGTH)
    of = models.CharField(_("Field of"), max_length=7, choices=choices_of(FIELD_OF))
    type = models.CharField(_("Type"), max_length=6, choices=choices_of(FIELD_TYPE))
    choices = models.TextField(_("Choices"), blank=True)
    party = models.ForeignKey(Party, models.PROTECT, verbose_name=_("Party"), related_name="+")
    shared = models.BooleanField(_("Shared with the DSOs"), default=False)
    # Headers match without case, accents and signs, so names must differ in more than those.
    folded_name = models.TextField(editable=False)

    party_path = "party"
    duplicate = "name", NAME_IN_USE
    derived_fields = frozenset({"folded_name"})

    class Meta:
        verbose_name = _("Custom field")
        verbose_name_plural = _("Custom fields")
        constraints = [models.UniqueConstraint(fields=["party", "folded_name"], name="field_name_once")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(party=dso_id) | models.Q(shared=True)

    def definition_for(self, viewer: Viewer) -> FieldDefinition:
        party = "" if is_own(self.party, viewer) else self.party.code
        return FieldDefinition(self.name, self.of, self.type, tuple(self.choices.splitlines()), self.shared, party)


def is_own(party: Party, viewer: Viewer) -> bool:
    """Tell whether the party is the viewer's. The command line acts for the TSO."""
    return party.role == TSO if viewer.is_tso else party.pk == viewer.dso_id


_HOLDER = Coalesce("station__current_dso", "meter__keeper")


class CustomValue(Tracked):
    """What a custom field holds for one station or meter.

    A cleared value keeps its row, so that a preview shows the clearing as a change, with the old value.
    """

    station = models.ForeignKey(Station, models.PROTECT, verbose_name=_("Station"), null=True, related_name="+")
    meter = models.ForeignKey(Meter, models.PROTECT, verbose_name=_("Meter"), null=True, related_name="+")
    field = models.ForeignKey(CustomField, models.PROTECT, verbose_name=_("Custom field"), related_name="+")
    text = models.TextField(_("Text"), blank=True)
    number = ScaledDecimalField(_("Numeric"), places=PLACES, null=True, blank=True)
    date = models.DateField(_("Date"), null=True, blank=True)

    # A DSO reads an audit entry only if it has the station or meter, and may see the field.
    party_path = models.Case(models.When(models.Q(field__shared=True) | models.Q(field__party=_HOLDER), then=_HOLDER))
    duplicate = "", Stale().faults[0].message

    class Meta:
        verbose_name = _("Value of a custom field")
        verbose_name_plural = _("Values of custom fields")
        constraints = [
            models.UniqueConstraint(fields=["station", "field"], name="one_value_per_station"),
            models.UniqueConstraint(fields=["meter", "field"], name="one_value_per_meter"),
            models.CheckConstraint(
                condition=models.Q(station=None, meter__isnull=False) | models.Q(station__isnull=False, meter=None),
                name="value_of_station_or_meter",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.subject.audit_label} · {self.field.name}"

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        """A DSO still sees a meter that has left it, but not what the next DSO writes in a shared field."""
        has_it = models.Q(station__current_dso=dso_id) | models.Q(meter__keeper=dso_id)
        had_it = models.Q(meter__in=Meter._base_manager.filter(Meter.visible_to(dso_id)).values("pk"))
        return models.Q(has_it, field__shared=True) | models.Q(has_it | had_it, field__party=dso_id)

    @property
    def subject(self) -> Station | Meter:
        subject = self.station or self.meter
        assert subject
        return subject

    @property
    def value(self) -> Any:
        return value_in(self.text, self.number, self.date)

    @property
    def audit_topic(self) -> str:
        return self.subject.audit_topic


def value_field(field_type: str) -> str:
    """Name the field of `CustomValue` that holds a value of this type."""
    return "text" if field_type == "choice" else field_type


def value_in(text: str, number: Any, date: Any) -> Any:
    return text or date or number
