"""Giving a placement or a meter another serial number, which can mean several things."""

from copy import deepcopy
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import F, Q

from common.faults import Fault, Place, Refused, Stale
from common.messages import Message, say
from compliance.assessments.dry_run import preview_changes
from compliance.corrections.services.checks import checks_to_move, move_checks
from compliance.corrections.services.merging import free_serials, merge
from compliance.corrections.services.whereabouts import follow_removals
from compliance.rules import ControlKind
from core.scope import current_viewer, unscoped
from core.ui.rows import Row
from core.writing import Batch
from operations.services.readings import ask_about_handovers
from stations import services
from stations.columns import METER_DETAILS, is_stand_in
from stations.columns.custom_fields import is_custom
from stations.corrections import CORRECTION, LABELS, Correction, meaning
from stations.models import Meter, Placement
from stations.services.lookups import in_any_case, meter_named, require_keeper, values_after
from stations.services.meters import differing_details

_DETAILS = [column.name for column in METER_DETAILS]


@dataclass(frozen=True)
class Option:
    """One possible meaning of a new serial number. `stations` previews it, unless `refusal` rules it out."""

    kind: Correction
    label: Message
    meaning: Message
    stations: list[Row] = field(default_factory=list)
    refusal: Refused | None = None

    @property
    def obstacles(self) -> list[Message]:
        return [fault.message for fault in self.refusal.faults] if self.refusal else []


@dataclass
class MeterEdit:
    """New `values` for a meter, and for one of its placements if there is one."""

    meter: Meter
    placement: Placement | None
    values: dict[str, Any]

    @property
    def serial(self) -> str:
        return self.values.get("serial") or self.meter.serial

    @cached_property
    def other(self) -> Meter | None:
        """The meter that has this serial already. Another DSO's is not found, so its serial is refused as in use."""
        return Meter.objects.filter(in_any_case("serial", self.serial)).exclude(pk=self.meter.pk).first()

    @cached_property
    def opposite(self) -> Placement | None:
        """The other meter's placement on another line during the same period."""
        if not (self.placement and self.other):
            return None
        first, last = values_after(self.placement, self.values, "installed_on", "removed_on")
        begun = Q(installed_on=None) | Q(installed_on__lt=last or date.max)
        placements = self.other.placements.filter(begun, Q(removed_on=None) | Q(removed_on__gt=first or date.min))
        return placements.exclude(line=self.placement.line).order_by(F("installed_on").desc(nulls_last=True)).first()

    @cached_property
    def kinds(self) -> list[Correction]:
        """The corrections that the new serial can mean, or none if the serial is unchanged.

        A meter without a known serial stands for whichever meter was there, so it cannot be replaced.
        """
        if self.serial.casefold() == self.meter.key:
            return []
        applies = {
            Correction.RENAME: not self.other,
            Correction.REPLACE: self.placement and not is_stand_in(self.meter.serial),
            Correction.MERGE: self.other,
            Correction.EXCHANGE: self.opposite,
            Correction.RELABEL: self.opposite,
        }
        return [kind for kind, does in applies.items() if does]

    def options(self) -> list[Option]:
        """Return each possible correction with a preview of its effect."""
        return [self._option(kind) for kind in self.kinds]

    def _option(self, kind: Correction) -> Option:
        words = LABELS[kind], meaning(kind, self.meter.serial, self.other.serial if self.other else self.serial)
        try:
            deepcopy(self).stage(batch := Batch(current_viewer()), kind)  # staging changes the instances
            return Option(kind, *words, stations=preview_changes(batch))
        except Refused as refusal:
            return Option(kind, *words, refusal=refusal)

    def evident_kind(self) -> Correction | None:
        """Return the correction to assume when the caller names none, or None if the caller must choose.

        It is evident when an unknown meter gets its serial, or when the meter has no history beyond this placement.
        """
        if self.kinds == [Correction.RENAME] or (self.kinds == [Correction.MERGE] and is_stand_in(self.meter.serial)):
            return self.kinds[0]
        with unscoped():
            controls = self.meter.controls.exclude(kind=ControlKind.INITIAL_VERIFICATION)
            has_history = self.meter.was_spare or self.meter.placements.count() > 1 or controls.exists()
        return Correction.RENAME if Correction.RENAME in self.kinds and not has_history else None

    def stage(self, batch: Batch, kind: str | None) -> Meter:
        """Stage the values as this kind of correction, and return the meter that then has the serial."""
        batch.require_writer()
        if self.kinds and not kind and (kind := self.evident_kind()):
            batch.check(self._require_still_evident)
        if self.kinds and kind not in self.kinds:
            choices = (say("{name}: {meaning}", name=each.value, meaning=self._meaning(each)) for each in self.kinds)
            place = Place(column=CORRECTION.name)
            raise Refused(Fault(each, place) for each in (say("Say which of these is meant."), *choices))
        meter = meter_named(batch, self.meter.serial)
        if (meter.pk, meter.version) != (self.meter.pk, self.meter.version):
            raise Stale
        meter = self._correct(batch, meter, kind if self.kinds else None)
        follow_removals(batch)
        ask_about_handovers(batch)
        return meter

    def _correct(self, batch: Batch, meter: Meter, kind: str | None) -> Meter:
        match kind:
            case Correction.REPLACE | Correction.EXCHANGE:
                return self._replace(batch, exchanging=kind == Correction.EXCHANGE)
            case Correction.MERGE:
                return self._merge(batch, meter)
            case Correction.RELABEL:
                self._relabel(batch, meter)
            case Correction.RENAME:
                services.save_meter(batch, meter, {"serial": self.serial})
        if self.placement:
            services.save_meter_row(batch, self.placement, self.values | {"serial": self.values.get("serial")})
            return meter
        return services.save_meter(batch, meter, self.values)

    def _meaning(self, kind: Correction) -> Message:
        return meaning(kind, self.meter.serial, self.serial)

    def _require_still_evident(self) -> None:
        if not self.evident_kind():
            raise Stale

    def _replace(self, batch: Batch, exchanging: bool) -> Meter:
        assert self.placement
        stored = deepcopy(self.placement)
        meter = services.save_meter_row(batch, self.placement, self.values).meter
        changes = [(stored, meter)]
        if exchanging and self.opposite:
            changes.append((deepcopy(self.opposite), self.meter))
            services.save_placement(batch, self.opposite, {"serial": self.meter.serial})
        move_checks(batch, checks_to_move(changes))
        return meter

    def _merge(self, batch: Batch, meter: Meter) -> Meter:
        if self.placement:
            of_meter = ("serial", *_DETAILS)
            rest = {name: value for name, value in self.values.items() if name not in of_meter and not is_custom(name)}
            services.save_meter_row(batch, self.placement, rest)
        typed = differing_details(batch, meter, self.values)
        return merge(batch, meter, meter_named(batch, self.serial), typed, self.placement)

    def _relabel(self, batch: Batch, meter: Meter) -> None:
        other = meter_named(batch, self.serial)
        for each in (meter, other):
            require_keeper(batch, each)
        free_serials(batch, meter, other)
        old, new = meter.serial, other.serial
        batch.save(Meter, other, {"serial": old})
        batch.save(Meter, meter, {"serial": new})
