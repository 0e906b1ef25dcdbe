from dataclasses import replace

import pytest

from compliance.planning.solver import solve
from tests.compliance.planning.solver.reference import best_score, check, random_problem, score


@pytest.mark.parametrize("seed", range(30))
def test_a_tiny_plan_is_the_best_of_all_by_the_order_of_the_goals(seed):
    problem = random_problem(seed, stations=6, days=2 + seed % 4)
    check(problem, solution := solve(problem))
    assert score(problem, solution) == pytest.approx(best_score(problem), abs=0.01)


@pytest.mark.parametrize(("seed", "days", "tests"), [(1, 200, 0), (2, 30, 0), (3, 200, 90), (5, 20, 40), (7, 90, 30)])
def test_a_larger_plan_keeps_every_rule_and_does_not_depend_on_the_order_of_the_input(seed, days, tests):
    problem, shown = random_problem(seed, stations=70, days=days, tests=tests), []
    check(problem, solution := solve(problem, shown.append))
    assert shown == sorted(shown) and shown[0] >= 0 and shown[-1] == 100
    sites, people = (dict(reversed(each.items())) for each in (problem.sites, problem.people))
    assert solution == solve(
        replace(problem, tasks=problem.tasks[::-1], fixed=problem.fixed[::-1], sites=sites, people=people)
    )
