"""Makes each shipper's RSINFO, and checks one as its shipper would."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import ROUND_HALF_UP, Decimal, localcontext

from common.faults import NOWHERE, Fault, Place, Refused
from common.messages import say
from formats.tables.months import iso_month
from market.reconciliation.rules.calendar import check_months, window
from market.reconciliation.rules.codes import Code
from market.reconciliation.rules.messages import Confirmation, Header, Line, RnInfo, RsInfo

_CENT, _PRICE_STEP = Decimal("0.01"), Decimal("1e-9")


def amount_of(delta: int, price: Decimal) -> Decimal:
    """Return the amount in euro. Half a cent rounds away from zero, so that paying and receiving cancel out."""
    with localcontext(prec=60):
        # Adding 0 turns -0.00 into 0.00.
        return (delta * price).quantize(_CENT, ROUND_HALF_UP) + 0


def deltas(messages: Iterable[RnInfo], month: date) -> dict[str, dict[date, int]]:
    """Sum new minus old energy by shipper and month, over all network points, suppliers and categories."""
    found: defaultdict[str, dict[date, int]] = defaultdict(lambda: dict.fromkeys(window(month), 0))
    for message in messages:
        for combination, series in message.series.items():
            own = found[combination.shipper]
            for each, (old, new) in series.items():
                own[each] += new - old
    return dict(sorted(found.items()))


def make_rsinfo(
    messages: Iterable[RnInfo], month: date, prices: Mapping[date, Decimal], tso: str = "", place: Place = NOWHERE
) -> list[RsInfo]:
    """Make an RSINFO for each shipper in the month's `messages`. `place` is where the prices come from."""
    if missing := [iso_month(each) for each in window(month) if each not in prices]:
        raise Refused([Fault(say("There is no gas price for: {months}.", months=", ".join(missing)), place)])
    return [
        RsInfo(
            Header(tso, shipper, message_id(month, shipper)),
            month,
            [
                Line(each, delta, prices[each].quantize(_PRICE_STEP), amount_of(delta, prices[each]))
                for each, delta in own.items()
            ],
        )
        for shipper, own in deltas(messages, month).items()
    ]


def message_id(month: date, shipper: str) -> str:
    return f"RSINFO-{month:%Y%m}-{shipper}"


def check_rsinfo(
    message: RsInfo, shipper: str, tso: str, received: Iterable[RnInfo], previous: RsInfo | None
) -> Confirmation:
    """Check an RSINFO as `shipper`, against the RNINFO that it `received` and the last RSINFO that it accepted."""
    header = Header(shipper, tso, message.header.message_id)
    return Confirmation.of(header, _faults(message, shipper, tso, received, previous))


def _faults(
    message: RsInfo, shipper: str, tso: str, received: Iterable[RnInfo], previous: RsInfo | None
) -> Iterator[Fault]:
    place = message.place
    yield from message.header.check(tso, shipper, place)
    if previous and previous.month == message.month:
        text = say("An RSINFO for {month} was accepted before.", month=iso_month(message.month))
        yield Code.ALREADY_ACCEPTED.because(text, place)
        return
    if wrong_months := list(check_months([line.month for line in message.lines], message.month, place)):
        yield from wrong_months
        return
    summed = deltas((each for each in received if each.month == message.month), message.month).get(shipper, {})
    earlier = {line.month: line.price for line in previous.lines} if previous else {}
    for line in message.lines:
        if line.delta != (delta := summed.get(line.month, 0)):
            text = say(
                "{month}: the difference is given as {value} MJ, but the RNINFO messages add up to {expected} MJ.",
                month=iso_month(line.month),
                value=Decimal(line.delta),
                expected=Decimal(delta),
            )
            yield Code.DELTA_DIFFERS.because(text, place)
    for line in message.lines:
        if line.price != (price := earlier.get(line.month, line.price)):
            text = say(
                "{month}: the gas price is given as {value}, but was {expected} in the previous message.",
                month=iso_month(line.month),
                value=line.price,
                expected=price,
            )
            yield Code.PRICE_DIFFERS.because(text, place)
    for line in message.lines:
        if line.amount != (amount := amount_of(line.delta, line.price)):
            text = say(
                "{month}: the amount is given as {value}, but the difference times the price is {expected}.",
                month=iso_month(line.month),
                value=line.amount,
                expected=amount,
            )
            yield Code.AMOUNT_DIFFERS.because(text, place)
