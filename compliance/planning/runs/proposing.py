"""Puts a run's question to the solver, and words the answer as a proposal. It writes nothing."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping
from datetime import date
from typing import Any, cast

from accounts.helpdesk.queries import working_days
from common.dates import today
from common.faults import Refused
from common.messages import say
from compliance.planning.columns import State
from compliance.planning.crew.queries import crew_between
from compliance.planning.figures import minutes_for, planning_rules
from compliance.planning.models import Run, RunStatus
from compliance.planning.runs.choosing import Choice
from compliance.planning.runs.proposal import Proposal, is_unchanged
from compliance.planning.runs.work import Outlook, Subject, read_outlook
from compliance.planning.solver import solve
from compliance.planning.solver.from_register import site_of
from compliance.planning.solver.problem import Fixed, Person, Problem, Solution, Task
from core.database import snapshot
from core.ui.rows import Row

NO_TECHNICIANS = say("There is no technician to give the work to. Add one first.")


def propose(run: Run, progress: Callable[[int], None]) -> tuple[Proposal, dict[str, Any]]:
    """Return the run's proposal and its totals, as the current viewer. Raises `Refused`."""
    with snapshot():
        outlook, declined = read_outlook(), _declined_before()
        crew = crew_of(run.people, run.first, run.last)
    if not crew:
        raise Refused.because(NO_TECHNICIANS)
    held: set[int] = set()
    unplaced: list[Row] = []
    while True:
        choice = Choice(run, today(), planning_rules(), held, declined).take_from(outlook)
        fixed = _fixed_plans(choice, outlook, crew)
        solution = solve(_problem(choice, outlook, crew, fixed), progress)
        proposal = _as_proposal(solution, choice, outlook, fixed)
        # A draft that gets no new day keeps its old one. If that day was given away, plan again around it.
        if not (in_the_way := _in_the_way(choice, proposal)):
            break
        held |= in_the_way
        unplaced += [row for row in proposal.unplaced if row["plan"] in in_the_way]
    proposal.unplaced.extend(unplaced)
    proposal.unplaced.sort(key=lambda row: (row["due"], row["station"]))
    return proposal, _totals(proposal, solution, choice, outlook)


def crew_of(people: Collection[int], first: date, last: date) -> dict[int, Person]:
    return {pk: person for pk, person in crew_between(first, last).items() if not people or pk in people}


def _declined_before() -> dict[int, set[date]]:
    """Return the declined days that earlier runs moved plans away from. A plan itself forgets them."""
    days = defaultdict(set)
    for stored in Run.objects.filter(status=RunStatus.STORED).values_list("proposal", flat=True).iterator(1):
        for row in (row for row in stored["work"] if row["was_declined"]):
            days[row["plan"]].add(date.fromisoformat(row["was_date"]))
    return days


def _fixed_plans(choice: Choice, outlook: Outlook, crew: Mapping[int, Person]) -> list[Row]:
    loose, run = {plan["id"] for plan in choice.loose.values()}, choice.run
    staying = (plan for plan in outlook.plans if plan["id"] not in loose and plan["state"] != State.DECLINED)
    return [plan for plan in staying if plan["person"] in crew and run.first <= plan["date"] <= run.last]


def _problem(choice: Choice, outlook: Outlook, crew: Mapping[int, Person], fixed: list[Row]) -> Problem:
    minutes: Counter[tuple[str, date, str]] = Counter()
    for plan in fixed:
        minutes[plan["station"], plan["date"], str(plan["person"])] += minutes_for(plan["kind"], choice.rules)
    codes = {task.station for task in choice.tasks} | {plan["station"] for plan in fixed}
    return Problem(
        choice.tasks,
        {code: site_of(outlook.stations[code]) for code in sorted(codes)},
        {str(pk): person for pk, person in crew.items()},
        max(choice.run.first, choice.today),
        choice.run.last,
        [Fixed(*visit, length) for visit, length in sorted(minutes.items())],
        working_days(),
        choice.rules,
    )


def _as_proposal(solution: Solution, choice: Choice, outlook: Outlook, fixed: list[Row]) -> Proposal:
    own_due = {(subject, time.ahead): time.due for subject, times in outlook.work.items() for time in times}
    given = {(task.key, task.ahead) for task in choice.tasks}

    def about(subject: Subject, ahead: int, due: date, plan: Row | None) -> Row:
        was = plan or dict.fromkeys(("id", "version", "date", "person", "state"))
        row = subject._asdict() | {"name": outlook.stations[subject.station]["name"], "ahead": ahead, "due": due}
        row |= {"plan": was["id"], "version": was["version"], "was_date": was["date"], "was_person": was["person"]}
        return row | {"was_declined": was["state"] == State.DECLINED}

    def of_task(task: Task) -> Row:
        key = cast(Subject, task.key), task.ahead
        return about(*key, own_due[key] if key in given else task.due, choice.loose.get(key))

    on_day = defaultdict(list)
    for plan in fixed:
        on_day[plan["date"], plan["person"]].append(plan["id"])
    proposal = Proposal([], [], [of_task(task) | {"cause": cause} for task, cause in solution.unplaced])
    for subject, time, cause in choice.stuck:
        proposal.unplaced.append(about(subject, time.ahead, time.due, time.plan) | {"cause": cause})
    for trip in solution.trips:
        day = {"date": trip.date, "person": int(trip.person)}
        for number, stop in enumerate(trip.stops, 1):
            proposal.work.extend(of_task(task) | day | {"stop": number} for task in stop.tasks)
        stations = [outlook.stations[stop.station] for stop in trip.stops]
        proposal.trips.append(
            day
            | {"stations": [each["code"] for each in stations], "names": [each["name"] for each in stations]}
            | {"km": round(trip.km, 1), "minutes": round(trip.minutes), "fixed": on_day[trip.date, int(trip.person)]}
            | {"visits": sum(bool(stop.tasks) for stop in trip.stops)}
        )
    return proposal


def _in_the_way(choice: Choice, proposal: Proposal) -> set[int]:
    moved = {row["plan"] for row in proposal.work}
    days = {(trip["date"], trip["person"]) for trip in proposal.trips}
    staying = (plan for plan in choice.loose.values() if plan["id"] not in moved and plan["state"] != State.DECLINED)
    return {plan["id"] for plan in staying if (plan["date"], plan["person"]) in days}


def _totals(proposal: Proposal, solution: Solution, choice: Choice, outlook: Outlook) -> dict[str, Any]:
    work = proposal.work
    visited = sorted({row["station"] for row in work})
    return {
        "km": round(solution.km),
        "least_km": None if solution.bound is None else int(solution.bound),
        "days": len(proposal.trips),
        "visits": sum(trip["visits"] for trip in proposal.trips),
        "work": len(work),
        "moved": sum(bool(row["plan"]) and not is_unchanged(row) for row in work),
        "late": sum(row["date"] > row["due"] for row in work),
        "unplaced": len(proposal.unplaced),
        "no_coordinates": [code for code in visited if not site_of(outlook.stations[code]).place],
        **choice.left,
    }
