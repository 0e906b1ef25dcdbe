"""How large a problem may be."""

from datetime import date

from common.dates import add_years
from common.faults import Refused
from common.messages import say
from compliance.planning.solver.problem import Problem

MOST_YEARS = 3
MOST_TASKS = 10_000
MOST_PEOPLE = 200
MOST_STOPS = 8


def check_period(first: date, last: date) -> None:
    if last < first:
        raise Refused.because(say("The period cannot end before it starts."))
    if last > add_years(first, MOST_YEARS):
        raise Refused.because(say("At most {limit} years can be planned at once.", limit=MOST_YEARS))


def check_size(problem: Problem) -> None:
    check_period(problem.first, problem.last)
    if (count := len(problem.tasks)) > MOST_TASKS:
        message = say(
            "This period has {count} checks and tests, and a plan can have {limit}. Choose a shorter period.",
            count=count,
            limit=MOST_TASKS,
        )
        raise Refused.because(message)
    if (count := len(problem.people)) > MOST_PEOPLE:
        message = say("There are {count} technicians, and a plan can have {limit}.", count=count, limit=MOST_PEOPLE)
        raise Refused.because(message)
