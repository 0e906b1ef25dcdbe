"""Dates at every step of agreeing. The engineers of the TSO and of POLDER both have some to answer."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from accounts.helpdesk.queries import working_days
from accounts.models import User
from compliance.planning.agreeing import batches, services
from compliance.planning.agreeing.columns import ACCEPT, DECLINE, OFFER
from compliance.planning.agreeing.queries import VISIT_ROWS, as_visits, plans_by_id
from compliance.planning.columns import State
from core.parties.columns import DSO, TSO
from core.scope import acting_as
from core.ui.questions import EVERYTHING, confirming
from core.ui.rows import Row
from core.writing import commit

_PEOPLE = {"POLDER": "Wout Maes", "HEIDE": "Lies Hermans", "COLLINES": "Marc Lejeune"}


def install(today: date, users: Mapping[str, User]) -> None:
    def act(party: str, step: services.Step, visits: list[Row]) -> None:
        with acting_as(users[f"engineer@{party.lower()}.example"].viewer()), confirming(EVERYTHING):
            plans = plans_by_id(pk for visit in visits for pk in visit["ids"])
            items = {str(x["id"]): ([plans[pk] for pk in x["ids"]], x.get("values", {})) for x in visits}
            commit(batches.for_many, step, items)

    def answer(visit: Row, name: str, **values: Any) -> Row:
        return visit | {"values": {"answer": name, **values}}

    # The last weeks stay drafts, so that there is something to propose.
    drafts = as_visits(VISIT_ROWS.rows(state=State.DRAFT, date__range=(today, today + timedelta(110))))
    of_tso = [visit for visit in drafts if visit["planner"] == TSO]
    act("TSO", services.propose_plan, of_tso)
    for dso, person in _PEOPLE.items():
        own = [visit for visit in of_tso if visit["dso"] == dso]
        answers = [answer(visit, ACCEPT, counterpart=person) for visit in own[:2]]
        if dso == "HEIDE" and len(own) > 2:
            answers.append(answer(own[2], DECLINE, reason="The outlet main is shut that week, so there is no flow."))
        if dso == "COLLINES" and len(own) > 2:
            day, why = working_days().after(own[2]["date"], 2), "Our technician is on a course that day."
            answers.append(answer(own[2], OFFER, offered_date=day, reason=why, counterpart=person))
        act(dso, services.answer_plan, answers)

    # A DSO can be the planner too.
    for visit in [each for each in drafts if each["planner"] == DSO][:1]:
        act(visit["dso"], services.propose_plan, [visit])
