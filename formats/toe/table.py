"""Reads a month's volumes. Any error refuses them all, since every row is part of someone's sum."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date
from decimal import Decimal
from pathlib import Path

import numpy as np

from common.dates import day_of
from common.faults import Fault, Place, Refused, has_errors
from common.gas_time import ELECTRICITY, month_of
from common.memory import without_cycle_collection
from common.messages import Value, say
from common.text import fold, shorten
from formats.hourly.grid import Grid, Ints
from formats.hourly.long_grids import long_grids
from formats.hourly.repeated_hour import resolve_repeated_hour
from formats.hourly.times import moment_of, read_start, seconds_of
from formats.hourly.values import ValueColumn
from formats.tables import limits
from formats.tables.book import headers_in
from formats.tables.long import read_long
from formats.tables.months import iso_month
from formats.tables.sheet import Sheet
from formats.tables.sources import InputFile
from formats.toe.columns import VOLUMES
from formats.toe.months import quarters_in
from formats.toe.volumes import MOST_SERIES, Key, Series

_QUARTER = ELECTRICITY.interval.seconds
_HINT = re.compile(rb"r[e\xe9]gime")
_POSITIONS = 2**12


@dataclass(frozen=True, slots=True)
class Volumes:
    month: date
    rows: int
    series: list[Series]
    warnings: list[Fault]


@dataclass(frozen=True, slots=True)
class _Rows:
    """The rows of all sheets. `starts` are seconds in UTC since the day with ordinal 0."""

    series: Ints
    starts: Ints
    powers: Ints
    numbers: Ints
    sheets: list[Sheet]
    ends: Ints

    def place(self, index: int) -> Place:
        return self.sheets[int(self.ends.searchsorted(index, "right"))].place(int(self.numbers[index]))


def holds_volumes(source: InputFile) -> bool:
    return any(names & {"fsp", "regime"} for _table, names in headers_in(source, [VOLUMES], _HINT))


@without_cycle_collection()
def read_volumes(origin: InputFile | Path, month: date | None = None, decimal: str | None = None) -> Volumes:
    """Read one month's volumes.

    If `month` is given, rows of other months are left out; if not, they are an error. Raises `Refused`.
    """
    faults: list[Fault] = []
    keys: dict[Key, int] = {}
    try:
        rows = _rows(origin, decimal, keys, faults)
        chosen = month or month_of(day_of(moment_of(int(np.median(rows.starts))).replace(tzinfo=UTC)))
        positions = (rows.starts - seconds_of(ELECTRICITY.start(chosen))) // _QUARTER + 1
        is_inside = (positions >= 1) & (positions <= quarters_in(chosen))
        if not is_inside.any():
            raise Refused.because(say("No row is of {month}.", month=iso_month(chosen)), file=origin.name)
        if len(outside := np.flatnonzero(~is_inside)):
            faults.append(_of_other_months(chosen, rows.place(outside[0]), len(outside), is_allowed=bool(month)))
        order = np.flatnonzero(is_inside)
        slots = (rows.series * _POSITIONS + positions)[order]
        order = order[np.argsort(slots, kind="stable")]
        slots.sort()
        faults += _repeats(rows, order, slots)
        if has_errors(faults):
            raise Refused([])
    except Refused as refusal:
        faults += refusal.faults
        faults.sort(key=lambda each: (each.level != "error", each.place.file, each.place.sheet, each.place.row or 0))
        raise Refused(faults) from None
    by_number = list(keys)
    runs = np.split(order, np.flatnonzero(np.diff(slots // _POSITIONS)) + 1)
    series = [Series(by_number[rows.series[run[0]]], positions[run], rows.powers[run]) for run in runs]
    return Volumes(chosen, len(order), series, faults)


def _rows(origin: InputFile | Path, decimal: str | None, keys: dict[Key, int], faults: list[Fault]) -> _Rows:
    """Return the rows that can be read. Raises `Refused` if there are none."""
    parts, sheets = [], []
    for grid in long_grids(read_long(origin, [VOLUMES], faults), decimal, faults):
        parts.append(_readable(grid, keys))
        sheets.append(grid.layout.sheet)
    if not (sizes := [len(part[0]) for part in parts]) or not any(sizes):
        message = say("There is no row of volumes. Its columns are: {columns}.", columns=_required())
        raise Refused([] if has_errors(faults) else [Fault(message, Place(origin.name))])
    series, starts, powers, numbers = map(np.concatenate, zip(*parts, strict=True))
    return _Rows(series, starts, powers, numbers, sheets, np.cumsum(sizes))


def _required() -> str:
    return ", ".join(column.name for column in VOLUMES.columns if column.required)


def _readable(grid: Grid, keys: dict[Key, int]) -> tuple[Ints, Ints, Ints, Ints]:
    if fold(unit := grid.unit_of("power")) not in ("", "kw", "kwt", "kilowatt"):
        message = say("This column is read in {unit}, not in “{found}”. Convert it.", unit="kW", found=shorten(unit))
        raise grid.refusal(message, name="power")
    powers = grid.columns.pop("power").array(lambda power: power or 0)
    series, start = _series(grid, keys), read_start(grid)
    grid.refuse_rows(start.early % _QUARTER != 0, say("This is not the start of a quarter-hour."), "start")
    starts = resolve_repeated_hour(
        grid, start, None, series, [ValueColumn("power", np.zeros(1, np.int64), powers)], _QUARTER, True
    )
    good = slice(None) if grid.good.all() else grid.good
    return series[good], starts[good], powers[good], grid.numbers[good]


def _series(grid: Grid, keys: dict[Key, int]) -> Ints:
    """Return each row's series as its number in `keys`, to which new series are added."""
    columns = [grid.columns[name] for name in Key._fields if name in grid.columns]
    combined, bound = np.zeros(len(grid), np.int64), 1
    for column in columns:
        if (bound := bound * len(column.values)) >= 2**63:
            combined, bound = np.unique(combined, return_inverse=True)[1], len(grid) * len(column.values)
        combined = combined * len(column.values) + column.codes
    _, firsts, codes = np.unique(combined, return_index=True, return_inverse=True)
    numbers = []
    for first in firsts:
        numbers.append(keys.setdefault(Key(*(column.values[column.codes[first]] for column in columns)), len(keys)))
        if len(keys) > MOST_SERIES:
            message = say(
                "There are more than {limit} combinations of point, parties and directions.", limit=Decimal(MOST_SERIES)
            )
            raise grid.refusal(message)
    return np.array(numbers, np.int64)[codes]


def _of_other_months(month: date, place: Place, count: int, is_allowed: bool) -> Fault:
    values: dict[str, Value] = {"month": iso_month(month), "count": Decimal(count)}
    if is_allowed:
        return Fault(
            say("Rows that are not of {month} are left out, from this one on: {count}.", **values), place, "warning"
        )
    return Fault(
        say("A file holds one month. Rows that are not of {month}, from this one on: {count}.", **values), place
    )


def _repeats(rows: _Rows, order: Ints, slots: Ints) -> Iterator[Fault]:
    again = np.flatnonzero(slots[1:] == slots[:-1])
    again = again[np.argsort(order[again + 1])]
    for index in again[: limits.FAULTS_PER_COLUMN]:
        message = say(
            "This repeats the quarter-hour of {place}. Give it once, or tell delivery points behind one access point "
            "apart in a column “delivery_point”.",
            place=rows.place(order[index]).describe(),
        )
        yield Fault(message, rows.place(order[index + 1]))
    if len(rest := again[limits.FAULTS_PER_COLUMN :]):
        message = say("Further rows with this fault, from this row on: {count}.", count=len(rest))
        yield Fault(message, rows.place(order[rest[0] + 1]))
