"""The page of a record that can be signed, and what can be done to it there."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from common.faults import Refused
from common.messages import say
from common.rough_dates import RoughDate
from common.types import Values
from compliance import cells, diagnosis, labels, queries, services
from compliance.columns import REASON
from compliance.energy.cells import corrections_context
from compliance.instruments.queries import TEST_ROWS
from compliance.models import Attachment, Control, Instrument, InstrumentTest, ReportState, SeriesCheck
from compliance.models.records import Record
from compliance.queries.estimate import energy_in_doubt
from compliance.records.content import facts_of
from compliance.records.naming import record_url
from compliance.records.version import STATES, STEP_COLUMNS, RecordVersion
from compliance.rules import Outcome
from compliance.runs.queries import remarks_on
from compliance.services.configurations import operates
from compliance.services.rights import require_author, require_signer
from compliance.views.answers import answers_context
from compliance.views.causes import cause_context, instruments_context
from core.decorators import writers_only
from core.exchange import originals
from core.exchange.attachments import EVIDENCE
from core.parties.columns import SIDE
from core.scope import current_viewer
from core.ui.blocks import as_html
from core.ui.cells import ListColumn, action, badge, table, url
from core.ui.downloads import download, pdf_file
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.ui.service_forms import confirm_deletion
from core.writing import Batch, commit
from formats.tables.schema import Column

_RELATED: dict[type, tuple[str, ...]] = {
    Control: ("meter",),
    SeriesCheck: ("station", "recorded_by__party"),
    InstrumentTest: ("instrument",),
}


def _may(require: Callable[[Batch, Record], None], record: Record) -> bool:
    try:
        require(Batch(current_viewer()), record)
    except Refused:
        return False
    return True


def as_correction(page: FormPage, record: Record | None) -> FormPage:
    """Return the form page, with a required reason added if the record is signed. Refuse all but its author."""
    if record:
        require_author(Batch(current_viewer()), record)
    if not (record and record.issued):
        return page
    reason = REASON.but(
        required=True, label=say("Reason for the correction"), help=say("The earlier version stays on record.")
    )
    return replace(
        page,
        sections=[*page.sections, Section([reason])],
        depends_on=record.issued,
        submit=say("Sign the new version"),
        done=say("Version {number} is signed.", number=record.issued + 1),
    )


def _version_or_404(request: HttpRequest, model: type[Record], pk: int) -> RecordVersion:
    related = _RELATED[model]
    version = request.GET.get("version", "")
    if version and not (version.isascii() and version.isdigit() and len(version) < 6):
        raise Http404
    record: Any = get_object_or_404(model.objects.select_related(*related), pk=pk)
    return RecordVersion(record, get_translator(), int(version) if version else None)


def record_page(request: HttpRequest, model: type[Record], pk: int) -> HttpResponse:
    version = _version_or_404(request, model, pk)
    record, report, words = version.record, version.report, version.words
    may_change = _may(require_author, record)
    signed = {each["sha256"] for each in version.content["attachments"]}
    ever_signed = "".join(each["content"] for each in version.reports)
    files = [
        each | {"remark": "" if each["sha256"] in signed else say("Added after signing")}
        for each in version.attachments
    ]
    file_columns = (
        ListColumn("name", say("File"), link=lambda row: url("attachment", row["id"])),
        ListColumn("remark", say("Remark")),
        action(
            say("Delete"),
            lambda row: (
                url("attachment-delete", row["id"]) if may_change and row["sha256"] not in ever_signed else None
            ),
        ),
    )
    version_columns = (
        ListColumn("number", say("Version"), link=lambda row: f"?version={row['number']}"),
        *cells.REPORT_COLUMNS,
    )
    state = ReportState.VOIDED if record.voided else report["state"] if report else ""
    context = {
        "record": record,
        "title": version.title,
        "state": badge(state or "unsigned", str(STATES[state]) if state else words(say("Not signed"))),
        "base": record_url(record),
        "version": version.number,
        "report": report,
        "may_change": may_change,
        "may_sign": not record.issued and _may(require_signer, record),
        "is_rough": isinstance(record.date, RoughDate),
        "recorded_by": SIDE.labels[record.author],
        "body": as_html(version.body()),
        "files": table(file_columns, files, words),
        "versions": table(version_columns, version.reports if record.issued > 1 else [], words),
    } | answers_context(record, version.answers)
    if state == ReportState.SUPERSEDED:
        context["answer_buttons"] = []
    if isinstance(record, SeriesCheck):
        case = next(iter(queries.CASE_ROWS.rows(pk=pk)), None) if record.verdict == Outcome.FAIL else None
        context |= {
            "case": case and case | {"badge": badge(case["status"], words(labels.CASE_STATUSES[case["status"]]))},
            "suspects": _suspects(record, case) if case else [],
            "cause": case and cause_context(record, words),
            "to_suspect": diagnosis.suspects(facts_of(record)) if case and not case["closed_on"] else [],
            **(instruments_context(record, case, words) if case else {}),
            "estimate": energy_in_doubt(record),
            "remarks": [] if record.voided else remarks_on(record),
            "steps": table(STEP_COLUMNS, version.steps(), words),
            "configuration": version.configuration,
            "operates": operates(current_viewer(), record.station.current_operator) and record.station.current_series,
        }
    elif isinstance(record, InstrumentTest):
        context["sees_instrument"] = Instrument.objects.filter(pk=record.instrument_id).exists()
        why = TEST_ROWS.rows(pk=pk)[0]["not_counted"]
        context["remarks"] = [say("Does not count: {why}.", why=why)] if why else []
    else:
        if current_viewer().acts_for(record.meter.keeper_id) and not record.voided:
            context["not_counted"] = record.not_counted
        for case in queries.CONTROL_CASE_ROWS.rows(pk=pk):
            context["case"] = case | {"badge": badge(case["status"], words(labels.CASE_STATUSES[case["status"]]))}
            context["cause"] = cause_context(record, words)
    context |= corrections_context(record, words, has_case=bool(context.get("case")))
    return render(request, "compliance/record.html", context)


def _suspects(check: SeriesCheck, case: Row) -> list[Row]:
    standing = dict(check.station.placements.filter(removed_on=None).values_list("meter", "pk"))
    return [
        {
            "id": case[f"meter_{side}_id"],
            "serial": case[f"serial_{side}"],
            "in_doubt": case[f"doubt_{side}"],
            "state": case[f"state_{side}"],
            "placement": standing.get(case[f"meter_{side}_id"]),
        }
        for side in "ab"
    ]


def record_pdf(request: HttpRequest, model: type[Record], pk: int) -> HttpResponse:
    version = _version_or_404(request, model, pk)
    return pdf_file(version.document(), version.file_name)


def _act(
    request: HttpRequest, model: type[Record], pk: int, service: Any, *columns: Column, **page: Any
) -> HttpResponse:
    """Show and handle a form that runs one service on a record.

    With `editing`, it is refused if the record has changed since the form was opened, so that one signs what one saw.
    """
    record: Any = get_object_or_404(model, pk=pk)
    if request.method == "GET" and not _may(require_signer if service is services.issue else require_author, record):
        raise PermissionDenied

    def save(values: Values) -> str:
        commit(service, record, *(values[column.name] for column in columns))
        return record_url(record)

    version = RecordVersion(record, get_translator())
    seen = {"facts": version.content["facts"], "files": version.attachments}
    return FormPage(version.title, [Section(columns)], save, record_url(record), depends_on=seen, **page).respond(
        request
    )


@writers_only
def issue(request: HttpRequest, model: type[Record], pk: int) -> HttpResponse:
    intro = say(
        "Issuing freezes this report with your name, the time and a hash. After that it changes only by a new version, "
        "with a reason."
    )
    texts = {"intro": intro, "submit": say("Sign and issue"), "done": say("The report is issued.")}
    return _act(request, model, pk, services.issue, editing=True, **texts)


@writers_only
def void(request: HttpRequest, model: type[Record], pk: int) -> HttpResponse:
    intro = say("A voided record stays on view, but stops counting: due dates may change. This cannot be undone.")
    reason = REASON.but(required=True, help=None)
    texts = {"intro": intro, "submit": say("Void"), "done": say("The record is voided.")}
    return _act(request, model, pk, services.void, reason, editing=True, **texts)


@writers_only
def attach(request: HttpRequest, model: type[Record], pk: int) -> HttpResponse:
    return _act(request, model, pk, services.attach, EVIDENCE.but(required=True), submit=say("Attach a file"))


def attachment_download(attachment: Attachment) -> HttpResponse:
    return download(originals.read(attachment.sha256), attachment.name, attachment.content_type)


def attachment(request: HttpRequest, pk: int) -> HttpResponse:
    return attachment_download(get_object_or_404(Attachment, pk=pk))


@writers_only
def delete_attachment(request: HttpRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(Attachment, pk=pk)
    what = say("The attachment {name}.", name=file.name)
    return confirm_deletion(request, what, services.remove_attachment, file, record_url(file.record))
