"""The list of corrections, and the page and files of one."""

from html import escape
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.safestring import SafeString

from common.dates import BELGIUM
from common.faults import Refused
from common.messages import Message, Translator, say
from compliance.energy import cells, columns, queries
from compliance.energy.calculation import Calculation, curve_of
from compliance.energy.models import Correction
from compliance.energy.report import CORRECTION_KWH, WITHOUT_DATA, Report, result_of, sources_of, title_of, who_gave
from compliance.energy.services.answers import check_answer
from compliance.energy.standing import Standing
from compliance.energy.starts import choices
from compliance.energy.suggestions import bench_curve_after
from core.parties.cells import DSO, for_viewer
from core.parties.columns import SIDE, TSO
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui import downloads
from core.ui.blocks import as_html
from core.ui.cells import ListColumn, table, url
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from stations.cells import NAME, STATION
from stations.naming import station_or_none


def correction_list(request: HttpRequest) -> HttpResponse:
    station = station_or_none(request.GET.get("station", "")) if current_viewer().can_write else None
    return Listing(
        "corrections",
        say("Energy corrections"),
        queries.CORRECTION_ROWS,
        for_viewer(STATION, NAME, DSO, cells.OF_A_CORRECTION[0], cells.FROM, *cells.OF_A_CORRECTION[1:]),
        empty=say("None is on record. Start one from a case, a control, an instrument’s test, a flag or a station."),
        filters=queries.CORRECTION_FILTERS,
        search=queries.CORRECTION_SEARCH,
    ).respond(
        request,
        buttons=[(say("Start a correction"), url("correction-add", station.code))] if station else [],
        intro=say("A positive correction is energy that the line did not count."),
        related=[(say("Energy prices"), url("energy-prices"))],
    )


def report_or_404(pk: int, version: str) -> Report:
    if version and not (version.isascii() and version.isdigit() and len(version) < 6):
        raise Http404
    correction = get_object_or_404(Correction.objects.select_related("station", "line"), pk=pk)
    return Report(Standing(correction), get_translator(), int(version) if version else None)


def correction_page(request: HttpRequest, pk: int) -> HttpResponse:
    report = report_or_404(pk, version := request.GET.get("version", ""))
    standing, words, viewer = report.standing, report.words, current_viewer()
    correction, is_current = standing.correction, report.number == standing.number
    may_change = viewer.can_write and is_current
    first, last = report.calculation.terms.days
    context = {
        "correction": correction,
        "title": title_of(correction),
        "state": SafeString(cells.status_badge(standing.status, words)) if is_current else "",
        "number": report.number,
        "of_version": f"?version={version}" if version else "",
        "result": result_of(report.calculation),
        "sources": sources_of(report.calculation),
        "notices": list(_notices(standing)) if is_current else [],
        "summary": as_html(report.summary()),
        "pictures": as_html(report.pictures()),
        "tables": as_html([*report.tables(), *report.method()]),
        "data": f"{url('line-data', correction.line_id)}?from={first}&to={last}&by=day",
        "choices": choices_table(correction, standing.now, words, may_change)
        if is_current and not standing.is_settled
        else "",
        "answers": _answers(standing, words),
        "versions": _versions(standing, words),
        "may_change": may_change,
        "may_delete": may_change and not standing.approved and correction.author == side_of(viewer),
        "may_withdraw": may_change and standing.approved and not correction.withdrawn,
        "may_approve": may_change and _may_answer(standing, approves=True),
        "may_dispute": may_change and _may_answer(standing, approves=False),
        "checksum": report.calculation.checksum,
        "topic": correction.audit_topic,
    }
    return render(request, "compliance/energy/correction.html", context)


def _may_answer(standing: Standing, *, approves: bool) -> bool:
    try:
        check_answer(standing, side_of(current_viewer()), standing.now.checksum, approves=approves)
    except Refused:
        return False
    return True


def _notices(standing: Standing) -> list[tuple[Message, str]]:
    """Return what the reader should know beside the figures, each with the address that deals with it, if any."""
    correction, notices = standing.correction, []
    if standing.approved and not standing.is_settled:
        number = standing.approved.number
        notices.append(
            (say("Version {number} holds until both parties approve this one.", number=number), f"?version={number}")
        )
    if obstacle := standing.obstacle:
        notices.append((obstacle, ""))
    if correction.withdrawn:
        return notices
    if any(each and each.voided for each in (correction.series_check, correction.control, correction.instrument_test)):
        notices.append((say("A record that it rests on has been voided."), ""))
    check = correction.series_check
    if check and not correction.control_id and (control := bench_curve_after(check, correction.line)):
        text = say(
            "The meter’s curve as found on {date} is now on record, with a mean error of {error}%. Use it instead.",
            date=control.date,
            error=curve_of(control.pk)[1] or 0,
        )
        edit = f"{url('correction-edit', correction.pk)}?control={control.pk}"
        notices.append((text, edit if current_viewer().can_write else ""))
    return notices


def choices_table(correction: Correction, now: Calculation, words: Translator, linked: bool = False) -> SafeString:
    """Return what each start and shape would give. If `linked`, the other figures lead to the form."""

    def column(shape: str, label: Message) -> ListColumn:
        def html(row: Row, words: Translator) -> str:
            text = escape(ListColumn(shape, label, style="number").text(row, words))
            if (row["from"], shape) == (correction.start, correction.shape):
                return f"<strong>{text}</strong>"
            query = urlencode({"from": row["from"].astimezone(BELGIUM).isoformat(), "shape": shape})
            return (
                f'<a href="{url("correction-edit", correction.pk)}?{escape(query)}">{text}</a>'
                if linked and text
                else text
            )

        return ListColumn(shape, label, style="number", html=html)

    shown = (
        ListColumn("label", say("Start"), style="prose"),
        ListColumn.of(columns.FROM),
        column(columns.STEP, say("As a step (kWh)")),
        column(columns.RAMP, say("As a ramp (kWh)")),
        WITHOUT_DATA,
    )
    return table(shown, [] if now.is_withdrawn else choices(correction, now), words)


def _answers(standing: Standing, words: Translator) -> SafeString:
    viewer, counting = current_viewer(), list(standing.answers.values())
    signed = [each for x in standing.versions for each in standing.answers_to(x.number, x.checksum).values()]
    rows = [
        {
            "number": each.number,
            "side": each.side,
            "by": who_gave(each, words),
            "answer": say("Disputed") if each.comment else say("Approved"),
            "comment": each.comment if each.side == TSO or viewer.acts_for(each.party_id) else "",
            "lapsed": "" if each in (*counting, *signed) else say("No longer counts"),
        }
        for each in reversed(standing.all_answers)
    ]
    shown = (
        ListColumn("number", say("Version")),
        ListColumn("side", say("Party"), SIDE.labels),
        ListColumn("by", say("Given by")),
        ListColumn("answer", say("Answer")),
        ListColumn("comment", say("Comment"), style="prose lines"),
        ListColumn("lapsed", say("Remark")),
    )
    return table(shown, rows, words)


def _versions(standing: Standing, words: Translator) -> SafeString:
    rows = [
        {"number": x.number, "correction_kwh": x.correction_kwh, "from": x.start, "until": x.end}
        for x in standing.versions
    ]
    number = ListColumn("number", say("Version"), link=lambda row: f"?version={row['number']}")
    shown = (number, ListColumn.of(columns.FROM), ListColumn.of(columns.UNTIL), CORRECTION_KWH)
    return table(shown, rows[::-1] if standing.number > 1 else [], words)


def as_pdf(report: Report) -> HttpResponse:
    return downloads.pdf_file(report.document(), report.file_name)


def as_table(report: Report) -> HttpResponse:
    return downloads.csv_file(report.hours(), f"{report.file_name}-{report.calculation.checksum}")


def correction_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    return as_pdf(report_or_404(pk, request.GET.get("version", "")))


def correction_hours(request: HttpRequest, pk: int) -> HttpResponse:
    return as_table(report_or_404(pk, request.GET.get("version", "")))
