from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.utils.safestring import SafeString
from django.views.decorators.http import require_safe

from common.faults import Refused
from common.messages import Message, Wording, say
from market.allocation.hourly import lists
from market.allocation.hourly.queries import TOTALS, GosBalance, gos_rows
from ui.cells import facts, table, url
from ui.listing import Listing
from ui.plots import AMBER, BLUE, Line, Plot
from ui.rows import Row
from ui.wording import wording

_MOST_TICKS = 5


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
    more: Callable[[GosBalance, Wording], dict[str, Any]],
) -> HttpResponse:
    gos, words = balance.gos, wording()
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
    counts = Counter(row["state"] for row in balance.totals)
    if count := counts["no_infeed"]:
        yield say("Hours without a balance, as the TSO’s files lack some or all of the infeed: {count}.", count=count)
    if count := counts["no_profile"]:
        yield say(
            "Hours without a balance, as a standard profile or its KCF has not been loaded: {count}.", count=count
        )
    if count := counts["residue"]:
        yield say("Hours with a residue, as there is no portfolio to share it over: {count}.", count=count)
    if count := sum(row["rlp0"] is not None and row["rlp0"] < 0 for row in balance.totals):
        yield say("Hours in which more is metered than came in: {count}.", count=count)
    if count := sum(row["replaced"] for row in balance.totals):
        yield say("Hours with replacement values, until the metered ones come in: {count}.", count=count)


def _overview(balance: GosBalance, words: Wording) -> dict[str, Any]:
    if not (rows := [row for row in balance.totals if row["rlp0"] is not None]):
        return {}
    sums = {name: sum(row[name] for row in rows) for name in TOTALS}
    return {
        "sums": facts([each for each in lists.totals(balance.edition).columns if each.name in sums], sums, words),
        "chart": SafeString(_plot(balance, words).svg(words)),
        "shippers": table(lists.PER_SHIPPER, balance.shippers, words),
    }


def _plot(balance: GosBalance, words: Wording) -> Plot:
    span = balance.span

    def lines(label: Message, names: Sequence[str], colour: str) -> Iterator[Line]:
        """One for each run of calculated hours, as steps."""
        for is_known, run in groupby(balance.totals, lambda row: row["rlp0"] is not None):
            if is_known:
                points = [(span.index(row["start"]) + side, _mwh(row, names)) for row in run for side in (0, 1)]
                yield Line(words(label), points, colour)

    step = -(-span.day_count // _MOST_TICKS)
    days = zip(span.day_starts.tolist()[::step], span.days[::step], strict=True)
    return Plot(
        words(say("Infeed and metered consumption per hour")),
        words(say("Gas day")),
        "MWh",
        [
            *lines(say("Metered"), ("metered",), AMBER),
            *lines(say("Infeed and production"), ("infeed", "production"), BLUE),
        ],
        x_labels={**{hour: f"{day.day}/{day.month}" for hour, day in days}, span.size: ""},
        from_zero=True,
    )


def _mwh(row: Row, names: Sequence[str]) -> float:
    return float(sum(row[name] for name in names)) / 1000
