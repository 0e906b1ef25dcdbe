"""Calculates a GOS's balance from every DSO's data. `queries` narrows it to what a viewer may see."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from common.gas_time import month_of
from core.parties.models import Party
from core.scope import unscoped
from market.allocation.hourly.metered import PointDay, point_days
from market.allocation.models.profiles import PROFILE_SCALE
from market.allocation.queries.infeed import infeed_in
from market.allocation.queries.profiles import profiles
from market.calculations.balance import Balance, estimates, hourly_balance, hourly_grf
from market.calculations.exact import ENERGY_PLACES, Whole
from market.masterdata.columns import MIA21_SEGMENTS, MIG6_SEGMENTS
from market.masterdata.periods import Period
from market.masterdata.queries import Lapses, PortfolioPeriod, portfolios_in
from market.models import Participant
from market.processes import Edition
from metering.spans import Span

Mask = NDArray[np.bool_]


class Holder(NamedTuple):
    """A DSO and shipper that get a share. They sort by the DSO's code and the shipper's GLN, which settles ties."""

    dso: str
    shipper: str
    shipper_name: str
    dso_id: int
    shipper_id: int


@dataclass(frozen=True, slots=True)
class Hours:
    """The balance of some hours, as grids with a column for each holder. Only `calculated` hours have valid figures.

    `left_out` marks a holder that has a portfolio or a point, on a day on which its shipper is not valid.
    """

    span: Span
    holders: list[Holder]
    infeed: list[int | None]
    lacks_profile: Mask
    production: Whole
    replaced: Mask
    listed: Mask
    left_out: Mask
    balance: Balance
    grf: list[int | None]
    added: list[int]  # to the infeed, by corrections

    @property
    def calculated(self) -> Mask:
        return np.array([value is not None for value in self.infeed], np.bool_) & ~self.lacks_profile


def calculate(gos_id: int, span: Span, edition: Edition) -> Hours:
    segments = MIA21_SEGMENTS if edition == Edition.MIA21 else MIG6_SEGMENTS
    current = infeed_in(gos_id, span)
    infeed = current.values
    has_infeed = np.logical_or.reduceat([value is not None for value in infeed], span.day_starts)
    days = {day for day, has in zip(span.days, has_infeed, strict=True) if has}
    with unscoped():
        points = list(point_days(gos_id, days))
        portfolios = [
            each
            for month in sorted({month_of(day) for day in days})
            for each in portfolios_in(month, gos=gos_id)
            if each.segment in segments
        ]
        holders = _holders({(each.dso_id, each.shipper_id) for each in (*(own.point for own in points), *portfolios)})
        lapses = Lapses(edition)
    grids = _Grids(span, holders, segments, points, portfolios)
    for column, holder in enumerate(holders):
        for lapse in lapses.of(holder.shipper_id, gos_id, Period(span.first, span.last)):
            grids.leave_out(column, lapse)

    lacks_profile = np.zeros(span.size, np.bool_)
    if edition == Edition.MIA21:
        weights, lacks_profile = _estimates(span, grids.volumes)
    else:
        weights = np.sum(list(grids.volumes.values()), axis=0)
    balance = hourly_balance([value or 0 for value in infeed], grids.production.sum(axis=1), grids.metered, weights)
    grf: list[int | None] = [None] * span.size
    if edition == Edition.MIA21:
        grf = hourly_grf(balance.rlp0, weights, PROFILE_SCALE)
    marks = grids.replaced, grids.listed, grids.left_out
    return Hours(span, holders, infeed, lacks_profile, grids.production, *marks, balance, grf, current.added)


def _holders(keys: set[tuple[int, int]]) -> list[Holder]:
    dsos, shippers = (
        Party.objects.in_bulk({key[0] for key in keys}),
        Participant.objects.in_bulk({key[1] for key in keys}),
    )
    return sorted(Holder(dsos[dso].code, shippers[each].gln, shippers[each].name, dso, each) for dso, each in keys)


class _Grids:
    def __init__(
        self,
        span: Span,
        holders: Sequence[Holder],
        segments: Sequence[str],
        points: Sequence[PointDay],
        portfolios: Sequence[PortfolioPeriod],
    ) -> None:
        self._span, shape = span, (span.size, len(holders))
        column = {(each.dso_id, each.shipper_id): number for number, each in enumerate(holders)}
        self.metered, self.production = np.zeros((2, *shape), np.int64)
        self.replaced, self.listed, self.left_out = np.zeros((3, *shape), np.bool_)
        self.volumes = {segment: np.zeros(shape, object) for segment in segments}
        of_day = {day: self._hours(day, day) for day in span.days}
        for point, day, energy, missing in points:
            cells = of_day[day], column[point.dso_id, point.shipper_id]
            (self.production if point.is_production else self.metered)[cells] += energy
            self.replaced[cells] |= missing
            self.listed[cells] = True
        for each in portfolios:
            cells = self._hours(each.first, each.last), column[each.dso_id, each.shipper_id]
            self.volumes[each.segment][cells] += int(each.yearly_volume.scaleb(ENERGY_PLACES))
            self.listed[cells] = True

    def leave_out(self, column: int, days: Period) -> None:
        """Drop a holder's days as if its lines had been refused (3.3.2). Its local production is still shared."""
        cells = self._hours(*days), column
        self.left_out[cells] = self.listed[cells]
        self.replaced[cells] &= self.production[cells] != 0
        for grid in (self.metered, self.listed, *self.volumes.values()):
            grid[cells] = 0

    def _hours(self, first: date, last: date) -> slice:
        span = self._span
        return slice(max(span.index(span.clock.start(first)), 0), max(span.index(span.clock.end(last)), 0))


def _estimates(span: Span, volumes: dict[str, Whole]) -> tuple[Whole, Mask]:
    """Return MIA 2.1's profiled consumption, and the hours that lack the KCF of a profile that is in use."""
    terms, lacking = [], np.zeros(span.size, np.bool_)
    for slp, profile in profiles(span.first, span.last).items():
        kcfs = profile.kcfs
        lacking |= (volumes[slp] != 0).any(axis=1) & [each is None for each in kcfs]
        terms.append((volumes[slp], [each or 0 for each in profile.standard], [each or 0 for each in kcfs]))
    return estimates(terms), lacking
