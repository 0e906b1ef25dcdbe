"""A reconciliation month: its window, who pays and who receives, and what is missing."""

from datetime import date

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from common.dates import today
from common.messages import Message, say
from common.types import Values
from core.decorators import tso_writers_only
from core.exchange.report_tables import coded_fault_table
from core.scope import current_viewer
from core.ui import downloads
from core.ui.cells import ListColumn, badge, table
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.rows import Row
from formats.tables.months import iso_month
from formats.tables.writers import Output
from market.models import MarketRole, Participant
from market.reconciliation import columns, queries
from market.reconciliation.models import IssuedRsInfo, LateAdmission, topic_of
from market.reconciliation.progress import MonthProgress, months_in_use
from market.reconciliation.rules.calendar import window
from market.reconciliation.rules.codes import MEANINGS, Code
from market.reconciliation.services import rsconf, rsinfo
from market.reconciliation.views import cells
from market.views import is_tso_writer

_MISSING_SHOWN = 50
_POINT = tuple(map(ListColumn.of, columns.POINTS.columns[:3]))
_NAME, _GLN, _DELTA = ListColumn("name", say("Shipper")), ListColumn("shipper", say("GLN")), cells.FIGURES[0]


def _answer(code: str) -> str:
    words = get_translator()
    if not code:
        return badge("waiting", words(say("No answer yet")))
    return badge("accepted" if code == Code.CORRECT else "refused", f"{code} {words(MEANINGS[Code(code)])}")


def _state(progress: MonthProgress) -> tuple[str, Message]:
    if progress.is_settled:
        return "settled", say("RSINFO sent")
    if not progress.missing and progress.received:
        return "ok", say("All messages are in")
    return ("open", say("Open")) if today() < progress.late_from else ("overdue", say("Past the deadline"))


@require_safe
def month_page(request: HttpRequest) -> HttpResponse:
    month, words = queries.month_in(request.GET), get_translator()
    progress = MonthProgress(month)
    codes = dict(IssuedRsInfo.objects.filter(month=month).values_list("shipper", "return_code"))
    shown = [
        ListColumn("name", say("Shipper"), link=lambda row: cells.of_month(month, "reconciliation-shipper", row["id"])),
        _DELTA,
        *cells.OUTCOME,
        *[ListColumn("answer", say("RSCONF"), html=lambda row, _: _answer(codes[row["id"]]))] * bool(codes),
    ]
    shippers, (status, label) = [row | cells.outcome(row) for row in progress.shippers], _state(progress)
    context = {
        "progress": progress,
        "row": progress.row(),
        "status": badge(status, words(label)),
        "months": [iso_month(each) for each in sorted({month, *months_in_use()}, reverse=True)],
        "expected": progress.received + len(progress.missing),
        "totals": {name: sum(row[name] or 0 for row in shippers) for name in ("pays", "receives")},
        "lacks_amounts": any(row["amount"] is None for row in shippers),
        "shippers": table(shown, shippers, words),
        "missing": table(cells.for_viewer(*_POINT), progress.missing[:_MISSING_SHOWN], words),
        "more_missing": max(len(progress.missing) - _MISSING_SHOWN, 0),
        "is_late": today() >= progress.late_from,
        "admitted": ", ".join(LateAdmission.objects.filter(month=month).values_list("dso__name", flat=True)),
        "may_edit": is_tso_writer(),
        "may_settle": is_tso_writer() and not progress.obstacle(without_missing=True),
        "topic": topic_of(month),
    }
    return render(request, "market/reconciliation/month.html", context)


@require_safe
def month_workbook(request: HttpRequest) -> HttpResponse:
    return as_workbook(queries.month_in(request.GET))


def as_workbook(month: date) -> HttpResponse:
    progress, words = MonthProgress(month), get_translator()

    def sheet(name: Message, shown: tuple[ListColumn, ...], rows: list[Row]) -> Output:
        values = [[column.value(row, words) for column in shown] for row in rows]
        return Output(words(name), [words(column.label) for column in shown], values)

    totals = [row | cells.outcome(row) for row in progress.shippers]
    lines = [row | line for row in progress.shippers for line in row["months"]]
    sheets = [
        sheet(say("Shippers"), (_NAME, _GLN, _DELTA, *cells.OUTCOME), totals),
        sheet(say("Months"), (_NAME, _GLN, cells.MONTH, *cells.FIGURES), lines),
        sheet(say("Missing"), _POINT, progress.missing),
    ]
    scope = "" if current_viewer().is_tso else "-own-networks"
    return downloads.workbook(
        sheets, f"reconciliation-{iso_month(month)}{scope}{'' if progress.is_settled else '-draft'}"
    )


@require_safe
def shipper_page(request: HttpRequest, pk: int) -> HttpResponse:
    shipper, words = get_object_or_404(Participant, pk=pk, role=MarketRole.SHIPPER), get_translator()
    progress = MonthProgress(month := queries.month_in(request.GET))
    row = next((row for row in progress.shippers if row["id"] == pk), None)
    context = {
        "shipper": shipper,
        "month": iso_month(month),
        "first_month": iso_month(window(month)[0]),
        "progress": progress,
        "outcome": row and row["amount"] is not None and cells.outcome(row),
        "lines": table((cells.MONTH, *cells.FIGURES), row["months"] if row else [], words),
        "may_edit": is_tso_writer(),
    }
    if issued := IssuedRsInfo.objects.filter(month=month, shipper=shipper).first():
        check = rsconf.check_issued(issued)
        context |= {
            "issued": queries.RSINFO_ROWS.rows(pk=issued.pk)[0],
            "answer": _answer(issued.return_code),
            "check": _answer(check.code),
            "faults": coded_fault_table(list(check.faults), words),
        }
    return render(request, "market/reconciliation/shipper.html", context)


@tso_writers_only
def settle_form(request: HttpRequest) -> HttpResponse:
    progress = MonthProgress(month := queries.month_in(request.GET))

    def save(values: Values) -> str:
        rsinfo.settle(month, bool(values.get("without_missing")))
        return cells.of_month(month)

    return FormPage(
        say("Make the RSINFO for {month}", month=iso_month(month)),
        [Section([columns.WITHOUT_MISSING])] if progress.missing else [],
        save,
        cells.of_month(month),
        intro=say("Each shipper gets its RSINFO once. The month then takes no more RNINFO, and its prices are fixed."),
        submit=say("Make and send"),
        done=say("The RSINFO is on its way to the shippers’ outboxes."),
    ).respond(request)
