"""When each step is due (5.4.1 and chapter 7 of both editions). The figures are working days."""

from datetime import date, datetime, timedelta

from common.dates import day_of
from common.working_days import WorkingDays, met_until
from market.allocation.steps.machine import Step

# Counted from the end of the month.
KCF = 5
INFEED = 10
FIRST_ALLOCATION_MIA21 = 14
FIRST_ALLOCATION_MIG6 = 25
CLOSED_MIA21 = 90

# Counted from the month's 20th.
PROVISIONAL_INFEED = 5

# From the moment that the step began.
REACTION_MIA21 = {
    Step.ALLOCATION: 3,
    Step.ICF_DAI: 1,
    Step.FEEDBACK: 2,
    Step.GRF: 4,
    Step.CONFIRM_ACCEPT: 2,
    Step.ACCEPTED: 2,
    Step.CONFIRM_CLOSE: 4,
}
FEEDBACK_BEFORE_GRF = 1
REACTION_MIG6 = {Step.ALLOCATION: 25, Step.ICF_DAI: 1, Step.DECISION: 2, Step.NOTIFICATION: 2}


def after_month(days: WorkingDays, month: date, count: int) -> datetime:
    return met_until(days.from_month(month.year, month.month, count))


def due_mia21(days: WorkingDays, month: date, step: Step, since: datetime, grf: int) -> datetime:
    """Return when a step is due. One that begins before M+90 must end by then."""
    if step is Step.KCF:
        return after_month(days, month, KCF)
    due = days.answer_by(since, FEEDBACK_BEFORE_GRF if step is Step.FEEDBACK and not grf else REACTION_MIA21[step])
    if step is Step.ALLOCATION and not grf:
        due = max(due, after_month(days, month, FIRST_ALLOCATION_MIA21))
    due, limit = _not_before_infeed(days, month, step, due), after_month(days, month, CLOSED_MIA21)
    return min(due, limit) if since < limit else due


def due_mig6(days: WorkingDays, month: date, step: Step, since: datetime, icfdai: int) -> datetime:
    if step is Step.ALLOCATION and not icfdai:
        return after_month(days, month, FIRST_ALLOCATION_MIG6)
    return _not_before_infeed(days, month, step, days.answer_by(since, REACTION_MIG6[step]))


def last_day(due: datetime) -> date:
    """Return the last day to do the work. Every deadline falls at 08:00, so that is the day before."""
    return day_of(due) - timedelta(1)


def _not_before_infeed(days: WorkingDays, month: date, step: Step, due: datetime) -> datetime:
    return max(due, after_month(days, month, INFEED)) if step is Step.ICF_DAI else due
