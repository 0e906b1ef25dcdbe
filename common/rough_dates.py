"""Dates that are known only by their month, quarter or year."""

import re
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
_ROUGHNESS = {precision: rank for rank, precision in enumerate(Precision)}
_WRITTEN = re.compile(r"(?P<circa>ca\. )?(?P<year>\d{4})(?:-Q(?P<quarter>[1-4])|-(?P<month>\d\d))?")


class RoughDate(date):
    """Some day in a month, quarter or year. It sorts as its earliest day, and arithmetic starts from there.

    It does not equal that day, since 1 January 2015 says more than 2015. `str()` gives the spelling for a file, and
    `isoformat()` the earliest day. A database takes it only for a `RoughDateField`: give other fields `earliest()`.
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


def from_written(text: str) -> date:
    """Undo `written` for a date. Raises `ValueError`."""
    if not (match := _WRITTEN.fullmatch(text)):
        return date.fromisoformat(text)
    month = int(match["month"] or 3 * int(match["quarter"] or 1))
    precision = next((name for name in ("circa", "quarter", "month") if match[name]), Precision.YEAR)
    return RoughDate.around(date(int(match["year"]), month, 1), precision)


def roughness(day: date) -> int:
    """Return 0 for an exact date, and more as a date says less."""
    return _ROUGHNESS[precision_of(day)]


def may_coincide(one: date, other: date) -> bool:
    """Tell whether two dates can stand for the same day."""
    return one <= latest(other) and other <= latest(one)


def sharpens(new: date | None, old: date | None) -> bool:
    """Tell whether `new` agrees with `old` and says more."""
    if new is None or not isinstance(old, RoughDate):
        return False
    return roughness(new) < roughness(old) and may_coincide(new, old)


def sharper(one: date, other: date) -> date:
    return other if sharpens(other, one) else one
