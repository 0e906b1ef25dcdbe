"""The list of flags, and the latest few for a station's page."""

from datetime import timedelta
from html import escape

from django.http import HttpRequest, HttpResponse
from django.utils.safestring import SafeString

from common.gas_time import DAY, GAS, HOUR
from common.messages import Translator, say
from core.scope import current_viewer
from core.ui.cells import ListColumn, table, url
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.stacking import stacked
from metering.models.review import FlagKind
from metering.queries.flags import FLAG_FILTERS, FLAG_ROWS, FLAG_SEARCH, KINDS, latest_flags

_LONGEST_CHART = timedelta(365)


def hours_url(row: Row) -> str:
    """Return the address of the chart of a flag's hours, with a day on either side for comparison."""
    page = url("line-data", row["line_id"]) if row["line_id"] else url("station-data", row["station"])
    last = GAS.day_of(row["end"] - HOUR) + DAY
    return f"{page}?from={max(GAS.day_of(row['start']) - DAY, last - _LONGEST_CHART)}&to={last}&by=hour"


def _page(row: Row) -> str:
    return url("share-flag", row["id"]) if row["kind"] == FlagKind.SHARE else hours_url(row)


def _lines(row: Row, words: Translator) -> str:
    return escape(" / ".join(filter(None, (row["line"], row["other_line"]))))


_STATION = (
    ListColumn("station", say("Station"), link=lambda row: url("station", row["station"]), style="code"),
    ListColumn("name", say("Name")),
)
_DSO = ListColumn("dso_name", say("DSO"))
_FLAG = (
    ListColumn("line", say("Line"), html=_lines),
    ListColumn("kind", say("Kind"), KINDS, link=_page),
    ListColumn("start", say("From"), style="date"),
    ListColumn("end", say("Until"), style="date"),
    ListColumn("hours", say("Hours"), style="number"),
    ListColumn("reason", say("Reason"), style="prose", sort=""),
    ListColumn("other_line", say("Other line"), on_page=False),
    ListColumn("size_percent", say("Change (%)"), style="number", on_page=False),
)
_PERIOD = "start", "end"


def flag_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "flags",
        say("Flags on metering data"),
        FLAG_ROWS,
        stacked(
            [*_STATION, *([_DSO] if current_viewer().is_tso else []), *_FLAG], ("station", "name", "dso_name"), _PERIOD
        ),
        empty=say("Nothing is flagged. Load a metering file, and its hourly values are checked by themselves."),
        filters=FLAG_FILTERS,
        search=FLAG_SEARCH,
    ).respond(request, intro=say("Hours that look wrong. A flag goes once the values or the register are corrected."))


def flags_table(station_id: int, words: Translator) -> SafeString:
    """Return a table of a station's latest flags, which is empty if it has none."""
    return table(stacked(_FLAG, _PERIOD), latest_flags(station_id), words)
