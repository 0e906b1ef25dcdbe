"""What is amiss with the day or the person that a staged plan gets."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from accounts.helpdesk.queries import working_days
from common.messages import Message, say
from common.working_days import SATURDAY, WorkingDays, legal_holidays
from compliance.planning.crew.queries import crew_between
from compliance.planning.day_load import day_load, hours, place_at
from compliance.planning.figures import minutes_for, planning_rules
from compliance.planning.models import Plan
from compliance.planning.progress import still_to_do
from compliance.planning.services.index import PlanIndex, Work
from compliance.planning.solver.problem import Person
from compliance.rules import ObligationKind
from core.audit.models import Action
from core.writing import Batch
from formats.tables.month_sets import months_in


def all_warnings(batch: Batch) -> list[Message]:
    return list(dict.fromkeys(message for own in warnings_for(batch).values() for message in own))


def warnings_for(batch: Batch) -> defaultdict[int, list[Message]]:
    """Say what is amiss with each staged plan that gets a day or a person, by the `id()` of its instance."""
    staged = [edit for edit in batch.edits if isinstance(edit.instance, Plan)]
    placed = [each.instance for each in staged if each.new.keys() & {"date", "person"}]
    plans = [each for each in placed if isinstance(each, Plan)]
    found = defaultdict[int, list[Message]](list)
    if not plans:
        return found
    first, last = min(each.date for each in plans), max(each.date for each in plans)
    crew, days = crew_between(first, last), working_days()
    replaced = {each.instance.pk for each in staged if each.action == Action.DELETE} | {each.pk for each in plans}
    stored = Plan.objects.filter(still_to_do(), date__range=(first, last), person__in={x.person_id for x in plans})
    overfull = _overfull([*plans, *(x for x in stored.select_related("station") if x.pk not in replaced)], crew)
    for plan in plans:
        found[id(plan)] += _of_the_work(batch, plan)
        if not days.is_working(plan.date):
            found[id(plan)].append(_why_closed(plan.date, days))
        if plan.person_id in crew and plan.date in crew[plan.person_id].away:
            found[id(plan)].append(say("{person} is away on {date}.", person=plan.person.name, date=plan.date))
        if minutes := overfull.get((plan.person_id, plan.date)):
            found[id(plan)].append(
                say(
                    "{person} has {hours} hours of work and travel on {date}. A day has {limit}.",
                    person=plan.person.name,
                    hours=hours(minutes),
                    date=plan.date,
                    limit=hours(planning_rules().day_minutes),
                )
            )
    return found


def _why_closed(day: date, days: WorkingDays) -> Message:
    if day in days.closing_days:
        return say("{date} is a closing day.", date=day)
    if day in legal_holidays(day.year):
        return say("{date} is a public holiday.", date=day)
    if day.weekday() == SATURDAY:
        return say("{date} is a Saturday.", date=day)
    return say("{date} is a Sunday.", date=day)


def is_out_of_season(kind: str, day: date, check_months: str) -> bool:
    return kind == ObligationKind.SERIES_CHECK and day.month not in (months_in(check_months) or {day.month})


def _of_the_work(batch: Batch, plan: Plan) -> Iterator[Message]:
    index = PlanIndex.of(batch)
    own = index.check_of(plan)
    assert own
    if plan.date > own.due:
        yield say("This is planned after its due date, {due}. Work that is not done by then is overdue.", due=own.due)
    following = next(iter(index.checks(Work.of(plan))[own.ahead + 1 :]), None)
    if following and following.plan:
        if (day := following.plan["date"]) > following.due:
            yield say(
                "The check after this one then falls due on {due}, but is planned on {date}.",
                due=following.due,
                date=day,
            )
        elif following.is_too_early(day):
            yield say("The check after this one is planned on {date}, which is then too early for it.", date=day)
    if is_out_of_season(plan.kind, plan.date, plan.station.check_months):
        yield say("{date} is outside the check months of station {code}.", date=plan.date, code=plan.station.code)


def _overfull(plans: Sequence[Plan], crew: Mapping[int, Person]) -> dict[tuple[int, date], int]:
    """Return the minutes of the days that are too long, by person and date."""
    rules, by_day, found = planning_rules(), defaultdict(list), {}
    for plan in plans:
        by_day[plan.person_id, plan.date].append(plan)
    for (person, day), own in by_day.items():
        stops = {each.station_id: place_at(each.station.latitude, each.station.longitude) for each in own}
        work = sum(minutes_for(each.kind, rules) for each in own)
        load = day_load(crew[person].base if person in crew else None, list(stops.values()), work, rules)
        if load.overfull:
            found[person, day] = load.minutes
    return found
