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
    """After `solve`, `shares` says how much of each of `routes` is driven, and `value` what that costs."""

    def __init__(self, network: Network) -> None:
        self.network, self._jobs = network, len(network.jobs)
        self.routes: list[Route] = []
        self.shares, self.value = np.zeros(0), float(network.penalties.sum())
        self._known: set[tuple[int, int, frozenset[int]]] = set()
        self._is_staffed = network.free > 0
        self._rows = self._jobs + np.cumsum(self._is_staffed).reshape(network.free.shape) - 1
        self._free, self._is_taken = network.free.copy(), np.zeros(self._jobs, dtype=bool)
        once, people = np.ones(self._jobs), network.free[self._is_staffed]
        self._model = new_model(np.append(once, np.full(len(people), -np.inf)), np.append(once, people))
        add_columns(self._model, network.penalties, [[job] for job in range(self._jobs)])
        self._strategy = _PRIMAL_SIMPLEX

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
        return len(new)

    def solve(self) -> None:
        # New columns leave the last solution feasible, which suits the primal method. New bounds suit the dual one.
        self._model.setOptionValue("simplex_strategy", self._strategy)
        self._model.run()
        if self._model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self._model.clearSolver()
            self._model.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
            self._model.run()
        self._strategy, solution = _PRIMAL_SIMPLEX, self._model.getSolution()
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
        self._strategy = _DUAL_SIMPLEX
        return True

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
        values = np.zeros(count)
        values[: self._jobs + start] = 1
        values[[job for route in self.routes[:start] for job in route.jobs]] = 0
        model.setSolution(count, np.arange(count, dtype=np.int32), values)
        model.run()
        shares = model.getSolution().col_value[self._jobs :]
        return [route for route, share in zip(self.routes, shares, strict=True) if share > 0.5]


def _key(route: Route) -> tuple[int, int, frozenset[int]]:
    return route.team, route.day, frozenset(route.jobs)
