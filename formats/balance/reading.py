"""Reads the three tables, checks them against each other, and arranges them per GOS."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import numpy as np

from common.faults import Fault, Place, Refused, has_errors
from common.messages import say
from formats.balance.columns import AMR, INFEED, SEGMENTS, TABLES
from formats.balance.rows import NAMED, Names, Rows
from formats.hourly.grid import Grid, Ints, Mask
from formats.hourly.long_grids import long_grids
from formats.hourly.times import moment_of
from formats.hourly.timestamps import HOUR
from formats.tables import limits
from formats.tables.long import read_long
from formats.tables.sources import name_of

MOST_ALLOCATIONS = 10_000_000
_MOST_ROWS = 2 * MOST_ALLOCATIONS
_HOURS = 2**25  # more than any `start`, so that one number can hold both a GOS and an hour


@dataclass(frozen=True, slots=True)
class Gos:
    """The input for one aggregated receiving station (GOS).

    `holders` are its pairs of DSO and shipper, sorted. `metered` and `listed` have a row per hour and a column per
    holder. A holder is `listed` where it has a portfolio or a metered value. `volumes` are in proportion to the yearly
    ones.
    """

    name: str
    starts: list[datetime]
    holders: list[tuple[str, str]]
    infeed: Ints
    production: Ints
    metered: Ints
    listed: Mask
    volumes: list[int]


def read_tables(path: Path, decimal: str | None = None) -> tuple[list[Gos], list[Fault]]:
    """Read the tables, and return each GOS that has infeed, by name, with the warnings. Raises `Refused`."""
    faults: list[Fault] = []
    try:
        grids = _read_grids(path, decimal, faults)
        ranked = sorted(grids, key=lambda grid: TABLES.index(grid.layout.table))
        names = {column: Names(ranked, column) for column in NAMED}
        infeed, metered, portfolio = (Rows.of(table, grids, names) for table in TABLES)
        return list(_Tables(infeed, metered, portfolio, names, faults).each_gos()), faults
    except Refused as refusal:
        faults += refusal.faults
        faults.sort(key=lambda each: (each.level != "error", each.place.file, each.place.sheet, each.place.row or 0))
        raise Refused(faults) from None


def _read_grids(path: Path, decimal: str | None, faults: list[Fault]) -> list[Grid]:
    """Read the sheets that have rows. All three tables must be there, but only the infeed needs rows."""
    # The infeed and the metered values can both be long, and neither has more rows than there are allocations.
    sheets = read_long(path, TABLES, faults, limits.Budget.long(path.name, _MOST_ROWS, tables=2))
    for table in () if has_errors(faults) else TABLES:
        own = [sheet for sheet in sheets if sheet.layout.table is table]
        if not own:
            message = say(
                "The table “{name}” is missing. Its columns are: {columns}. If it has no rows, give its header alone.",
                name=table.name,
                columns=", ".join(table.by_name),
            )
            faults.append(Fault(message, Place(name_of(path.resolve()))))
        elif not any(len(sheet.numbers) for sheet in own):
            message = say("The table “{name}” has no data rows.", name=table.name)
            faults.append(Fault(message, own[0].layout.sheet.place(), "error" if table is INFEED else "warning"))
    is_complete = not has_errors(faults)
    grids = list(long_grids(sheets, decimal, faults))
    if not is_complete:
        raise Refused([])
    return grids


@dataclass(frozen=True, slots=True)
class _Tables:
    infeed: Rows
    metered: Rows
    portfolio: Rows
    names: dict[str, Names]
    faults: list[Fault]

    def each_gos(self) -> Iterator[Gos]:
        hours, order = np.unique(_hours(self.infeed), return_index=True)
        metered_holders, volumes = self._holders(self.metered), self._volumes()
        holders = np.union1d(metered_holders, np.array(list(volumes), np.int64))
        rows = np.searchsorted(hours, _hours(self.metered)).clip(max=len(hours) - 1)
        columns = np.searchsorted(holders, metered_holders)
        self._check(hours, rows, columns)

        numbers = np.arange(len(self.names["gos"].spellings) + 1)
        first_row, first_column = hours.searchsorted(numbers * _HOURS), holders.searchsorted(numbers * self._per_gos)
        widths = np.diff(first_column)
        first_cell = np.concatenate([[0], np.cumsum(np.diff(first_row) * widths)])
        if first_cell[-1] > MOST_ALLOCATIONS:
            message = say("That makes more than {limit} allocations. Split it up.", limit=Decimal(MOST_ALLOCATIONS))
            raise Refused.because(message)
        gos = self.metered["gos"]
        cells = (first_cell[:-1] - first_row[:-1] * widths - first_column[:-1])[gos] + rows * widths[gos] + columns
        energy, is_metered = np.zeros(first_cell[-1], np.int64), np.zeros(first_cell[-1], np.bool_)
        energy[cells], is_metered[cells] = self.metered["energy"], True

        moments = {hour: moment_of(hour * HOUR).replace(tzinfo=UTC) for hour in set((hours % _HOURS).tolist())}
        for number, name in enumerate(self.names["gos"].spellings):
            own_rows, own_columns, own_cells = (
                slice(*first[number : number + 2]) for first in (first_row, first_column, first_cell)
            )
            keys, starts = holders[own_columns].tolist(), (hours[own_rows] % _HOURS).tolist()
            if not starts:
                continue
            present = is_metered[own_cells].reshape(len(starts), len(keys))
            self._warn_of_gaps(name, present)
            yield Gos(
                name,
                [moments[hour] for hour in starts],
                [self._holder_names(key) for key in keys],
                self.infeed["infeed"][order[own_rows]],
                self.infeed["production"][order[own_rows]],
                energy[own_cells].reshape(present.shape),
                present | np.array([key in volumes for key in keys], np.bool_),
                [volumes[key] for key in keys],
            )

    def _check(self, hours: Ints, rows: Ints, columns: Ints) -> None:
        infeed, metered, portfolio, faults = self.infeed, self.metered, self.portfolio, self.faults
        faults += infeed.repeats(_hours(infeed))
        faults += metered.repeats(columns * _HOURS + metered["start"])
        faults += portfolio.repeats(self._holders(portfolio) * len(SEGMENTS) + portfolio["segment"])
        if all(grid.good.all() for grid in infeed.grids):
            message = say("The table “infeed” has no row for this GOS and hour.")
            faults += metered.faults(hours[rows] != _hours(metered), message)
            message = say("This GOS has no infeed, so its portfolio is not used.")
            faults += portfolio.faults(~np.isin(portfolio["gos"], infeed["gos"]), message, "warning")
        message = say("AMR points are metered, so this yearly volume is not used.")
        faults += portfolio.faults(portfolio["segment"] == SEGMENTS.index(AMR), message, "warning")
        if has_errors(faults):
            raise Refused([])

    def _warn_of_gaps(self, gos: str, present: Mask) -> None:
        if count := int((~present & present.any(axis=0)).sum()):
            message = say(
                "{gos}: a shipper has metered values for some hours only. Missing values, taken as 0: {count}.",
                gos=gos,
                count=count,
            )
            self.faults.append(Fault(message, level="warning"))

    def _volumes(self) -> Counter[int]:
        volumes, portfolio = Counter[int](), self.portfolio
        shared = portfolio["segment"] != SEGMENTS.index(AMR)
        for key, volume in zip(
            self._holders(portfolio)[shared].tolist(), portfolio["yearly_volume"][shared], strict=True
        ):
            volumes[key] += volume
        unit = math.gcd(*volumes.values()) or 1
        return Counter({key: volume // unit for key, volume in volumes.items()})

    @property
    def _per_gos(self) -> int:
        return len(self.names["dso"].spellings) * len(self.names["shipper"].spellings)

    def _holders(self, rows: Rows) -> Ints:
        """Give each row one number for its GOS, DSO and shipper, which sorts as they do."""
        keys: Ints = rows["gos"] * self._per_gos + rows["dso"] * len(self.names["shipper"].spellings) + rows["shipper"]
        return keys

    def _holder_names(self, holder: int) -> tuple[str, str]:
        dso, shipper = divmod(holder % self._per_gos, len(self.names["shipper"].spellings))
        return self.names["dso"].spellings[dso], self.names["shipper"].spellings[shipper]


def _hours(rows: Rows) -> Ints:
    keys: Ints = rows["gos"] * _HOURS + rows["start"]
    return keys
