"""The linear programme: each job is in one trip or pays its penalty, and a team makes a trip per person and day."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain

import highspy
import numpy as np

from compliance.planning.solver.network import Network, Route
from compliance.planning.solver.search import Duals
from compliance.planning.solver.windows import Floats

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
# Effort is counted in steps and never in seconds, so that a busy machine gives the same plan.
_MOST_NODES = 50
_LONG_WAY = 3_000
_FEW_JOBS = 1_000


def new_model(lower: Floats, upper: Floats) -> highspy.Highs:
    """Return a silent model that has rows with these bounds, and no columns yet."""
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("parallel", "off")
    model.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), np.zeros(0, np.int32), np.zeros(0))
    return model


def add_columns(model: highspy.Highs, costs: Sequence[float] | Floats, rows: Sequence[Sequence[int]]) -> None:
    """Add columns from zero up, each with a 1 in its `rows`."""
    starts = np.fromiter(accumulate(map(len, rows), initial=0), np.int32)
    cells, count = np.fromiter(chain.from_iterable(rows), np.int32), len(rows)
    bounds = np.zeros(count), np.full(count, np.inf)
    model.addCols(count, np.asarray(costs, float), *bounds, len(cells), starts[:-1], cells, np.ones(len(cells)))


class Programme:
    """After `solve`, `shares` says how much of each of `routes` is driven, and `value` what that costs.

    `losses` are the routes' reduced costs, and `is_hard` tells whether the solution took long to find.
    """

    def __init__(self, network: Network) -> None:
        self.network, self._jobs = network, len(network.jobs)
        self.routes: list[Route] = []
        self.shares, self.value = np.zeros(0), float(network.penalties.sum())
        self.losses = self._row_duals = self._row_values = np.zeros(0)
        self._known: set[tuple[int, int, frozenset[int]]] = set()
        self._is_staffed = network.free > 0
        self._rows = self._jobs + np.cumsum(self._is_staffed).reshape(network.free.shape) - 1
        self._free, self._is_taken = network.free.copy(), np.zeros(self._jobs, dtype=bool)
        once, people = np.ones(self._jobs), network.free[self._is_staffed]
        self._model = new_model(np.append(once, np.full(len(people), -np.inf)), np.append(once, people))
        add_columns(self._model, network.penalties, [[job] for job in range(self._jobs)])
        self._added, self.is_hard = 0, False

    def cost(self, route: Route) -> float:
        network = self.network
        prices = sum(network.jobs[job].prices[route.day] for job in route.jobs)
        return float(route.km + prices + network.spread(np.array(route.jobs)))

    def total(self, plan: Iterable[Route]) -> float:
        penalties = self.network.penalties
        return float(penalties.sum() + sum(self.cost(route) - penalties[list(route.jobs)].sum() for route in plan))

    def add(self, routes: Iterable[Route]) -> int:
        """Add the routes that are new, and return their number."""
        new = []
        for route in routes:
            if (key := _key(route)) not in self._known:
                self._known.add(key)
                new.append(route)
        rows = [(*route.jobs, self._rows[route.team, route.day]) for route in new]
        add_columns(self._model, list(map(self.cost, new)), rows)
        self.routes += new
        self._added += len(new)
        return len(new)

    def solve(self) -> None:
        """Go on from the last solution by the simplex method. If that is a long way, start again from the interior."""
        self.is_hard = self._jobs > _FEW_JOBS and self._added > self._jobs / 2
        if not self.is_hard:
            # The primal method is quicker after a few new columns, and the dual one after many, or after new bounds.
            strategy = _PRIMAL_SIMPLEX if 0 < self._added < self._jobs / 2 else _DUAL_SIMPLEX
            self.is_hard = not self._run(solver="simplex", simplex_strategy=strategy, simplex_iteration_limit=_LONG_WAY)
        if self.is_hard:
            self._model.clearSolver()
            ways = {"simplex_strategy": _DUAL_SIMPLEX, "simplex_iteration_limit": highspy.kHighsIInf}
            if not (self._run(solver="ipm", **ways) or self._run(solver="simplex")):
                raise ArithmeticError(f"HiGHS ended with {self._model.getModelStatus()}.")
        self._added, solution = 0, self._model.getSolution()
        self.shares, self.value = np.array(solution.col_value)[self._jobs :], self._model.getObjectiveValue()
        self._row_duals, self._row_values = np.array(solution.row_dual), np.array(solution.row_value)
        self.losses = np.array(solution.col_dual)[self._jobs :]

    def duals(self) -> Duals:
        """Return the duals, in which the jobs and days that are taken for good cannot be had."""
        days = np.where(self._free > 0, np.maximum(-self._row_duals[self._rows], 0), np.inf)
        return Duals(np.where(self._is_taken, -np.inf, self._row_duals[: self._jobs]), days)

    def room(self) -> Floats:
        """Return how many people are idle, by team and day."""
        return self.network.free - self._row_values[self._rows]

    def take(self, index: int) -> bool:
        """Put a route in the plan for good, unless one of its jobs or its day is taken."""
        team, day, jobs, _ = self.routes[index]
        if self._is_taken[list(jobs)].any() or not self._free[team, day]:
            return False
        self._is_taken[list(jobs)] = True
        self._free[team, day] -= 1
        self._model.changeColBounds(self._jobs + index, 1, np.inf)
        return True

    def release(self) -> None:
        """Take back every `take`."""
        columns = (self._jobs + np.flatnonzero(self.shares > 0.5)).astype(np.int32)
        self._model.changeColsBounds(len(columns), columns, np.zeros(len(columns)), np.full(len(columns), np.inf))
        self._free, self._is_taken = self.network.free.copy(), np.zeros(self._jobs, dtype=bool)

    def prune(self, count: int) -> None:
        """Drop the unused routes that are least likely to be needed, until about `count` are left."""
        worst = np.argsort(self.losses, kind="stable")[count:]
        worst = np.sort(worst[(self.losses[worst] > 1e-3) & (self.shares[worst] < 1e-9)])
        self._model.deleteCols(len(worst), (self._jobs + worst).astype(np.int32))
        self._known.difference_update(_key(self.routes[index]) for index in worst)
        kept = np.delete(np.arange(len(self.routes)), worst)
        self.routes, self.shares, self.losses = [self.routes[x] for x in kept], self.shares[kept], self.losses[kept]

    def best_whole(self, start: int) -> list[Route]:
        """Return the best plan of whole routes that a short search finds. The first `start` routes are a plan."""
        model, count = self._model, self._jobs + len(self.routes)
        model.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
        model.setOptionValue("mip_max_nodes", _MOST_NODES)
        model.setOptionValue("mip_rel_gap", 0.0)
        # These two would take most of the time, to prove what matters little.
        model.setOptionValue("mip_pscost_minreliable", 0)
        model.setOptionValue("mip_allow_restart", False)
        values = np.zeros(count)
        values[: self._jobs + start] = 1
        values[[job for route in self.routes[:start] for job in route.jobs]] = 0
        model.setSolution(count, np.arange(count, dtype=np.int32), values)
        model.run()
        shares = model.getSolution().col_value[self._jobs :]
        return [route for route, share in zip(self.routes, shares, strict=True) if share > 0.5]

    def _run(self, **options: str | int) -> bool:
        for name, value in options.items():
            self._model.setOptionValue(name, value)
        self._model.run()
        return self._model.getModelStatus() == highspy.HighsModelStatus.kOptimal


def _key(route: Route) -> tuple[int, int, frozenset[int]]:
    return route.team, route.day, frozenset(route.jobs)
