"""The page on which the missing facts of one kind are filled in."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from common.faults import Refused
from common.messages import Message, say
from compliance.filters import DUE_SEARCH
from compliance.labels import MISSING_FACTS
from compliance.missing_facts.forms import GapTable
from compliance.missing_facts.gaps import AT_ONCE, KEYED_ROWS, Gap, gaps_of, station_in, still_missing
from compliance.missing_facts.kinds import KINDS
from compliance.missing_facts.services import Entry, fill_in
from compliance.proposals.models import Proposal, State
from core.decorators import writers_only
from core.parties.queries import BY_DSO
from core.ui.cells import url
from core.ui.forms import status_of
from core.ui.i18n import get_translator
from core.ui.questions import Questioned, confirming
from core.ui.selection import Selection
from stations.amendments import VOLUME
from stations.models import Station

# The list's orders, so that a column that is filled in beside its export can be pasted here.
_SORTABLE = {"station": "station", "name": "name", "dso_name": "dso_name", "code": "urgency"}


@writers_only
def fill_in_many(request: HttpRequest) -> HttpResponse:
    query = {name: value for name in ("q", "dso", "sort") if (value := request.GET.get(name))}
    selection = Selection.read(query, (BY_DSO,), DUE_SEARCH, _SORTABLE)
    if selection.faults:
        raise Refused(selection.faults)
    narrowed = selection.of_source(KEYED_ROWS).queryset.filter(code__in=KINDS)
    counted = narrowed.order_by().values_list("code").annotate(Count("pk"), Count("station", distinct=True))
    counts = {code: stations if KINDS[code].model is Station else rows for code, rows, stations in counted}
    asked = (request.POST.get("code") or request.GET.get("code", "")).split(",")
    code = next((each for each in (*asked, *filter(counts.get, KINDS)) if each in KINDS), next(iter(KINDS)))
    here = f"?{urlencode(query | {'code': code})}"
    page = Paginator(KEYED_ROWS.tuples(narrowed.filter(code=code)), AT_ONCE).get_page(request.GET.get("page"))

    context: dict[str, Any] = {}
    if request.method == "POST":
        # The rows are those that the user saw, whatever has been added to the list since.
        keys = [key for key in request.POST.getlist("row")[:AT_ONCE] if key.startswith(f"{code}-")]
        gaps = gaps_of(still_missing(keys))
        table = GapTable(KINDS[code], [gaps[key] for key in dict.fromkeys(keys) if key in gaps], request.POST)
        table.errors += _no_longer_missing([key for key in keys if key not in gaps], table, request.POST)
        status, entries = 409 if table.errors else 400, table.entries()
        if entries is not None and not table.errors:
            try:
                _save(request, entries)
                return redirect(f"{url('missing-fill')}{here}&page={page.number}")
            except Refused as refusal:
                table.add_faults(refusal)
                status = status_of(refusal)
                context["question"] = isinstance(refusal, Questioned) and refusal.mark
    else:
        table, status = GapTable(KINDS[code], list(gaps_of(KEYED_ROWS.named(page)).values()), None), 200

    waiting = _waiting([row.gap for row in table.rows])
    context |= {
        "code": code,
        "kinds": [
            (each, MISSING_FACTS[each], counts.get(each, 0), f"?{urlencode(query | {'code': each})}")
            for each in KINDS
            if each in counts or each == code
        ],
        "table": table,
        "rows": [(row, waiting.get(row.gap.finding["key"])) for row in table.rows],
        "of_meters": KINDS[code].model is not Station,
        "page": page,
        "here": here,
        "back": f"{url('missing')}?{urlencode(query)}",
        "is_narrowed": bool(selection.words or selection.conditions),
        "not_saved": status != 200,
    }
    return render(request, "compliance/fill_in_many.html", context, status=status)


def _save(request: HttpRequest, entries: dict[str, Entry]) -> None:
    words = get_translator()
    if not entries:
        messages.info(request, words(say("Nothing was different, so nothing was saved.")))
        return
    with confirming(request.POST.get("confirmed", "")):
        result = fill_in(entries)
    if saved := len(entries) - len(result.pending):
        messages.success(request, words(say("Rows saved: {number}", number=Decimal(saved))))
    if result.pending:
        message = say(
            "Both parties sign for this, so it waits until the TSO confirms it. Proposals: {number}",
            number=Decimal(len(result.pending)),
        )
        messages.warning(request, words(message))
    for warning in result.warnings:
        messages.warning(request, words(warning))


def _no_longer_missing(keys: list[str], table: GapTable, data: QueryDict) -> Iterator[Message]:
    """Name each row that was given a value here, while someone else filled it in or changed it."""
    codes = dict(Station.objects.filter(pk__in=map(station_in, keys)).values_list("pk", "code"))
    for key in keys:
        prefixes = (key, "all") if key in table.ticked else (key,)
        typed = (data.get(f"{prefix}-{column.name}", "").strip() for prefix in prefixes for column in table.columns)
        if value := next(filter(None, typed), ""):
            yield say(
                "Station {code} has changed in the meantime, so its row with “{value}” is left out. Save again to "
                "store the other rows.",
                code=codes.get(station_in(key), "?"),
                value=value[:100],
            )


def _waiting(gaps: list[Gap]) -> dict[str, Message]:
    """Return what has been proposed for these gaps, by key. They stay missing until the TSO confirms it."""
    stations = {gap.record.pk: gap for gap in gaps if isinstance(gap.record, Station)}
    waiting = {}
    for proposal in Proposal.objects.filter(state=State.WAITING, station__in=stations):
        gap, amendment = stations[proposal.station_id], proposal.amendment
        if gap.kind.columns[0].name == ("annual_volume" if amendment.subject == VOLUME else amendment.key):
            waiting[gap.finding["key"]] = amendment.in_words
    return waiting
