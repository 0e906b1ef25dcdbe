"""The forms that draft, answer, withdraw and delete a correction."""

from contextlib import suppress
from copy import copy

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404
from django.utils.html import format_html

from common.dates import today
from common.faults import BadValue, Refused
from common.messages import Message, say
from common.types import Values
from compliance.energy import columns
from compliance.energy.calculation import calculate
from compliance.energy.models import Correction
from compliance.energy.queries import CORRECTION_ROWS
from compliance.energy.report import result_of, title_of
from compliance.energy.services import answers, drafts
from compliance.energy.standing import Standing
from compliance.energy.suggestions import STARTS_FROM, suggest
from compliance.energy.views.pages import choices_table
from compliance.models import Control
from compliance.models.signable import COUNTS
from compliance.records import naming
from core.decorators import writers_only
from core.parties.sides import other_side, side_of
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import FormPage, Preview, Section
from core.ui.i18n import get_translator
from core.ui.service_forms import confirm_deletion, saving
from core.writing import Batch, commit
from formats.tables.style import Style
from stations.models import Line, Station
from stations.views.shortcuts import station_or_404

_LINE, _CONTROL = columns.CORRECTION[0], columns.SOURCES[1].but(label=say("Curve as found"))
_NEEDED = ("line", "from", "until", "shape")


def ids_in(query: Values) -> dict[str, int]:
    """Return the ids of what a correction starts from. Anything else there is an address that does not exist."""
    given = {name: query[name] for name in STARTS_FROM if query.get(name)}
    if not all(text.isascii() and text.isdigit() and len(text) < 16 for text in given.values()):
        raise Http404
    return {name: int(text) for name, text in given.items()}


@writers_only
def add(request: HttpRequest, code: str) -> HttpResponse:
    station, query = station_or_404(code), request.GET.dict()
    line = query.get("line", "")
    if line and line not in _line_names(station):
        raise Http404
    try:
        suggestion = suggest(station, line, ids_in(query))
    except Refused:
        raise Http404 from None
    title = say("Correction at station {station}", station=str(station))
    return _form(request, title, station, None, suggestion.values, suggestion.notes)


@writers_only
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    correction, stored = get_object_or_404(Correction, pk=pk), CORRECTION_ROWS.rows(pk=pk)[0]
    chosen: Values = {}
    for column in (columns.FROM, columns.SHAPE, _CONTROL):
        if text := request.GET.get(column.name):
            with suppress(BadValue):
                chosen[column.name] = column.kind.read(text, Style(today(), typed=True))
    if "control" in chosen:
        chosen["error_percent"] = None
    notes = [say("This differs from what is saved. Check it, then save.")] if chosen else []
    return _form(request, title_of(correction), correction.station, correction, stored | chosen, notes)


def _line_names(station: Station) -> list[str]:
    return list(Line.objects.filter(station=station).order_by("name").values_list("name", flat=True))


def _form(
    request: HttpRequest,
    title: Message,
    station: Station,
    correction: Correction | None,
    initial: Values,
    notes: list[Message],
) -> HttpResponse:
    kept = {name: initial.get(name) for name in ("series_check", "instrument_test")}
    given = kept | {"station": station.code, "withdrawn": False}
    tested = Control.objects.filter(COUNTS, meter__placements__station=station).exclude(as_found="")
    curves = {str(each.pk): naming.title_of(each) for each in tested.select_related("meter").order_by("-date")}
    if initial.get("control"):
        curves.setdefault(str(initial["control"]), say("Control"))

    def save(values: Values) -> str:
        return url("correction", commit(drafts.save_correction, correction, values | given).row.pk)

    def preview(values: Values) -> Preview | None:
        if not all(values[name] for name in _NEEDED) or not (values["error_percent"] or values.get("control")):
            return None
        draft = drafts.save_correction(Batch(current_viewer()), copy(correction), values | given)
        now, words = calculate(draft), get_translator()
        return Preview(format_html("<h2>{}</h2>{}", words(result_of(now)), choices_table(draft, now, words)))

    sections = [
        Section([_LINE, columns.ERROR, *([_CONTROL] if curves else []), columns.FROM, columns.UNTIL, columns.SHAPE]),
        Section([columns.REMARK, columns.ENERGY_ONLY]),
        Section([columns.TYPED], say("If there is no hourly data"), folded=True),
    ]
    return FormPage(
        title,
        sections,
        save,
        url("correction", correction.pk) if correction else url("station", station.code),
        {column.name: initial.get(column.name) for column in columns.CORRECTION}
        | {"energy_only": initial.get("energy_only") or None},
        editing=bool(correction),
        depends_on=correction and correction.version,
        intro=say(
            "This is a draft until both parties approve it. Either can change it, and then both must approve again."
        ),
        notes=notes,
        choices={"line": {name: name for name in _line_names(station)}, "control": curves},
        preview=preview,
    ).respond(request)


@writers_only
def answer(request: HttpRequest, pk: int, approves: bool) -> HttpResponse:
    """Ask for the viewer's answer. The URL carries the checksum of the figures that the correction's page showed."""
    correction, back = get_object_or_404(Correction, pk=pk), url("correction", pk)
    standing, side, checksum = Standing(correction), side_of(current_viewer()), request.GET.get("checksum", "")
    try:
        answers.check_answer(standing, side, checksum, approves=approves)
    except Refused as refusal:
        messages.error(request, get_translator()(refusal.faults[0].message))
        return HttpResponseRedirect(back)
    if not approves:
        effect = say("The other party is told why you dispute this. You can still approve it later.")
    elif standing.is_approved_by(other_side(side)):
        effect = say("The other party has approved, so your approval freezes this version, and it reaches the data.")
    else:
        effect = say("Your approval holds while the figures stay as they are. Once both parties approve, it is frozen.")
    lacking = sum(month["hours_without_data"] for month in standing.now.months if not month["typed"])
    approval = say("Approve for the TSO") if current_viewer().is_tso else say("Approve for the DSO")
    return FormPage(
        title_of(correction),
        [] if approves else [Section([columns.OBJECTION])],
        saving(answers.answer, correction, back, checksum=checksum),
        back,
        intro=say("{first} {second}", first=result_of(standing.now), second=effect),
        notes=[say("Hours without data, which are not in the figure: {number}.", number=lacking)] if lacking else [],
        submit=approval if approves else say("Dispute"),
        done=say("Your approval is recorded.") if approves else say("Your dispute is recorded."),
    ).respond(request)


@writers_only
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    correction, back = get_object_or_404(Correction, pk=pk), url("correction", pk)
    return FormPage(
        title_of(correction),
        [],
        saving(drafts.save_correction, correction, back, withdrawn=True),
        back,
        intro=say(
            "Withdrawing is a new version, which both parties must approve. To take it back, edit the correction."
        ),
        submit=say("Withdraw"),
    ).respond(request)


@writers_only
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    correction = get_object_or_404(Correction, pk=pk)
    return confirm_deletion(request, title_of(correction), drafts.delete_correction, correction, url("corrections"))
