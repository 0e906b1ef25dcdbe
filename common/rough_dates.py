"""Dates that are known only by their month, quarter or year."""

from calendar import monthrange
from datetime import date, timedelta
from enum import StrEnum
from typing import Any, Self


class Precision(StrEnum):
    DAY = "day"
    MONTH = "month"
    QUARTER = "quarter"
    YEAR = "year"
    CIRCA = "circa"  # a year that its writer was not sure of


_MONTHS = {Precision.MONTH: 1, Precision.QUARTER: 3, Precision.YEAR: 12, Precision.CIRCA: 12}
_SHARPEST_FIRST = list(Precision)


class RoughDate(date):
    """Some day in a month, quarter or year. It sorts as its earliest day, and arithmetic starts from there.

    It does not equal that day, since 1 January 2015 says more than 2015. `str()` gives the spelling for a file, and
    `isoformat()` the earliest day.
    """

    __slots__ = ("precision",)
    precision: Precision

    @classmethod
    def around(cls, day: date, precision: str) -> Self:
        """Return the month, quarter or year that holds this day."""
        months = _MONTHS[Precision(precision)]
        rough = cls(day.year, day.month - (day.month - 1) % months, 1)
        rough.precision = Precision(precision)
        return rough

    @classmethod
    def whole_year(cls, year: int) -> Self:
        return cls.around(date(year, 1, 1), Precision.YEAR)

    def __str__(self) -> str:
        match self.precision:
            case Precision.MONTH:
                return f"{self.year}-{self.month:02}"
            case Precision.QUARTER:
                return f"{self.year}-Q{self.month // 3 + 1}"
            case Precision.CIRCA:
                return f"ca. {self.year}"
        return str(self.year)

    def __repr__(self) -> str:
        return f"<RoughDate {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RoughDate) and self.precision == other.precision and date.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = date.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return RoughDate.around, (earliest(self), self.precision)

    def __add__(self, other: timedelta) -> date:  # type: ignore[override]
        return earliest(self) + other

    __radd__ = __add__  # type: ignore[assignment]

    def __sub__(self, other: Any) -> Any:
        return earliest(self) - other

    def replace(self, *args: Any, **kwargs: Any) -> date:  # type: ignore[override]
        return earliest(self).replace(*args, **kwargs)


def with_precision(day: date, precision: str) -> date:
    return earliest(day) if precision == Precision.DAY else RoughDate.around(day, precision)


def precision_of(day: date | None) -> Precision:
    return day.precision if isinstance(day, RoughDate) else Precision.DAY


def earliest(day: date) -> date:
    return date(day.year, day.month, day.day) if isinstance(day, RoughDate) else day


def latest(day: date) -> date:
    if not isinstance(day, RoughDate):
        return day
    month = day.month + _MONTHS[day.precision] - 1
    return date(day.year, month, monthrange(day.year, month)[1])


def written(day: date) -> str:
    """Return a date or a time in ISO, and a rough date as a file spells it."""
    return str(day) if isinstance(day, RoughDate) else day.isoformat()


def may_coincide(one: date, other: date) -> bool:
    """Tell whether two dates can stand for the same day."""
    return one <= latest(other) and other <= latest(one)


def sharpens(new: date | None, old: date | None) -> bool:
    """Tell whether `new` agrees with `old` and says more."""
    if new is None or not isinstance(old, RoughDate) or not may_coincide(new, old):
        return False
    return _SHARPEST_FIRST.index(precision_of(new)) < _SHARPEST_FIRST.index(old.precision)
