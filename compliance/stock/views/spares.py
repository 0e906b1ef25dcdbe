"""The list of spare meters, and that of the meters which will need one."""

from html import escape
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse

from common.dates import today
from common.messages import Translator, say
from compliance.cells import WORK
from compliance.columns.stock import AT_BENCH, AWAITING_SHIPMENT, READY, WHEREABOUTS
from compliance.queries import DUE_ROWS
from compliance.stock import needs, queries
from compliance.views.register_lists import DETAIL_COLUMNS, IN_DOUBT, OPTIONAL_DETAILS, add_button
from core.parties.cells import DSO, for_viewer
from core.parties.queries import BY_DSO
from core.ui.cells import DUE, ListColumn, action, badge, url
from core.ui.listing import Listing
from core.ui.rows import Row
from core.ui.selection import Filter
from stations.cells import NAME, SERIAL, STATION
from stations.columns import METERS
from stations.custom_fields.lists import respond_with_fields

# The badges of the shared stylesheet that these states borrow.
_TONES = {
    **dict.fromkeys((READY, needs.COVERED, needs.PLANNED), "ok"),
    **dict.fromkeys((queries.LATE, needs.SHORT), "overdue"),
    AWAITING_SHIPMENT: "waiting",
    AT_BENCH: "issued",
    needs.UNKNOWN: "incomplete",
}
NEEDS = say("Spares for next year’s controls")


def state_badge(row: Row, words: Translator) -> str:
    return badge(_TONES.get(row["state"], ""), words(queries.STATES[row["state"]]))


def _whereabouts(row: Row, words: Translator) -> str:
    expected = row["expected_on"] and words(say("Expected back on {date}.", date=row["expected_on"]))
    details = " · ".join(filter(None, (row["bench"], row["location"], row["order_number"], expected)))
    return state_badge(row, words) + (f'<small class="below">{escape(details)}</small>' if details else "")


def _condition(row: Row, words: Translator) -> str:
    return (badge("doubt", words(say("In doubt"))) + " " if row["in_doubt"] else "") + escape(words(row["condition"]))


def spares(request: HttpRequest) -> HttpResponse:
    # A meter that is scrapped or long gone shows only if it is asked for.
    is_asked = request.GET.get("state") or request.GET.get("q")
    listing = Listing(
        "spares",
        say("Spare meters"),
        queries.STOCK_ROWS if is_asked else queries.IN_STOCK_ROWS,
        for_viewer(
            SERIAL,
            DSO,
            *DETAIL_COLUMNS,
            ListColumn("condition", say("Condition"), style="prose", sort="in_doubt", html=_condition),
            ListColumn("state", say("Whereabouts"), queries.STATES, html=_whereabouts),
            *(
                ListColumn.of(WHEREABOUTS[name], on_page=False)
                for name in ("bench", "location", "order_number", "expected_on")
            ),
        ),
        empty=say("No meter is in stock. A meter comes here when it is added without a station, or removed from one."),
        filters=(Filter("state", say("Whereabouts"), choices=queries.STATES), BY_DSO, IN_DOUBT),
        search=("serial", "make", "model", "external_id", "location", "order_number"),
        optional_columns=OPTIONAL_DETAILS,
    )
    return respond_with_fields(
        listing,
        request,
        "meter",
        "id",
        buttons=add_button(say("Add a meter"), "meter-add"),
        intro=None
        if is_asked
        else say("Meters that are scrapped or were taken out long ago are left out. Filter or search for them."),
        related=[(say("Test benches"), url("benches"))],
    )


def _outcome(row: Row, words: Translator) -> str:
    return badge(_TONES[row["outcome"]], words(needs.OUTCOMES[row["outcome"]]))


def _swap(row: Row) -> str | None:
    if not row["spare"] or row["removed_on"]:
        return None
    return f"{url('placement-swap', row['placement_id'])}?{urlencode({'serial': row['spare']})}"


def need_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "spare-needs",
        NEEDS,
        DUE_ROWS,
        for_viewer(
            *(DUE, STATION, NAME, SERIAL, ListColumn.of(METERS["size"]), ListColumn("kind", WORK.label, WORK.labels)),
            ListColumn("outcome", say("Result"), needs.OUTCOMES, html=_outcome),
            ListColumn("spare", say("Spare"), link=lambda row: url("meter", row["spare_id"]), style="code"),
            ListColumn("remark", say("Remark"), style="prose", sort=""),
            action(say("Swap"), _swap),
        ),
        empty=say("No meter is due by the end of next year."),
        filters=needs.FILTERS,
        search=needs.SEARCH,
    ).respond(
        request,
        rows=needs.needs(today()),
        intro=say(
            "The meters that are due by the end of next year, each with a spare that fits and is ready by then. "
            "A spare is counted once, and nothing is reserved."
        ),
    )
