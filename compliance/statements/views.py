from dataclasses import dataclass, replace
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect

from common.dates import today
from common.faults import Refused
from common.messages import Message, say
from common.types import Values
from compliance.columns import COSTS
from compliance.queries import COST_ROWS
from compliance.statements import cells, documents, rows, services
from compliance.statements.models import Summary, topic_of
from compliance.statements.queries import shown_or_404, statement_or_404
from compliance.statements.statement import MissingFact, Statement
from core.database import filter_in
from core.decorators import writers_only
from core.parties.cells import DSO, for_viewer
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.cells import ListColumn, facts, url
from core.ui.forms import FormPage
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import Filter, whole_number
from core.writing import commit
from stations.models import Station

_YEAR = ListColumn("year", say("Year"), link=lambda row: url("statement", row["dso"], row["year"]))


def statement_list(request: HttpRequest) -> HttpResponse:
    year = rows.year_in(request.GET)
    years = sorted({year or today().year, *Summary.objects.values_list("year", flat=True)}, reverse=True)
    return Listing(
        "cost-statements",
        say("Cost statements"),
        COST_ROWS,
        for_viewer(_YEAR, DSO, cells.STATUS, *cells.TOTALS, *cells.OWED),
        empty=say("No cost is on record. Record one from the page of its station."),
        filters=(replace(rows.BY_YEAR, choices=_as_choices(years)), *rows.OTHER_FILTERS),
        search=rows.SEARCH,
    ).respond(
        request,
        rows=[cells.with_debtor(row) for row in rows.statement_rows(year)],
        intro=say("Open a year to see its lines and to approve it. Approved by both parties, a statement is locked."),
    )


@dataclass(frozen=True)
class _Lines:
    """A statement's lines as rows, made only for the part that is shown."""

    statement: Statement

    def __len__(self) -> int:
        return len(self.statement.lines)

    def __getitem__(self, part: slice) -> list[Row]:
        lines = cells.display_rows(self.statement, part)
        codes = dict(filter_in(Station.objects.values_list("id", "code"), "pk", {row["station_id"] for row in lines}))
        return [row | {"code_today": codes.get(row["station_id"])} for row in lines]


def _station_link(line: Row) -> str | None:
    """Link by today's code, if the viewer still sees the station. A line keeps the code that it was booked under."""
    return url("station", line["code_today"]) if line["code_today"] else None


def statement_page(request: HttpRequest, dso: str, year: int) -> HttpResponse:
    (statement, corrected_in), words = shown_or_404(dso, year), get_translator()
    row = rows.statement_row(statement)
    columns = [
        replace(column, link=_station_link) if column.name == "station" else column
        for column in cells.line_columns(statement)
    ]
    return Listing(
        documents.file_name(statement),
        cells.title(statement),
        COST_ROWS,
        columns,
        empty=say("No cost is on record for this year. Record one from the page of its station."),
        filters=(
            Filter.on(COSTS["kind"]),
            Filter("borne_by", say("Borne by"), choices=cells.BEARERS),
            Filter("corrects", say("Corrects"), choices=_as_choices(statement.corrects), parse=whole_number),
        ),
        search=("station", "reference"),
        template="compliance/statements/statement.html",
    ).respond(
        request,
        rows=_Lines(statement),
        statement=statement,
        balance=cells.balance(statement),
        status=cells.STATUS.content(row, words),
        totals=facts(cells.TOTALS, row, words),
        approvals=cells.approvals(statement, words),
        missing=_where_to_supply(statement.missing_facts(), request.path),
        not_begun=year > today().year,
        corrected_in=corrected_in,
        topic=topic_of(statement.dso.id, year),
        approve=_approval_link(statement),
    )


def statement_workbook(request: HttpRequest, dso: str, year: int) -> HttpResponse:
    return documents.as_workbook(statement_or_404(dso, year))


def statement_pdf(request: HttpRequest, dso: str, year: int) -> HttpResponse:
    return documents.as_pdf(statement_or_404(dso, year))


@writers_only
def approve(request: HttpRequest, dso: str, year: int) -> HttpResponse:
    """Ask for the viewer's approval. The URL carries the checksum of the lines that the statement's page showed."""
    statement, back = statement_or_404(dso, year), url("statement", dso, year)
    checksum, side = request.GET.get("checksum", ""), side_of(current_viewer())
    try:
        services.check_approval(statement, side, checksum)
    except Refused as refusal:
        for fault in refusal.faults:
            messages.error(request, get_translator()(fault.message))
        return HttpResponseRedirect(back)

    def save(values: Values) -> str:
        commit(services.approve, dso, year, checksum)
        return back

    return FormPage(
        cells.title(statement),
        [],
        save,
        back,
        intro=say("{balance} {effect}", balance=cells.balance(statement), effect=_effect(statement, side)),
        submit=say("Approve for the TSO") if current_viewer().is_tso else say("Approve for the DSO"),
        done=say("Your approval is recorded."),
    ).respond(request)


def _as_choices(years: list[int]) -> dict[str, str]:
    return {str(year): str(year) for year in years}


def _where_to_supply(missing: list[MissingFact], back: str) -> list[tuple[Message, str]]:
    """Pair each missing fact with the URL of the form that supplies it, if the viewer may use that form.

    The station's form corrects today's value. If only an earlier value is unknown, that takes a dated change. A cost
    stays with the DSO of its day, but a station that has moved away is no longer that DSO's to change.
    """
    viewer = current_viewer()
    if not viewer.can_write:
        return [(fact.request, "") for fact in missing]
    stations = Station.objects.in_bulk([fact.station_id for fact in missing])

    def where(fact: MissingFact) -> tuple[Message, str]:
        if (station := stations.get(fact.station_id)) is None:
            return say("{request} The station is no longer yours: ask the TSO to do this.", request=fact.request), ""
        form = url("change-add" if getattr(station, f"current_{fact.name}") else "station-edit", station.code)
        return fact.request, f"{form}?{urlencode({'next': back})}"

    return [where(fact) for fact in missing]


def _approval_link(statement: Statement) -> str:
    viewer = current_viewer()
    if statement.locked or not viewer.can_write:
        return ""
    try:
        services.check_approval(statement, side_of(viewer), statement.checksum)
    except Refused:
        return ""
    target = url("statement-approve", statement.dso.code, statement.year)
    return f"{target}?{urlencode({'checksum': statement.checksum})}"


def _effect(statement: Statement, side: str) -> Message:
    if services.would_lock(statement, side):
        effect = say("The other party has approved, so your approval locks this statement for good.")
    else:
        effect = say("Your approval holds while the lines stay as they are. Once both parties approve, it is locked.")
    if statement.year < today().year:
        return effect
    return say(
        "{effect} The year is not over: once it is locked, its further costs go to the next statement.", effect=effect
    )
