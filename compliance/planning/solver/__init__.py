"""Plans visits. These are plain functions, which use neither the ORM nor the clock.

docs/reference/planning.md describes the method.
"""

from collections.abc import Callable

from compliance.planning.solver.limits import check_size
from compliance.planning.solver.problem import Problem, Solution


def solve(problem: Problem, progress: Callable[[int], None] | None = None) -> Solution:
    """Give each task a day and a person, or a cause. Raises `Refused` if the problem is too large.

    `progress` is called often with a whole percentage, and may raise to stop the work.
    """
    from compliance.planning.solver.planner import plan  # a web process does not pay for NumPy and HiGHS

    check_size(problem)
    return plan(problem, progress or (lambda percent: None))
