"""Reading from a query string which values are asked for: the days, the step, the register and their kind."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

import numpy as np
from django.db import models
from numpy.typing import NDArray

from common.dates import EARLIEST, LATEST, add_months, iso_date, today
from common.faults import BadValue, Refused
from common.gas_time import GAS, HOUR, Clock, last_of_month, month_of, months_between
from common.messages import Message, say
from common.text import shorten, tidy
from metering.data.subjects import Subject
from metering.models import DayValues, Point
from metering.spans import Span

MOST_DAYS = 3_700
# One request may hold this many values in memory, counted as lines times intervals.
MOST_VALUES = 2_000_000


class By(StrEnum):
    QUARTER = "quarter"
    HOUR = "hour"
    DAY = "day"
    MONTH = "month"


class Kind(StrEnum):
    MEASURED = "measured"
    CORRECTED = "corrected"


KIND_LABELS = {Kind.MEASURED: say("As measured"), Kind.CORRECTED: say("Corrected")}
_OPENING_DAYS = {By.QUARTER: 7, By.HOUR: 31, By.DAY: 366, By.MONTH: 731}


def steps_of(clock: Clock) -> dict[By, Message]:
    """Return the steps that values can be summed by, finest first."""
    if clock == GAS:
        return {By.HOUR: say("Hour"), By.DAY: say("Gas day"), By.MONTH: say("Month")}
    return {By.QUARTER: say("Quarter-hour"), By.HOUR: say("Hour"), By.DAY: say("Day"), By.MONTH: say("Month")}


@dataclass(frozen=True)
class Period:
    span: Span
    by: By
    register: str = ""
    # Without a choice the values are as measured, and a file keeps the columns that programs rely on.
    values: Kind | None = None

    @property
    def is_corrected(self) -> bool:
        return self.values is Kind.CORRECTED

    @property
    def is_finest(self) -> bool:
        return self.by is (By.HOUR if self.span.clock == GAS else By.QUARTER)

    @property
    def is_monthly(self) -> bool:
        return self.by is By.MONTH

    @property
    def is_within_days(self) -> bool:
        return self.by in (By.QUARTER, By.HOUR)

    @cached_property
    def edges(self) -> NDArray[np.int64]:
        """The index of each row's first interval, followed by the number of intervals."""
        span = self.span
        if self.is_within_days:
            return np.arange(0, span.size + 1, 1 if self.is_finest else HOUR // span.clock.interval)
        starts = span.day_starts
        if self.is_monthly:
            starts = starts[[max((month - span.first).days, 0) for month in months_between(span.first, span.last)]]
        return np.append(starts, span.size)

    def between(self, first: date, last: date) -> "Period":
        return replace(self, span=Span(first, last, self.span.clock))

    def query(self) -> dict[str, str]:
        query = {"from": self.span.first.isoformat(), "to": self.span.last.isoformat(), "by": self.by.value}
        return query | self.kept

    @property
    def kept(self) -> dict[str, str]:
        """The parameters that stay the same in a link to other days."""
        return {name: str(value) for name, value in (("register", self.register), ("values", self.values)) if value}

    def moved(self, first: int, last: int, longest: int) -> "Period":
        """Move each end by a number of days. A period by month is then rounded to whole months."""
        start = min(max(self.span.first + timedelta(first), EARLIEST), LATEST)
        end = min(max(self.span.last + timedelta(last), start), LATEST)
        if self.is_monthly:
            start, end = _nearest_month(start), _nearest_month(end + timedelta(1)) - timedelta(1)
            start = min(start, month_of(LATEST))
            end = max(end, last_of_month(start))
        return self.between(max(start, end - timedelta(longest - 1)), end)


def _nearest_month(day: date) -> date:
    return add_months(month_of(day), day.day > 15)


def day_with_values(register: str | None, order: str) -> models.Subquery:
    """Return a subquery for a point's first (`day`) or last (`-day`) day with values."""
    rows = DayValues._base_manager.filter(point=models.OuterRef("pk"), delivery__published=True)
    if register is not None:
        rows = rows.filter(register=register)
    return models.Subquery(rows.order_by(order).values("day")[:1])


def _extents(register: str, points: Iterable[int]) -> models.QuerySet:
    return Point.objects.filter(pk__in=points).values_list(
        *(day_with_values(register, each) for each in ("day", "-day"))
    )


def _first_day(first: date, last: date, register: str, points: Iterable[int]) -> models.QuerySet:
    rows = DayValues.objects.filter(point__id__in=points, register=register, delivery__published=True)
    return rows.filter(day__gte=first, day__lte=last).order_by("day").values_list("day")[:1]


class PeriodChoices:
    """The periods and registers that can be asked of one subject."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self._extents: dict[str, tuple[date, date] | None] = {}

    @cached_property
    def registers(self) -> list[str]:
        if self.subject.topology:
            return [""]
        rows = DayValues.objects.filter(point__in=self.subject.series_of, delivery__published=True)
        return sorted(rows.values_list("register", flat=True).distinct()) or [""]

    @property
    def longest(self) -> int:
        """The most days that one request may cover."""
        return min(MOST_DAYS, max(MOST_VALUES // (max(len(self.subject.series_keys), 1) * self.subject.clock.slots), 1))

    def extent(self, register: str) -> tuple[date, date] | None:
        if register not in self._extents:
            extents = [days for days in _extents(register, self.subject.series_of) if days[0]]
            self._extents[register] = (
                (min(each[0] for each in extents), max(each[1] for each in extents)) if extents else None
            )
        return self._extents[register]

    def latest_day(self, register: str) -> date:
        return extent[1] if (extent := self.extent(register)) else today()

    def register(self, query: Mapping[str, str]) -> str:
        register = query.get("register") or self.registers[0]
        if register not in self.registers:
            raise Refused.because(say("There is no register “{name}” here.", name=shorten(tidy(register))), "register")
        return register

    def period(self, query: Mapping[str, str]) -> Period:
        """Read the period from a query string. An end that is left out is taken from the latest data."""
        steps, register = list(steps_of(self.subject.clock)), self.register(query)
        by = By(one_of(query, "by", steps) or steps[0])
        values = Kind(text) if (text := one_of(query, "values", list(Kind))) else None
        if values and not self.subject.topology:
            values = Kind.MEASURED
        first, last = day_from(query, "from"), day_from(query, "to")
        if last is None:
            last = max(self.latest_day(register), first or EARLIEST)
        first = first or self._opening(last, by, register)
        if last < first:
            raise Refused.because(say("The period ends before it starts."), "to")
        if (last - first).days >= self.longest:
            message = say("A period holds at most {days} days here. Choose a shorter one.", days=Decimal(self.longest))
            raise Refused.because(message, "from")
        return Period(Span(first, last, self.subject.clock), by, register, values)

    def _opening(self, last: date, by: By, register: str) -> date:
        """Return the default first day: the first with data in the usual number of days up to `last`."""
        earliest = max(last - timedelta(min(_OPENING_DAYS[by], self.longest) - 1), EARLIEST)
        if by is By.MONTH:
            earliest = min(add_months(month_of(earliest - timedelta(1)), 1), last)
        days = _first_day(earliest, last, register, self.subject.series_of)
        first: date = days[0][0] if days else earliest
        return max(month_of(first), earliest) if by is By.MONTH else first


def one_of(query: Mapping[str, str], name: str, options: Collection[str]) -> str:
    if (text := query.get(name, "")) and text not in options:
        message = say("“{value}” is not one of: {options}.", value=shorten(tidy(text)), options=", ".join(options))
        raise Refused.because(message, name)
    return text


def day_from(query: Mapping[str, str], name: str) -> date | None:
    try:
        return iso_date(text) if (text := shorten(tidy(query.get(name, "")))) else None
    except BadValue as error:
        raise Refused.because(error.message, name) from None
