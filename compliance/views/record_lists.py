"""The lists of cases and of signed reports."""

from django.http import HttpRequest, HttpResponse

from common.messages import say
from compliance import labels, queries
from compliance.cells import CASE_COLUMNS, REPORT_COLUMNS
from compliance.filters import RECORD_TYPES
from compliance.records.naming import page_name
from compliance.records.queries import REPORT_ROWS
from compliance.records.version import STATES
from core.parties.cells import DSO, for_viewer
from core.parties.queries import BY_DSO
from core.ui.cells import ListColumn, url
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import Filter
from stations.cells import NAME, SERIAL, STATION

_AS_FOUND = say("Meters found outside their limits")
_FILTERS = (Filter("status", say("Status"), choices=labels.CASE_STATUSES), BY_DSO)


def cases(request: HttpRequest) -> HttpResponse:
    failed_on, *others = CASE_COLUMNS
    return Listing(
        "cases",
        say("Cases"),
        queries.CASE_ROWS,
        for_viewer(failed_on, STATION, NAME, DSO, *others),
        empty=say("No series check has failed."),
        filters=_FILTERS,
        search=("station__search_text", "serial_a", "serial_b"),
    ).respond(
        request,
        intro=say("A failed series check opens a case. It closes when the rules leave no doubt at the station."),
    )


def control_cases(request: HttpRequest) -> HttpResponse:
    _failed_on, status, deadline, *_others, closed_on = CASE_COLUMNS
    return Listing(
        "control-cases",
        _AS_FOUND,
        queries.CONTROL_CASE_ROWS,
        for_viewer(
            ListColumn("date", say("Date"), style="date", link=lambda row: f"{url('control', row['control'])}#case"),
            *(STATION, NAME, DSO, status, deadline, SERIAL),
            ListColumn("error_percent", say("Error (%)"), style="number"),
            closed_on,
        ),
        empty=say("No control has found a meter outside its limits."),
        filters=_FILTERS,
        search=("station__search_text", "serial"),
    ).respond(
        request,
        intro=say("Such a meter may have measured wrong. The case closes when both parties accept its cause."),
    )


def _version_link(row: Row) -> str:
    return f"{url(page_name(row['type']), row[row['type']])}?version={row['number']}"


def reports(request: HttpRequest) -> HttpResponse:
    return Listing(
        "reports",
        say("Signed reports"),
        REPORT_ROWS,
        (
            ListColumn("type", say("Report"), RECORD_TYPES, link=_version_link, sort="", style="term"),
            ListColumn("date", say("Date"), style="date", sort=""),
            STATION,
            ListColumn("serial", say("Serial number"), style="code"),
            ListColumn("number", say("Version"), style="number"),
            *REPORT_COLUMNS,
        ),
        empty=say("Nothing is signed yet. Open a series check or a control, and issue its report."),
        filters=(Filter("state", say("Status"), choices=STATES),),
        search=("station", "serial", "sha256"),
    ).respond(request)
