from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from common.faults import Refused
from common.messages import Message, Translator, say
from core.ui.cells import facts, table, url
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.plots import Plot
from market.allocation.charts import hourly_plot
from market.allocation.hourly import lists
from market.allocation.hourly.queries import TOTALS, GosBalance, gos_rows
from market.allocation.queries.infeed import corrected_by, infeed_in


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    intro = say("Each hour’s infeed, shared among the shippers. It is calculated from the data as they stand now.")
    return lists.GOSES.respond(request, rows=gos_rows(), intro=intro)


@require_safe
def totals(request: HttpRequest, pk: int) -> HttpResponse:
    balance = GosBalance(pk, request.GET.dict())
    return _respond(request, balance, lists.totals(balance.edition), lambda: balance.totals, _overview)


@require_safe
def shares(request: HttpRequest, pk: int) -> HttpResponse:
    balance = GosBalance(pk, request.GET.dict())
    return _respond(request, balance, lists.SHARES, lambda: balance.shares, lambda *_arguments: {})


def _respond(
    request: HttpRequest,
    balance: GosBalance,
    listing: Listing,
    rows: Callable[[], Any],
    more: Callable[[GosBalance, Translator], dict[str, Any]],
) -> HttpResponse:
    gos, words = balance.gos, get_translator()
    listing = replace(listing, title=say("Hourly balance of {gos}", gos=gos.name))
    try:
        span = balance.span
    except Refused as refusal:
        return listing.respond(request, rows=[], faults=refusal.faults, period=request.GET)
    period = {"from": span.first.isoformat(), "to": span.last.isoformat()}
    pages = {"market-balance": say("Totals"), "market-balance-shares": say("Shares per hour")}
    tabs = [(label, url(name, gos.pk), urlencode(period)) for name, label in pages.items()]
    context: dict[str, Any] = {
        "period": period,
        "tabs": tabs,
        "edition": balance.edition.label,
        "notices": list(_notices(balance)),
    }
    return listing.respond(request, rows=rows(), **context, **({} if "export" in request.GET else more(balance, words)))


def _notices(balance: GosBalance) -> Iterator[Message]:
    yield from corrected_by(balance.hours.added)
    counts = Counter(row["state"] for row in balance.totals)
    if count := counts["no_infeed"]:
        yield say("Hours without a balance, as the TSO’s files lack some or all of the infeed: {count}.", count=count)
        yield from infeed_in(balance.gos.pk, balance.span).links_needed
    if count := counts["no_profile"]:
        yield say(
            "Hours without a balance, as a standard profile or its KCF has not been loaded: {count}.", count=count
        )
    if count := counts["residue"]:
        yield say("Hours with a residue, as there is no portfolio to share it over: {count}.", count=count)
    if count := sum(row["rlp0"] is not None and row["rlp0"] < 0 for row in balance.totals):
        yield say("Hours in which more is metered than came in: {count}.", count=count)
    if count := sum(row["invalid_shipper"] for row in balance.totals):
        yield say(
            "Hours in which a shipper is not valid: {count}. It gets no energy, and the gas of its portfolios and "
            "points is shared over the other portfolios.",
            count=count,
        )
    for holder, day in balance.left_out:
        yield say(
            "Shipper {name} of {dso} is left out from gas day {day}.", name=holder.shipper_name, dso=holder.dso, day=day
        )
    if count := sum(row["replaced"] for row in balance.totals):
        yield say("Hours with replacement values, until the metered ones come in: {count}.", count=count)


def _overview(balance: GosBalance, words: Translator) -> dict[str, Any]:
    if not (rows := [row for row in balance.totals if row["rlp0"] is not None]):
        return {}
    sums = {name: sum(row[name] for row in rows) for name in TOTALS}
    return {
        "sums": facts([each for each in lists.totals(balance.edition).columns if each.name in sums], sums, words),
        "chart": _plot(balance, words).wide_html(words),
        "shippers": table(lists.PER_SHIPPER, balance.shippers, words),
    }


def _plot(balance: GosBalance, words: Translator) -> Plot:
    known = {balance.span.index(row["start"]): row for row in balance.totals if row["rlp0"] is not None}

    def summed(*names: str) -> list[Decimal | None]:
        return [
            Decimal(sum(known[hour][name] for name in names)) if hour in known else None
            for hour in range(balance.span.size)
        ]

    title, metered = say("Infeed and metered consumption per hour"), (say("Metered"), summed("metered"))
    return hourly_plot(title, balance.span, summed("infeed", "production"), metered, words)
