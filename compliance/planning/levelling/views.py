"""The levelling page, and the page that makes draft plans of its moves."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse

from common.dates import today
from common.faults import Fault, Refused
from common.messages import Translator, say
from common.types import Values
from compliance.filters import DUE_SEARCH
from compliance.planning.columns import ASSIGNEE
from compliance.planning.filters import BY_YEAR
from compliance.planning.forecast.rounding import in_thousands, rounded, rounded_up, step_dividing, step_for
from compliance.planning.levelling import cells
from compliance.planning.levelling.chart import before_and_after
from compliance.planning.levelling.columns import BY_DSO, QUESTION, with_defaults
from compliance.planning.levelling.drafts import Tick, draft_rows, plan_moves
from compliance.planning.levelling.proposal import BUDGET, CAPACITY, DAYS_A_YEAR
from compliance.planning.levelling.queries import MOVE_ROWS, Levelling, levelling
from compliance.planning.queries import colleagues
from core.decorators import writers_only
from core.parties.queries import dso_filter_choices
from core.scope import current_viewer
from core.ui.cells import table, url
from core.ui.fields import ColumnForm, add_faults
from core.ui.forms import FormPage, Saved, Section
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.ticks import Ticks, ticked
from core.writing import commit

_TITLE = say("Level the controls")
_NO_MOVES = say("Nothing needs to move, or nothing can.")


def levelling_page(request: HttpRequest) -> HttpResponse:
    form, found, faults = _question(request), None, list[Fault]()
    if form.is_valid():
        try:
            found = levelling(today(), with_defaults(form.values))
        except Refused as refusal:
            add_faults(form, refusal)
            faults = [each for each in refusal.faults if not each.place.column]
    listing = Listing(
        "levelling-moves",
        _TITLE,
        MOVE_ROWS,
        cells.moves(),
        empty=_NO_MOVES,
        search=DUE_SEARCH,
        template="compliance/planning/levelling.html",
    )
    if found is None:
        return listing.respond(request, rows=[], faults=faults or [Fault(say("Correct the marked fields."))], form=form)
    if request.GET.get("table") == "years" and request.GET.get("export") in ("csv", "xlsx"):
        return replace(listing, name="levelling", columns=cells.EXPORTED_YEARS, search=()).respond(
            request, rows=found.years
        )
    by_year = replace(BY_YEAR, choices={str(row["year"]): str(row["year"]) for row in found.moves})
    listing = replace(listing, filters=(by_year,), ticks=_ticks() if current_viewer().can_write else None)
    return listing.respond(request, rows=found.moves, form=form, **_outcome(found, with_defaults(form.values)))


def _question(request: HttpRequest) -> ColumnForm:
    dsos = dso_filter_choices()
    columns = [each.but(required=each.name == "payer") for each in QUESTION if dsos or each is not BY_DSO]
    typed = {name: text for name, text in request.GET.items() if text}
    form = ColumnForm(columns, with_defaults({}) | typed, values=with_defaults({}), choices={"dso": dsos})
    form.fields["payer"].required = False
    if dsos:
        form.fields["dso"].widget.choices = [("", get_translator()(say("All"))), *dsos.items()]
    return form


def _outcome(found: Levelling, asked: Values) -> dict[str, Any]:
    words, given = get_translator(), {name: value for name, value in asked.items() if value}
    step = step_for(row[name] for row in found.years for name in ("cost_before", "cost_after"))
    fine = step_dividing(asked[BUDGET] or 0, step)
    years = [cells.rounded_year(row, fine, asked[BUDGET]) for row in found.years]
    over = [row for row in years if row["cause"]]
    costs = before_and_after(
        words(say("Cost per year")), years, "cost", asked[BUDGET], partial(in_thousands, step=step, words=words), words
    )
    return {
        "asked": given,
        "own_query": f"?{urlencode(given)}",
        "has_work": any(row["revisions_before"] for row in years),
        "has_limit": asked[BUDGET] or asked[CAPACITY],
        "assumed": found.has_assumed_prices,
        "step": fine,
        "lowest": list(_lowest(found, given)),
        "move_count": len(found.moves),
        "years_lost": round(found.days_lost / DAYS_A_YEAR, 1),
        "value_lost": rounded(found.value_lost, step_for([found.value_lost])),
        "cost_chart": costs,
        "work_chart": before_and_after(
            words(say("Revisions per year")), years, "revisions", asked[CAPACITY], words.value, words
        ),
        "years": table(cells.YEARS, years, words),
        "over": table(cells.years_over(over), over, words),
    }


def _lowest(found: Levelling, given: Values) -> Iterator[Row]:
    labels = {BUDGET: say("Lowest budget that can be met (EUR)"), CAPACITY: say("Lowest capacity that can be met")}
    for name, exact in found.lowest.items():
        if limit := rounded_up(exact, step_for([exact])) if name == BUDGET else exact:
            yield {"label": labels[name], "limit": limit, "link": f"?{urlencode(given | {name: limit})}"}


def _ticks() -> Ticks:
    def label(row: Row, words: Translator) -> str:
        return f"{row['station']} {row['serial']}"

    return Ticks(
        [(say("Make draft plans"), url("levelling-plans"))],
        label,
        lambda row: row["tick"],
    )


@writers_only
def plan_form(request: HttpRequest) -> HttpResponse:
    words, notes, ticks = get_translator(), [], []
    try:
        ticks = [Tick.read(each) for each in dict.fromkeys(ticked(request))]
    except Refused as refusal:
        notes = [each.message for each in refusal.faults]
    rows = draft_rows(ticks)
    if len(rows) < len(ticks):
        notes.append(say("Some of these meters no longer have a control due. They are left out."))
    elif not ticks:
        notes.append(say("Tick the moves to plan first."))

    def save(values: Values) -> Saved:
        if not (made := commit(plan_moves, ticks, values, words)).row:
            raise Refused.because(say("None of these moves can be planned."))
        return Saved(url("levelling"), say("Draft plans made: {count}.", count=Decimal(made.row)), made.warnings)

    return FormPage(
        say("Make draft plans"),
        [Section([ASSIGNEE.but(help=None)])],
        save,
        url("levelling"),
        {"assignee": getattr(request.user, "email", "")},
        intro=say("Each move below becomes a draft plan, which you can change or delete. Existing plans stay."),
        notes=notes,
        choices={"assignee": colleagues()},
        template="compliance/planning/levelling_plans.html",
    ).respond(request, moves=table(cells.drafts(rows), rows, words))
