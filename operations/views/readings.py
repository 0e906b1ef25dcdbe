"""The list of index readings, and the forms that take and correct them."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.faults import Refused
from common.messages import say
from common.types import Values
from core.decorators import writers_only
from core.parties.cells import for_viewer
from core.parties.columns import SIDE
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, url
from core.ui.forms import FormPage, Section
from core.ui.listing import Listing
from core.ui.rows import this_minute
from core.ui.service_forms import confirm_deletion, saving
from core.writing import Batch
from operations.cells import is_own
from operations.columns import CONVERTED, INDEX_READING, METER_INDEX, READ_AT, REMARK
from operations.models import IndexReading
from operations.queries.readings import READING_FILTERS, READING_ROWS
from operations.services import readings
from stations.cells import NAME, STATION, meter_link
from stations.columns import LINE
from stations.models import Station
from stations.naming import station_or_none
from stations.views.shortcuts import station_or_404

_COLUMNS = (
    ListColumn.of(READ_AT),
    STATION,
    NAME,
    ListColumn.of(LINE),
    ListColumn("serial", say("Meter"), link=meter_link, style="code", sort=""),
    ListColumn.of(METER_INDEX),
    ListColumn("advance", say("Counted since (m³)"), style="number", sort=""),
    ListColumn.of(CONVERTED),
    ListColumn("author", say("Recorded by"), SIDE.labels),
    ListColumn.of(REMARK, style="lines", sort=""),
    action(say("Edit"), lambda row: url("index-reading-edit", row["id"]) if is_own(row["author"]) else None),
)


def _list_of(station: Station) -> str:
    return f"{url('index-readings')}?{urlencode({'station': station.code})}"


def reading_list(request: HttpRequest) -> HttpResponse:
    station = station_or_none(request.GET.get("station", "")) if current_viewer().can_write else None
    return Listing(
        "index-readings",
        say("Index readings"),
        READING_ROWS,
        for_viewer(*_COLUMNS),
        empty=say("No reading is on record. Choose Index readings on the page of a station."),
        filters=READING_FILTERS,
        search=("station__search_text",),
    ).respond(
        request, buttons=[(say("Record the readings"), url("index-reading-add", station.code))] if station else []
    )


@writers_only
def add_readings(request: HttpRequest, code: str) -> HttpResponse:
    """Take the readings of all the station's lines in one form."""
    station = station_or_404(code)
    lines = dict(station.lines.order_by("name").values_list("pk", "name"))

    def stage(batch: Batch, _row: None, values: Values) -> None:
        shared = {"station": station.code, "read_at": values["read_at"], "remark": values["remark"]}
        for pk, line in lines.items():
            index, converted = values[f"index_{pk}"], values[f"converted_{pk}"]
            if index is not None:
                own = {"line": line, "index": index, "converted": converted}
                readings.save_reading(batch, None, shared | own, f"_{pk}")
            elif converted is not None:
                raise Refused.because(say("A value is required here."), f"index_{pk}")
        if not batch.edits:
            raise Refused.because(
                say("Give the index of at least one line."), next((f"index_{pk}" for pk in lines), "")
            )

    of_lines = (
        Section(
            [METER_INDEX.but(name=f"index_{pk}", required=False), CONVERTED.but(name=f"converted_{pk}")],
            say("Line {line}", line=line),
            paired=True,
        )
        for pk, line in lines.items()
    )
    return FormPage(
        say("Index readings at station {station}", station=str(station)),
        [Section([READ_AT]), *of_lines, Section([REMARK])],
        saving(stage, None, _list_of(station)),
        _list_of(station),
        {"read_at": this_minute()},
    ).respond(request)


@writers_only
def edit_reading(request: HttpRequest, pk: int) -> HttpResponse:
    reading = get_object_or_404(IndexReading, pk=pk)
    return FormPage(
        say("Index reading of line {line}", line=str(reading.line)),
        [Section(INDEX_READING)],
        saving(readings.save_reading, reading, _list_of(reading.station)),
        _list_of(reading.station),
        READING_ROWS.rows(pk=pk)[0],
        editing=True,
        links=[(say("Delete"), url("index-reading-delete", pk))],
    ).respond(request)


@writers_only
def delete_reading(request: HttpRequest, pk: int) -> HttpResponse:
    reading = get_object_or_404(IndexReading, pk=pk)
    what = say("Index reading of line {line}", line=str(reading.line))
    return confirm_deletion(request, what, readings.delete_reading, reading, _list_of(reading.station))
