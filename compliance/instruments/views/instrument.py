"""The page and the form of an instrument."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.safestring import SafeString

from common.messages import Translator, say
from common.types import Values
from compliance.columns import instruments as columns
from compliance.columns.instruments import INSTRUMENT_PLACEMENTS, STANDARD, TESTED_KIND
from compliance.instruments import queries
from compliance.instruments.cells import LINE, STATUS, TEST_COLUMNS
from compliance.instruments.services.instruments import require_owner, save_instrument
from compliance.instruments.verdict import quantity_unit, unit_of
from compliance.models import Instrument
from core.decorators import writers_only
from core.parties.cells import for_viewer
from core.parties.columns import TSO
from core.parties.queries import dso_choices
from core.removal.page import REMOVE
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, facts, table, url, without
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.writing import Batch, commit
from stations.cells import STATION

LATEST = 50

_DETAILS = [ListColumn.of(column) for column in columns.DETAILS[2:] if column is not columns.STOCK]
_PLACEMENT_COLUMNS = (
    STATION,
    LINE,
    *(ListColumn.of(INSTRUMENT_PLACEMENTS[name]) for name in ("installed_on", "removed_on")),
    ListColumn("remark", say("Remark"), style="prose"),
    action(say("Correct"), lambda row: url("instrument-placement-edit", row["id"])),
)


def instrument_page(request: HttpRequest, pk: int) -> HttpResponse:
    if not (rows := queries.STATE_ROWS.rows(pk=pk)):
        raise Http404
    row, words, viewer = rows[0], get_translator(), current_viewer()
    is_standard, is_ours = row["kind"] == STANDARD, viewer.is_tso or bool(row["keeper"])
    if is_standard:
        tests, left_out = queries.PLACED_TEST_ROWS.rows(queries.relied_on(pk), limit=LATEST + 1), ("standard", "seal")
    else:
        tests, left_out = queries.PLACED_TEST_ROWS.rows(instrument=pk, limit=LATEST + 1), ("instrument", "kind")
    context = {
        "instrument": row,
        "kind": columns.INSTRUMENT_KIND.labels[row["kind"]],
        "status": SafeString(STATUS.content(row, words)),
        "is_standard": is_standard,
        "writes": viewer.can_write and is_ours,
        "may_edit": viewer.can_write and is_ours and (viewer.is_tso or row["owner"] != TSO),
        "details": facts(_DETAILS, row if is_standard else row | _figures(row, words), words),
        "tests": table(without(TEST_COLUMNS, *left_out), tests[:LATEST], words),
        "more_tests": len(tests) > LATEST,
        "placements": table(for_viewer(*_PLACEMENT_COLUMNS), queries.PLACEMENT_ROWS.rows(instrument=pk), words),
    }
    return render(request, "compliance/instruments/instrument.html", context)


def _figures(row: Row, words: Translator) -> dict[str, str]:
    """Return the range, and the tolerance and interval that hold with where they come from."""
    setting = queries.settings_by_kind()[row["kind"]]
    origin = say("that of its kind") if setting["id"] else say("assumed")
    shown = {
        "tolerance": f"{words.value(row['tolerance'] or setting['tolerance'])} {unit_of(row['kind'])}",
        "interval": str(row["interval"] or setting["interval"]),
    }
    ends = [column.name for column in columns.RANGE if row[column.name] is not None]
    figures = {name: f"{words.value(row[name])} {quantity_unit(row['kind'])}" for name in ends}
    return figures | {name: text if row[name] else f"{text} ({words(origin)})" for name, text in shown.items()}


@writers_only
def instrument_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    instrument = None if pk is None else get_object_or_404(Instrument, pk=pk)
    if instrument:
        require_owner(Batch(current_viewer()), instrument)
    is_standard = (instrument.kind if instrument else request.GET.get("kind")) == STANDARD
    stock = [columns.STOCK] if current_viewer().is_tso and not (instrument and instrument.placements.exists()) else []
    if is_standard:
        certificate, expiry, *wrong = columns.OF_A_STANDARD
        sections = [
            Section([columns.INSTRUMENT, *columns.IDENTITY, *stock, certificate, expiry.but(required=not instrument)]),
            Section(wrong, say("If it is found wrong"), folded=True),
        ]
    else:
        about = (columns.INSTRUMENT, columns.KIND.but(kind=TESTED_KIND), *columns.IDENTITY, columns.OWNER, *stock)
        sections = [Section(about), Section(columns.OF_A_TESTED_ONE, say("Range, seal and tests"))]

    def save(values: Values) -> str:
        given = values | ({"kind": STANDARD} if is_standard else {})
        return url("instrument", commit(save_instrument, instrument, given).row.pk)

    new = say("Add a reference standard") if is_standard else say("Add an instrument to the stock")
    return FormPage(
        say("Edit instrument {serial}", serial=instrument.serial) if instrument else new,
        sections,
        save,
        url("instrument", pk) if instrument else url("instruments"),
        queries.INSTRUMENT_ROWS.rows(pk=pk)[0] if instrument else {},
        editing=bool(instrument),
        choices={"dso": dso_choices()},
        links=[(REMOVE, url("instrument-remove", pk))] if instrument else [],
    ).respond(request)
