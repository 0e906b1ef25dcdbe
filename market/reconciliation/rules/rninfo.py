"""Builds an RNINFO, and the part of it that each receiver gets."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Literal

from market.reconciliation.rules.calendar import Period, window
from market.reconciliation.rules.messages import Combination, RnInfo, Series

Role = Literal["shipper", "supplier"]
ROLES: tuple[Role, ...] = ("shipper", "supplier")
ALWAYS = Period()


def build(draft: RnInfo, active: Period = ALWAYS, previous: RnInfo | None = None) -> RnInfo:
    """Fill the gaps of `draft`: energy with zeros, and the MMCF with 1, or 0 where the point is not `active`."""
    months = window(draft.month)
    zeros: dict[date, tuple[int, int]] = dict.fromkeys(months, (0, 0))
    combinations = sorted({*draft.series, *must_stay(previous)})
    return replace(
        draft,
        mmcf={**{month: Decimal(active.touches(month)) for month in months}, **draft.mmcf},
        series={each: {**zeros, **draft.series.get(each, {})} for each in combinations},
    )


def must_stay(previous: RnInfo | None) -> list[Combination]:
    """List the combinations that the next message must have. One may drop out only after 17 months of zeros."""
    return [each for each, series in previous.series.items() if any(map(any, series.values()))] if previous else []


def views(messages: Iterable[RnInfo], role: Role) -> dict[str, list[RnInfo]]:
    """Split the messages by shipper or by supplier, so that each gets only its own combinations."""
    found = defaultdict(list)
    for message in messages:
        own: defaultdict[str, dict[Combination, Series]] = defaultdict(dict)
        for combination, series in message.series.items():
            own[getattr(combination, role)][combination] = series
        for party, part in own.items():
            found[party].append(replace(message, header=replace(message.header, receiver=party), series=part))
    return dict(sorted(found.items()))
