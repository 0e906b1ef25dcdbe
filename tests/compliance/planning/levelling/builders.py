from decimal import Decimal

from common.working_days import WorkingDays
from compliance.planning.forecast.periods import Future
from compliance.planning.levelling.proposal import Limits, level
from tests.compliance.rules.builders import day, placed, register, station

PRICES = {"NORTH": Decimal(1000), "SOUTH": Decimal(1500)}


def lone(serial, due, **fields):
    """A station of its own, named as its meter, which is due on that day."""
    return station(serial, **fields), placed(serial, f"{int(due[:4]) - 15}{due[4:]}", at=serial)


def levelled(*rows, budget=None, capacity=None, payer="both", reach=5, years=10, on="2026-07-01", closed=(), **given):
    facts = register(*rows)
    future, codes = Future(facts, day(on), years), {each.code for each in facts.stations}
    calendar = WorkingDays(frozenset(map(day, closed)))
    return level(future, Limits(budget, capacity, payer, reach), PRICES, codes, calendar, **given)
