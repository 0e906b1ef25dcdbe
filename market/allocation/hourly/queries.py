"""Narrows the balance to what a viewer may see: the GOS's totals and, for a DSO, only its own shares."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any, cast

import numpy as np
from django.db.models import Max
from django.http import Http404
from django.shortcuts import get_object_or_404

from common.dates import EARLIEST, today
from common.faults import Refused
from common.messages import say
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same
from market import switches
from market.allocation.hourly.calculation import Holder, Hours, Mask, calculate
from market.calculations.exact import FACTOR_PLACES, as_decimal
from market.masterdata.periods import Period
from market.masterdata.queries import activity
from market.masterdata.queries.parties import ALWAYS, ever_active
from metering.data.periods import day_from
from metering.models import DayValues
from metering.spans import Span
from stations.models import Gos

MOST_DAYS = 62
_OPENING_DAYS = 7

GOS_ROWS = RowSource(Gos, same("id", "name", "ean"))
STATES = {
    "complete": say("Complete"),
    "replaced": say("With replacement values"),
    "invalid_shipper": say("Shipper not valid"),
    "negative": say("More metered than came in"),
    "residue": say("No portfolio"),
    "no_infeed": say("No infeed"),
    "no_profile": say("No profile or KCF"),
}
TOTALS = ("infeed", "production", "metered", "rlp0", "residue")


def _open_days(gos_id: int) -> list[Period]:
    """Return the days of a GOS that the viewer may see. A DSO sees those on which it is active there."""
    if (dso_id := current_viewer().dso_id) is None:
        return [ALWAYS]
    return activity(gos=gos_id, dso=dso_id).get((gos_id, dso_id), [])


def gos_rows() -> list[Row]:
    """List the viewer's GOS. It bypasses the scope, which knows only those where a DSO has a station today."""
    dso_id = current_viewer().dso_id
    rows = Gos._base_manager.filter(ever_active(dso_id)) if dso_id else Gos._base_manager.all()
    return cast(list[Row], list(rows.order_by("name").values(*GOS_ROWS.paths)))


@dataclass(frozen=True, slots=True)
class LazyRows:
    """Rows that are made only for the page that is asked for."""

    keys: Sequence[Any]
    make: Callable[[Any], Row]

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, part: slice) -> list[Row]:
        return [self.make(key) for key in self.keys[part]]


class GosBalance:
    """The balance of one GOS. Raises `Http404` if it is not the viewer's, and `Refused` on reading a bad period."""

    def __init__(self, gos_id: int, query: Mapping[str, str]) -> None:
        self.gos, self.edition = get_object_or_404(Gos._base_manager, pk=gos_id), switches.edition()
        if not (periods := _open_days(gos_id)):
            raise Http404
        self._periods, self._query = periods, query

    @cached_property
    def span(self) -> Span:
        """Return the period that was asked for, or else the last week with infeed."""
        first, last = day_from(self._query, "from"), day_from(self._query, "to")
        week = timedelta(_OPENING_DAYS - 1)
        last = last or (first + week if first else self._latest_day())
        first = first or max(last - week, EARLIEST)
        if last < first:
            raise Refused.because(say("The period ends before it starts."), "to")
        if (last - first).days >= MOST_DAYS:
            message = say("A period holds at most {days} days here. Choose a shorter one.", days=Decimal(MOST_DAYS))
            raise Refused.because(message, "from")
        return Span(first, last)

    @cached_property
    def hours(self) -> Hours:
        return calculate(self.gos.pk, self.span, self.edition)

    @cached_property
    def totals(self) -> list[Row]:
        """List the GOS's figures for each hour. An hour that is not calculated has at most its infeed."""
        hours, balance, span = self.hours, self.hours.balance, self.span
        figures = hours.production.sum(axis=1), balance.metered.sum(axis=1), balance.rlp0, balance.residues
        calculated, replaced, rows = hours.calculated, np.asarray(hours.replaced.any(axis=1)), []
        for hour in np.flatnonzero(self._is_open).tolist():
            values = [hours.infeed[hour], *(int(each[hour]) if calculated[hour] else None for each in figures)]
            row: Row = {
                name: None if value is None else as_decimal(value) for name, value in zip(TOTALS, values, strict=True)
            }
            grf = hours.grf[hour] if calculated[hour] else None
            row |= {"start": span.start_of(hour), "grf": None if grf is None else as_decimal(grf, FACTOR_PLACES)}
            row["replaced"] = bool(calculated[hour] and replaced[hour])
            row["invalid_shipper"] = bool(calculated[hour] and hours.left_out[hour].any())
            rows.append(row | {"state": _state(row)})
        return rows

    @property
    def shares(self) -> LazyRows:
        """List a row for each calculated hour and each of the viewer's holders."""
        hours, allocated = self.hours, self.hours.balance.allocated

        def row(cell: tuple[int, int]) -> Row:
            at = tuple(cell)
            figures = hours.balance.metered[at], hours.balance.profiled[at], allocated[at], hours.production[at]
            return self._share(cell[1], figures, hours.replaced[at]) | {"start": self.span.start_of(cell[0])}

        return LazyRows(np.argwhere(self._visible).tolist(), row)

    @property
    def shippers(self) -> list[Row]:
        """List the shares, summed over the period."""
        hours, visible = self.hours, self._visible
        grids = hours.balance.metered, hours.balance.profiled, hours.balance.allocated, hours.production
        return [
            self._share(column, [sum(grid[own, column].tolist()) for grid in grids], hours.replaced[own, column].any())
            for column, own in enumerate(visible.T)
            if own.any()
        ]

    @property
    def left_out(self) -> list[tuple[Holder, date]]:
        """List the viewer's holders whose shipper is not valid, each with the first such gas day."""
        hours, viewer = self.hours, current_viewer()
        shown = hours.left_out & (hours.calculated & self._is_open)[:, None]
        return [
            (holder, self.span.clock.day_of(self.span.start_of(int(own.argmax()))))
            for holder, own in zip(hours.holders, shown.T, strict=True)
            if own.any() and viewer.acts_for(holder.dso_id)
        ]

    @cached_property
    def _is_open(self) -> Mask:
        days = [any(each.first <= day <= each.last for each in self._periods) for day in self.span.days]
        return np.repeat(days, self.span.lengths)

    @cached_property
    def _visible(self) -> Mask:
        viewer, hours = current_viewer(), self.hours
        own = np.array([viewer.acts_for(each.dso_id) for each in hours.holders], np.bool_)
        visible: Mask = hours.listed & own & (hours.calculated & self._is_open)[:, None]
        return visible

    def _share(self, column: int, figures: Sequence[Any], replaced: Any) -> Row:
        holder, names = self.hours.holders[column], ("metered", "profiled", "energy", "production")
        amounts = {name: as_decimal(int(value)) for name, value in zip(names, figures, strict=True)}
        return {
            "dso": holder.dso,
            "shipper": holder.shipper,
            "shipper_name": holder.shipper_name,
            "replaced": bool(replaced),
            **amounts,
        }

    def _latest_day(self) -> date:
        until = max(each.last for each in self._periods)
        days = DayValues._base_manager.filter(
            point__station__memberships__gos=self.gos.pk,
            delivery__published=True,
            delivery__by_tso=True,
            day__lte=until,
        )
        latest: date | None = days.aggregate(day=Max("day"))["day"]
        return latest or min(today(), until)


def _state(row: Row) -> str:
    if row["rlp0"] is None:
        return "no_infeed" if row["infeed"] is None else "no_profile"
    if row["residue"]:
        return "residue"
    if row["rlp0"] < 0:
        return "negative"
    return "invalid_shipper" if row["invalid_shipper"] else "replaced" if row["replaced"] else "complete"
