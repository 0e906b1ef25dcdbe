"""Works out which point and register each row is about."""

import numpy as np

from common.messages import say
from common.text import shorten
from formats.hourly.columns import POINTS, is_ean
from formats.hourly.grid import Grid, Ints, combine
from formats.hourly.vocabulary import Register
from formats.readings import PointName


class Series:
    """The series of all sheets, numbered from 0."""

    def __init__(self) -> None:
        self.points: list[PointName] = []
        self.registers: list[str] = []
        self._numbers: dict[tuple[str, ...], int] = {}

    def of(self, grid: Grid) -> Ints:
        named = {name: grid.columns[name] for name in (*POINTS, "register") if name in grid.columns}
        if named.keys().isdisjoint(POINTS):
            raise grid.refusal(say("A column is missing: the station with its line, the node or the EAN."))
        combinations = combine(np.zeros(len(grid), np.int64), *(column.codes for column in named.values()))
        numbers = []
        for first in np.unique(combinations, return_index=True)[1].tolist():
            cells = {name: column.values[column.codes[first]] for name, column in named.items()}
            station, node, line, ean = (cells.get(name) or "" for name in POINTS)
            if is_ean(line) and ean in ("", line):
                line, ean = "", line
            register = (cells.get("register") or Register()).name
            key = (ean, station, node, line, register, str(all(each.readable[first] for each in named.values())))
            if self._numbers.setdefault(key, len(self.points)) == len(self.points):
                about = grid.columns.get("description")
                description = shorten(about.values[about.codes[first]] or "", 100) if about else ""
                self.points.append(PointName(ean, station, node, line, description=description))
                self.registers.append(register)
            numbers.append(self._numbers[key])
        series = np.array(numbers, np.int64)[combinations]
        self._check(grid, series)
        return series

    def _check(self, grid: Grid, series: Ints) -> None:
        nameless = np.array([not (point.ean or point.station or point.node) for point in self.points])[series]
        if grid.columns.keys().isdisjoint(("station", "node", "ean")) and nameless.all():
            raise grid.refusal(say("A column is missing: the station or the node to which the lines belong."))
        grid.refuse_rows(nameless, say("This row names no station, node or EAN."))
        # A row without a line may be the station's total, or “the same line as above”.
        with_lines = {(point.station, point.node) for point in self.points if point.line or point.ean}
        lineless = [
            not (point.line or point.ean) and (point.station, point.node) in with_lines for point in self.points
        ]
        if grid.columns.keys() & {"line", "ean"}:
            message = say("This row names no line, though other rows of its station do.")
            grid.refuse_rows(np.array(lineless)[series], message, "line")
