"""The routes of the register. `compliance.mending.api` completes those whose corrections reach into other apps."""

from rest_framework import serializers

from common.messages import say
from core.api import Creatable, Deletable, Editable, Readable, serializer_for
from core.ui.selection import Filter, yes_or_no
from core.writing import committed
from stations import queries, services
from stations.columns import ANNUAL_VOLUME, CHANGES, LINES, METERS, SPARES, STATION, STATIONS, VOLUMES
from stations.corrections import CORRECTION
from stations.proposing_api import Proposing, ProposingDatedFacts

BY_STATION = Filter.on(STATION)


def id_field() -> serializers.IntegerField:
    return serializers.IntegerField(read_only=True)


class StationViewSet(Proposing):
    """Stations as they are today. Changing `dso`, `series`, `operator`, `metering_owner` or `gos` here corrects the
    value in force; `changes/` records that one becomes different from a day on."""

    source = queries.STATIONS_TODAY
    serializer_class = serializer_for("Station", (*STATIONS.columns, ANNUAL_VOLUME), write_only=["annual_volume"])
    filters = tuple(
        Filter.on(STATIONS[name]) for name in ("station", "dso", "series", "kind", "gas_type", "gos", "ean", "node")
    )
    search = ("search_text",)
    lookup_field, lookup_value_converter = "code", "str"
    service = staticmethod(services.save_station_as_today)


class ChangeViewSet(ProposingDatedFacts):
    """From the day `from` on, each filled field replaces the station's. With `leaves_gos` it is in no GOS."""

    source = queries.CHANGE_ROWS
    serializer_class = serializer_for("Change", CHANGES.columns, id=id_field())
    filters = (BY_STATION,)
    unsortable = ("dso",)
    service = staticmethod(services.save_change)


class VolumeViewSet(ProposingDatedFacts):
    """What a station measured in a calendar year."""

    source = queries.VOLUME_ROWS
    serializer_class = serializer_for("Volume", VOLUMES.columns, id=id_field())
    filters = (BY_STATION, Filter.on(VOLUMES["year"]))
    service = staticmethod(services.save_volume)


class LineViewSet(Readable, Creatable, Editable):
    """A station's metering lines."""

    source = queries.LINE_ROWS
    serializer_class = serializer_for("Line", LINES.columns, id=id_field())
    filters = (BY_STATION, Filter.on(LINES["line_ean"]))
    save = staticmethod(committed(services.save_line))


class MeterViewSet(Readable, Creatable, Editable, Deletable):
    """One row per placement, as in the register's `meters` table. A new row creates its line and its meter if
    needed; setting `removed_on` takes the meter out."""

    source = queries.METER_TABLE_ROWS
    serializer_class = serializer_for("Meter", (*METERS.columns, CORRECTION), [CORRECTION.name], id=id_field())
    filters = (
        BY_STATION,
        *(Filter.on(METERS[name]) for name in ("serial", "line", "make")),
        Filter("standing", say("Standing"), "removed_on", "isnull", parse=yes_or_no),
    )
    search = ("serial", "line_ean", "make", "model", "station__search_text")
    remove = staticmethod(committed(services.delete_placement))


class SpareViewSet(Readable, Creatable, Editable):
    """Meters that stand nowhere today."""

    source = queries.SPARE_ROWS
    serializer_class = serializer_for("Spare", (*SPARES.columns, CORRECTION), [CORRECTION.name], id=id_field())
    filters = (Filter.on(SPARES["serial"]), Filter.on(SPARES["dso"]))
    search = ("serial", "make", "model")
