"""A linear program with whole or fractional variables, solved by HiGHS."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import accumulate
from math import inf
from time import monotonic
from typing import NamedTuple

# The search ends by work done rather than by the clock, so that the same input gives the same result.
_OPTIONS: dict[str, float | str] = {
    "output_flag": False,
    "parallel": "off",
    "mip_max_nodes": 100,
    "mip_rel_gap": 0.005,
    "mip_pool_soft_limit": 50,
}
_deadline = ContextVar("deadline", default=inf)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Make the programs in this block raise `TimeoutError` after that time, rather than give a poorer result."""
    token = _deadline.set(monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


class Solution(NamedTuple):
    values: list[float]
    reduced_costs: list[float]


class Program:
    """Minimises the cost of its variables, which are never negative."""

    def __init__(self) -> None:
        self._rows: list[tuple[float, float]] = []
        self._variables: list[tuple[float, float, bool, list[tuple[int, float]]]] = []

    def row(self, most: float, least: float = -inf) -> int:
        self._rows.append((least, most))
        return len(self._rows) - 1

    def variable(self, cost: float, most: float, in_rows: Iterable[tuple[int, float]], whole: bool = True) -> int:
        self._variables.append((cost, most, whole, list(in_rows)))
        return len(self._variables) - 1

    def solve(self, start: Sequence[float] = (), fractions: bool = False) -> Solution | None:
        """Return the best solution found, if any. With `fractions`, no variable needs to be whole."""
        import highspy  # Only a process that levels pays for its memory.

        model, highs = highspy.HighsLp(), highspy.Highs()
        costs, most, whole, entries = zip(*self._variables, strict=True)
        model.num_col_, model.num_row_ = len(costs), len(self._rows)
        model.col_cost_, model.col_lower_, model.col_upper_ = list(costs), [0.0] * len(costs), list(most)
        model.row_lower_, model.row_upper_ = map(list, zip(*self._rows, strict=True))
        model.a_matrix_.start_ = [0, *accumulate(map(len, entries))]
        model.a_matrix_.index_ = [row for own in entries for row, _factor in own]
        model.a_matrix_.value_ = [factor for own in entries for _row, factor in own]
        if not fractions:
            kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
            model.integrality_ = [kinds[each] for each in whole]
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        highs.passModel(model)
        if start:
            given = highspy.HighsSolution()
            given.col_value = list(start)
            highs.setSolution(given)
        if (seconds := _deadline.get() - monotonic()) <= 0:
            raise TimeoutError
        highs.setOptionValue("time_limit", seconds)
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
            raise TimeoutError
        if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return None
        solution = highs.getSolution()
        return Solution(list(solution.col_value), list(solution.col_dual))
