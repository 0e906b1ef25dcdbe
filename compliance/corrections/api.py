"""The API routes of stations, lines and meters, extended with corrections and removal."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.assessments.dry_run import commit_and_compare, preview_changes
from compliance.corrections.services.removing import remove
from compliance.corrections.services.serials import MeterEdit
from compliance.corrections.services.undoing import undo_swap
from core.api import serializer_for
from core.api.viewsets import plain
from core.removal import api as removal
from core.removal.page import REASON
from core.scope import current_viewer
from core.ui.i18n import get_translator
from core.writing import Batch, commit
from stations import api as stations
from stations import services
from stations.columns import SERIAL
from stations.corrections import CORRECTION
from stations.models import Meter, Placement

_NewSerial = serializer_for("NewSerial", [SERIAL])
_Undo = serializer_for("Undo", (REASON.but(required=False), removal.DRY_RUN))


class DueDateEffectSerializer(serializers.Serializer):
    kind = serializers.CharField()
    line = serializers.CharField(allow_null=True)
    serial = serializers.CharField(allow_null=True)
    before = serializers.DateField(allow_null=True)
    after = serializers.DateField(allow_null=True)
    status = serializers.CharField(allow_null=True)


class StationEffectSerializer(serializers.Serializer):
    station = serializers.CharField()
    before = serializers.CharField(help_text="Its status.")
    after = serializers.CharField(allow_null=True)
    in_doubt_before = serializers.BooleanField()
    in_doubt_after = serializers.BooleanField()
    due = DueDateEffectSerializer(many=True)


class CorrectionOptionSerializer(serializers.Serializer):
    correction = serializers.CharField()
    meaning = serializers.CharField()
    obstacles = serializers.ListField(child=serializers.CharField(), help_text="Empty if it is possible.")
    stations = StationEffectSerializer(many=True)


class CorrectionOptionsSerializer(serializers.Serializer):
    options = CorrectionOptionSerializer(many=True)


class UndoneSwapSerializer(removal.RemovalSerializer):
    stations = StationEffectSerializer(many=True)


def _save_row(batch: Batch, placement: Placement | None, values: dict[str, Any]) -> Placement:
    kind = values.pop(CORRECTION.name, None)
    if placement is None:
        return services.save_meter_row(batch, None, values)
    MeterEdit(placement.meter, placement, values).stage(batch, kind)
    return placement


def _save_spare(batch: Batch, meter: Meter | None, values: dict[str, Any]) -> Meter:
    kind = values.pop(CORRECTION.name, None)
    return MeterEdit(meter, None, values).stage(batch, kind) if meter else services.save_meter(batch, None, values)


class StationViewSet(stations.StationViewSet, removal.Removable):
    __doc__ = stations.StationViewSet.__doc__
    removal = staticmethod(remove)


class LineViewSet(stations.LineViewSet, removal.Removable):
    __doc__ = stations.LineViewSet.__doc__
    removal = staticmethod(remove)


class SpareViewSet(stations.SpareViewSet, removal.Removable):
    __doc__ = stations.SpareViewSet.__doc__
    save = staticmethod(_save_spare)
    removal = staticmethod(remove)

    def update(self, request: Request, partial: bool = False, **_lookup: Any) -> Response:
        meter = commit(type(self).save, self.get_object(), self.values(request, partial)).row
        (row,) = self.source.but(where=None).rows(pk=meter.pk)  # A merged meter may no longer be a spare.
        return Response(self.as_json(row, get_translator(local=False)))


class MeterViewSet(stations.MeterViewSet):
    __doc__ = stations.MeterViewSet.__doc__
    save = staticmethod(_save_row)

    @extend_schema(request=_NewSerial, responses=CorrectionOptionsSerializer)
    @action(detail=True, methods=["post"])
    def corrections(self, request: Request, **_lookup: Any) -> Response:
        """What another `serial` can mean here, each with the due dates before and after. It stores nothing."""
        placement = self.get_object()
        Batch(current_viewer()).require_writer()
        options = [
            {"correction": each.kind, "meaning": each.meaning, "obstacles": each.obstacles, "stations": each.stations}
            for each in MeterEdit(placement.meter, placement, self.values(request, serializer=_NewSerial)).options()
        ]
        return Response({"options": plain(options, get_translator(local=False))})

    @extend_schema(request=_Undo, responses=UndoneSwapSerializer)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, **_lookup: Any) -> Response:
        """Undo the swap that brought this meter, with its factory certificate and its cost."""
        placement, values = self.get_object(), self.values(request, serializer=_Undo)
        answer = removal.described(undo_swap(batch := Batch(current_viewer()), placement, values.get("reason", "")))
        stations = preview_changes(batch) if values.get("dry_run") else commit_and_compare(batch)
        return Response(answer | {"stations": plain(stations, get_translator(local=False))})

    @removal.removes
    @action(detail=True, methods=["delete"])
    def meter(self, request: Request, **_lookup: Any) -> Response:
        """Remove the meter itself, with all its placements, if it was entered by mistake."""
        return removal.remove(request, remove, self.get_object().meter)
