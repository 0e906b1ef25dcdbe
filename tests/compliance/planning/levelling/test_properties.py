"""Levelling on random registers, against the rules themselves and against trying every possibility."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from itertools import product
from random import Random

import pytest

from common.working_days import WorkingDays
from compliance.planning.forecast.periods import Future
from compliance.planning.levelling import search
from compliance.planning.levelling.proposal import Limits, level
from compliance.rules import Control, Status, assess
from tests.compliance.planning.levelling.builders import PRICES, levelled, lone
from tests.compliance.planning.test_forecast import recorded_by
from tests.compliance.rules import registers


def controls_due(facts, work, on):
    """The stations' control obligations on a day, as the rules give them once this work is on record."""
    done = replace(facts, controls=[*facts.controls, *(Control(each.serial, each.day, "revision") for each in work)])
    return [(one.station, each) for one in assess(done, on) for each in one.obligations if each.kind != "series_check"]


def test_the_work_after_levelling_is_all_that_the_rules_ask_and_no_more():
    moved = 0
    for seed in range(120):
        random = Random(seed)
        as_of = random.choice(registers.RECENT_DAYS) + timedelta(2)
        facts = recorded_by(registers.random_register(random), as_of - timedelta(1))
        future = Future(facts, as_of, 15)
        found = level(future, Limits(None, 1, "both", 2), PRICES, "ST", WorkingDays())
        end, early = date(future.years[-1], 12, 31), {(each.work.serial, each.day): each for each in found.moves}
        for on in {end, *(each.day - timedelta(back) for each in found.after for back in (0, 1))}:
            if on >= as_of:
                assert not [x for _at, x in controls_due(facts, found.after, on) if x.status == Status.OVERDUE], seed
        for work in found.after:
            # Without a move, its meter is due when the move says. Any other revision is due on its own day.
            asked = move.work if (move := early.pop((work.serial, work.day), None)) else work
            others = [each for each in found.after if each != work and each.day <= asked.day]
            due = {(at, each.kind, each.due) for at, each in controls_due(facts, others, asked.day)}
            assert (asked.station, asked.kind, asked.due) in due and asked.due <= asked.day, seed
            assert not move or as_of <= move.day < asked.due, seed
        assert not early, seed
        moved += len(found.moves)
    assert moved >= 20, "These registers hardly test levelling."


def last_day(year):
    day = date(year, 12, 15)
    return day - timedelta({5: 1, 6: 2}.get(day.weekday(), 0))


def every_way(meters, reach):
    """Yield the cost and the count per year, and the days lost, of each way to time some lone meters from 2026 on."""

    def days(due):
        return [due, *map(last_day, range(max(2026, due.year - reach), due.year))]

    for chosen in product(*(days(due) for due, _dso in meters)):
        cost = Counter()
        for day, (_due, dso) in zip(chosen, meters, strict=True):
            cost[day.year] += PRICES[dso]
        lost = sum((due - day).days for day, (due, _dso) in zip(chosen, meters, strict=True))
        yield cost, Counter(day.year for day in chosen), lost


def random_meters(random, number, years):
    meters = [
        (date(random.choice(years), random.randint(1, 12), random.randint(1, 28)), random.choice(list(PRICES)))
        for _ in range(number)
    ]
    return meters, [row for at, (due, dso) in enumerate(meters) for row in lone(f"M{at}", str(due), dso=dso)]


@pytest.mark.parametrize("seed", range(20))
def test_small_cases_have_the_least_excess_the_least_loss_and_the_lowest_limit(seed):
    random = Random(seed)
    meters, rows = random_meters(random, 6, range(2028, 2031))
    budget, capacity = random.choice([1500, 2000, 2500, 3000]), random.choice([None, 1, 2])
    found = levelled(*rows, budget=budget, capacity=capacity, reach=2, on="2026-01-01")
    ways = list(every_way(meters, 2))

    def excess(cost, count):
        """By limit and year, in euro. A revision too many counts as the dearest."""
        too_many = {("capacity", year): 1500 * (each - (capacity or each)) for year, each in count.items()}
        return +Counter({("budget", year): each - budget for year, each in cost.items()} | too_many)

    at_first = excess(*ways[0][:2])
    best = min((excess(cost, count).total(), lost) for cost, count, lost in ways if excess(cost, count) <= at_first)
    weights = {"budget": 1, "capacity": 1500}
    left = sum(weights[name] * each.amount for name, own in found.over.items() for each in own.values())
    before_spreading = sum((each.work.day - last_day(each.day.year)).days for each in found.moves)
    assert (left, before_spreading) == best
    assert found.lowest["budget"] == min(max(cost.values()) for cost, _count, _lost in ways)
    assert not capacity or found.lowest["capacity"] == min(max(count.values()) for _cost, count, _lost in ways)


def test_a_larger_case_meets_its_lowest_budget_near_the_optimum_whatever_the_order_of_rows(monkeypatch):
    random = Random(1)
    _meters, rows = random_meters(random, 90, [2029, 2030, 2031, 2031, 2033, 2033, 2033])
    budget = int(levelled(*rows).lowest["budget"])
    found = levelled(*rows, budget=budget)
    assert found.over == {"budget": {}}
    assert len({each.day for each in found.moves if WorkingDays().is_working(each.day)}) == len(found.moves)
    assert levelled(*random.sample(rows, len(rows)), budget=budget) == found
    monkeypatch.setattr(search, "_SMALL", 10_000)
    in_full = levelled(*rows, budget=budget)
    assert sum(each.days_lost for each in found.moves) <= 1.02 * sum(each.days_lost for each in in_full.moves)


def test_a_dso_is_told_only_of_work_at_its_own_stations_while_they_are_its_own():
    moved = 0
    for seed in range(150):
        random = Random(seed)
        as_of = random.choice(registers.DAYS)
        facts = recorded_by(registers.random_register(random), as_of)
        own = {each.code for each in facts.stations if each.on(as_of, "dso") == "NORTH"}
        prices = {"NORTH": PRICES["NORTH"]}
        found = level(Future(facts, as_of, 15), Limits(None, 1, "both", 2), prices, own, WorkingDays())
        told = [*found.before, *found.after, *(each.work for each in found.moves)]
        assert all(each.station in own and each.dso == "NORTH" for each in told), seed
        moved += len(found.moves)
    assert moved >= 5, "These registers hardly test levelling."
