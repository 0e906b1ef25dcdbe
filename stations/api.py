"""The API routes of the register. `compliance.corrections.api` extends those whose corrections touch other apps."""

from typing import Any

from common.messages import say
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.ui.selection import Filter, yes_or_no
from core.writing import Result
from stations import queries, services
from stations.columns import ANNUAL_VOLUME, CHANGES, EXTERNAL_ID, LINES, METERS, SPARES, STATION, STATIONS, VOLUMES
from stations.corrections import CORRECTION
from stations.custom_fields.api import FilteredByFields, serializer_with_values, source_with_values

BY_STATION = Filter.on(STATION)
_BY_EXTERNAL_ID = Filter.on(EXTERNAL_ID, lookup="iexact")


class StationViewSet(FilteredByFields, Readable, Creatable, Editable):
    """Stations as they are today. Changing `dso`, `series`, `operator`, `metering_owner` or `gos` here corrects the
    value in force; `changes/` records that one becomes different from a day on."""

    subject = "station", "id"
    source = source_with_values(queries.STATIONS_TODAY, *subject)
    serializer_class = serializer_with_values(
        serializer_for("Station", (*STATIONS.columns, ANNUAL_VOLUME), write_only=["annual_volume"]), "station"
    )
    filters = (
        *(Filter.on(STATIONS[name]) for name in ("station", "dso", "series", "kind", "gas_type", "gos", "ean", "node")),
        Filter.on(STATIONS["address"], lookup="icontains"),
        queries.BY_REGION,
        _BY_EXTERNAL_ID,
    )
    search = ("search_text",)
    lookup_field, lookup_value_converter = "code", "str"
    save = staticmethod(services.save_station_as_today)
    may_wait = True

    def pending_lookup(self, result: Result) -> dict[str, Any]:
        return {"station": result.row}


class ChangeViewSet(Readable, Creatable, Editable, Deletable):
    """From the day `from` on, each filled field replaces the station's. With `leaves_gos` it is in no GOS."""

    source = queries.CHANGE_ROWS
    serializer_class = serializer_for("Change", CHANGES.columns, id=fields.id_field())
    filters = (BY_STATION,)
    unsortable = ("dso",)
    save = staticmethod(services.save_change)
    remove = staticmethod(services.delete_dated_fact)
    may_wait = True


class VolumeViewSet(Readable, Creatable, Editable, Deletable):
    """What a station measured in a calendar year."""

    source = queries.VOLUME_ROWS
    serializer_class = serializer_for("Volume", VOLUMES.columns, id=fields.id_field())
    filters = (BY_STATION, Filter.on(VOLUMES["year"]))
    save = staticmethod(services.save_volume)
    remove = staticmethod(services.delete_dated_fact)
    may_wait = True


class LineViewSet(Readable, Creatable, Editable):
    """A station's metering lines."""

    source = queries.LINE_ROWS
    serializer_class = serializer_for("Line", LINES.columns, id=fields.id_field())
    filters = (BY_STATION, Filter.on(LINES["line_ean"]))
    save = staticmethod(services.save_line)


class MeterViewSet(FilteredByFields, Readable, Creatable, Editable, Deletable):
    """One row per placement, as in the register's `meters` table. A new row creates its line and its meter if
    needed; setting `removed_on` takes the meter out."""

    subject = "meter", "meter_id"
    source = source_with_values(queries.METER_TABLE_ROWS, *subject)
    serializer_class = serializer_with_values(
        serializer_for("Meter", (*METERS.columns, CORRECTION), [CORRECTION.name], id=fields.id_field()), "meter"
    )
    filters = (
        BY_STATION,
        *(Filter.on(METERS[name]) for name in ("serial", "line", "make")),
        _BY_EXTERNAL_ID,
        Filter("standing", say("Standing"), "removed_on", "isnull", parse=yes_or_no),
    )
    search = ("serial", "line_ean", "make", "model", "external_id", "station__search_text")
    remove = staticmethod(services.delete_placement)


class SpareViewSet(FilteredByFields, Readable, Creatable, Editable):
    """Meters that stand nowhere today."""

    subject = "meter", "id"
    source = source_with_values(queries.SPARE_ROWS, *subject)
    serializer_class = serializer_with_values(
        serializer_for("Spare", (*SPARES.columns, CORRECTION), [CORRECTION.name], id=fields.id_field()), "meter"
    )
    filters = (Filter.on(SPARES["serial"]), Filter.on(SPARES["dso"]), _BY_EXTERNAL_ID)
    search = ("serial", "make", "model", "external_id")
