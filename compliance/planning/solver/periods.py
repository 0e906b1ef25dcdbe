"""Cells with days to come: one date, or a list of periods such as `1/7/2027 - 21/7/2027; 2027-11-02`."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

from common.dates import add_years
from common.faults import BadValue
from common.messages import say
from common.text import shorten, tidy
from formats.tables.dates import read_date
from formats.tables.kinds import CellType, Date
from formats.tables.sheet import Cell
from formats.tables.style import Style

_LONGEST = 4_000
_NEXT = re.compile(r"[;|\n+&]|,(?! ?\d{4}(?![-/.]?\d))|\b(?:and|et|(?<!tot )en)\b", re.IGNORECASE)
_FROM = re.compile(r"^(?:from|van|vanaf|du) ", re.IGNORECASE)
_THROUGH = re.compile(r"\.{2,3}| (?:to|through|until|t/m|tot en met|t\.?e\.?m\.?|tot|au|à) |[-–—…/]", re.IGNORECASE)


class Period(NamedTuple):
    first: date
    last: date

    def days(self) -> list[date]:
        return [self.first + timedelta(step) for step in range((self.last - self.first).days + 1)]

    def days_within(self, first: date, last: date) -> list[date]:
        return Period(max(self.first, first), min(self.last, last)).days()


def period(first: date, last: date | None) -> Period:
    if last and last < first:
        raise BadValue(say("It cannot end before it starts."))
    return Period(first, last or first)


def written(periods: Iterable[tuple[date, date]]) -> str:
    """Write periods as a cell that `Periods` reads back."""
    return "; ".join(str(first) if first == last else f"{first} to {last}" for first, last in periods)


@dataclass(frozen=True)
class ComingDate(Date):
    """A date whose two-digit year may lie ahead."""

    def parse(self, cell: Cell, style: Style) -> date:
        return read_date(cell, replace(style, today=add_years(style.today, 50)), any_time=True)


@dataclass(frozen=True)
class Periods(CellType):
    empty = ()

    def tidy(self, text: str) -> str:
        return "\n".join(map(tidy, text.splitlines())).strip()

    def parse(self, cell: Cell, style: Style) -> tuple[Period, ...]:
        if not isinstance(cell, str):
            return (period(ComingDate().parse(cell, style), None),)
        if len(cell) > _LONGEST:
            raise BadValue(say("“{value}” is longer than {limit} characters.", value=shorten(cell), limit=_LONGEST))
        return tuple(_one(_FROM.sub("", part.strip()), style) for part in _NEXT.split(cell) if part.strip())


def _one(text: str, style: Style) -> Period:
    """Read a day or a period. A dash may stand within a date too, so each one is tried as the divider."""
    readings = [(text, text), *((text[: mark.start()], text[mark.end() :]) for mark in _THROUGH.finditer(text[:80]))]
    for ends in readings:
        days, own = None, replace(style, warnings=[])
        with suppress(BadValue):
            days = [ComingDate().parse(end.strip(), own) for end in ends]
        if days:
            style.warnings[:] = own.warnings[:1] or style.warnings
            return period(*days)
    message = say("“{value}” is not a day or a period. Write it as 2027-07-01 to 2027-07-21.", value=shorten(text))
    raise BadValue(message)
