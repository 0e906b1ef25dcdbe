"""The lists of cases and of signed reports."""

from django.http import HttpRequest, HttpResponse

from common.messages import say
from compliance import labels, queries
from compliance.cells import CASE_COLUMNS, REPORT_COLUMNS
from compliance.records.queries import REPORT_ROWS
from compliance.records.version import STATES
from core.parties.cells import DSO, for_viewer
from core.parties.queries import BY_DSO
from core.ui.cells import ListColumn, url
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import Filter
from stations.cells import NAME, STATION


def cases(request: HttpRequest) -> HttpResponse:
    failed_on, *others = CASE_COLUMNS
    return Listing(
        "cases",
        say("Cases"),
        queries.CASE_ROWS,
        for_viewer(failed_on, STATION, NAME, DSO, *others),
        empty=say("No series check has failed."),
        filters=(Filter("status", say("Status"), choices=labels.CASE_STATUSES), BY_DSO),
        search=("station__search_text", "serial_a", "serial_b"),
    ).respond(
        request,
        intro=say("A failed series check opens a case. It closes when the rules leave no doubt at the station."),
    )


def _version_link(row: Row) -> str:
    page = url("control", row["control"]) if row["control"] else url("series-check", row["series_check"])
    return f"{page}?version={row['number']}"


def reports(request: HttpRequest) -> HttpResponse:
    kinds = {"series_check": say("Series check"), "control": say("Control")}
    return Listing(
        "reports",
        say("Signed reports"),
        REPORT_ROWS,
        (
            ListColumn("type", say("Report"), kinds, link=_version_link, sort="", style="term"),
            ListColumn("date", say("Date"), style="date", sort=""),
            STATION,
            ListColumn("serial", say("Meter"), style="code"),
            ListColumn("number", say("Version"), style="number"),
            *REPORT_COLUMNS,
        ),
        empty=say("Nothing is signed yet. Open a series check or a control, and issue its report."),
        filters=(Filter("state", say("Status"), choices=STATES),),
        search=("station", "serial", "sha256"),
    ).respond(request)
