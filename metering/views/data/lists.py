"""The lists around the data pages: what has data, what each file said of a day, and period totals."""

from html import escape
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from common.gas_time import GAS
from common.messages import Translator, say
from core.ui.cells import ListColumn, badge, url
from core.ui.listing import Listing
from core.ui.rows import Row, RowSource
from core.ui.selection import Filter, yes_or_no
from formats.readings import Status
from metering.data.catalogue import KIND_FILTER, Catalogue
from metering.data.history import OUTCOMES, versions
from metering.data.periods import PeriodChoices, day_from
from metering.data.quantities import QUANTITIES
from metering.data.subjects import KIND_NAMES, SubjectKind, subject_or_404
from metering.data.totals import TOTAL_DAYS, totals_of
from metering.models import DayValues, Point, Total
from metering.models.points import Commodity
from metering.views.data.cells import MomentColumn, day_name, figure_column, file_html, status_html
from metering.views.data.names import TIME_FRAME_NAMES, register_name

_OUTCOME_STYLES = {"holds": "ok", "partly": "incomplete"}
_TEMPLATE = "metering/data_list.html"


class _File(ListColumn):
    def value(self, row: Row, words: Translator) -> Any:
        return words(row["file"].label)

    def content(self, row: Row, words: Translator) -> str:
        return file_html(row["file"], words)


_PROVENANCE = (
    ListColumn(
        "status",
        say("Status"),
        labels={status: status.label for status in Status},
        html=lambda row, words: status_html(row["status"], [row["word"]] if row["word"] else [], words),
    ),
    ListColumn("word", say("Status in the file"), sort="", on_page=False),
    _File("file", say("File"), style="origin", sort=""),
)

_INDEX = Listing(
    "metering",
    say("Metering data"),
    RowSource(Point, {}),
    (
        ListColumn("name", say("Name"), link=lambda row: url(f"{row['kind']}-data", row["key"])),
        ListColumn("kind", say("Kind"), labels=KIND_NAMES),
        ListColumn("gos", say("GOS")),
        ListColumn("commodity", say("Commodity"), labels=dict(Commodity.choices)),
        ListColumn("first_day", say("Data from"), style="date"),
        ListColumn("last_day", say("Data until"), style="date"),
    ),
    say("There is no metering data yet. Load an Infeed-GCV file, an NPS export or an hourly table under Files."),
    (KIND_FILTER,),
    ("search_text",),
)

TOTALS = Listing(
    "totals",
    say("Period totals and meter readings"),
    RowSource(Total, {}),
    (
        MomentColumn("start", say("From"), style="date"),
        MomentColumn("end", say("Until"), style="date"),
        ListColumn("register", say("Register"), html=lambda row, words: escape(words(register_name(row["register"])))),
        ListColumn("time_frame", say("Time frame"), labels=TIME_FRAME_NAMES),
        ListColumn("value", say("Value"), style="number"),
        ListColumn("index_start", say("Reading at the start"), style="number"),
        ListColumn("index_end", say("Reading at the end"), style="number"),
        ListColumn("unit", say("Unit")),
        *_PROVENANCE,
        ListColumn("holds", say("Holds")),
    ),
    say("No file has given a period total or a meter reading. They come in NPS exports 94 to 96."),
    (*TOTAL_DAYS, Filter("holds", say("Holds"), choices={"yes": say("Yes"), "no": say("No")}, parse=yes_or_no)),
    ("register", "time_frame"),
    _TEMPLATE,
)


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    return _INDEX.respond(request, rows=Catalogue())


@require_safe
def totals(request: HttpRequest, kind: SubjectKind, pk: int) -> HttpResponse:
    subject = subject_or_404(kind, pk)
    return TOTALS.respond(request, rows=totals_of(subject), subject=subject.title, back=subject.url())


@require_safe
def files(request: HttpRequest, kind: SubjectKind, pk: int = 0, code: str = "") -> HttpResponse:
    subject, query = subject_or_404(kind, code or pk), request.GET.dict()
    choices = PeriodChoices(subject)
    register = choices.register(query)
    day = day_from(query, "day") or choices.latest_day(register)
    rows = versions(subject, day, register)
    listing = Listing(
        f"values-by-file-{day}",
        say("Every file’s values for {day}", day=day),
        RowSource(DayValues, {}),
        (
            *([ListColumn("line", say("Line"), sort="series")] if subject.is_sum else []),
            MomentColumn("start", say("From"), style="date"),
            ListColumn("number", say("Hour") if subject.clock == GAS else say("Quarter-hour"), style="number"),
            *(
                figure_column(unit, rows)
                for unit, each in QUANTITIES.items()
                if any(row[each.name] is not None for row in rows)
            ),
            *_PROVENANCE,
            ListColumn("outcome", say("Outcome"), labels=OUTCOMES, html=_outcome),
        ),
        say("No file has this day. Choose another."),
        (Filter("outcome", say("Outcome"), choices=OUTCOMES),),
        template=_TEMPLATE,
    )
    back = f"{subject.url()}?{urlencode({'from': day, 'to': day} | ({'register': register} if register else {}))}"
    about = say("{whole} · {part}", whole=subject.title, part=register_name(register)) if register else subject.title
    return listing.respond(
        request,
        rows=rows,
        subject=about,
        back=back,
        day=day.isoformat(),
        day_name=day_name(subject.clock),
        register=register,
    )


def _outcome(row: Row, words: Translator) -> str:
    return badge(_OUTCOME_STYLES.get(row["outcome"], ""), words(OUTCOMES[row["outcome"]]))
