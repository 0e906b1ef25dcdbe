"""Plans for much of what is pressing, and unit costs for two of the three DSOs."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from itertools import chain, count

from accounts.helpdesk.queries import working_days
from accounts.models import User
from common.types import Values
from compliance.planning.crew.queries import crew_between
from compliance.planning.day_load import day_load, place_at
from compliance.planning.figures import planning_rules
from compliance.planning.forecast.costs import ASSUMED
from compliance.planning.services.by_hand import stage_list
from compliance.planning.services.costs import save_unit_costs
from compliance.planning.solver.problem import Place
from compliance.planning.solver.travel import road_km
from compliance.queries import DUE_ROWS
from compliance.rules import ObligationKind
from core.parties.models import Party
from core.scope import acting_as
from core.ui.rows import Row
from core.writing import Batch, commit

_UNIT_COSTS = {"POLDER": (7200, 280, 560), "HEIDE": (7900, 320, 610)}
_NOTES = ("", "Ask dispatching for a steady flow.", "", "", "Key at the gatehouse.")
_DUE = DUE_ROWS.plus(latitude="station__latitude", longitude="station__longitude")


class _Diary:
    """Gives a series check to the nearest technician, on a day that they are out already if it fits there."""

    def __init__(self, today: date, users: Mapping[str, User]) -> None:
        crew = crew_between(today, today + timedelta(365))
        self._crew = {email: crew[user.pk] for email, user in users.items() if user.pk in crew}
        self._stops = defaultdict[tuple[str, date], list[Place | None]](list)
        self._rules, self.days = planning_rules(), working_days()

    def book(self, row: Row, wanted: date) -> Values:
        place = place_at(row["latitude"], row["longitude"])
        email = min(self._crew, key=lambda each: road_km(self._crew[each].base, place, self._rules) if place else 0)
        out = (day for who, day in list(self._stops) if who == email and wanted - timedelta(21) <= day <= row["due"])
        free = (self.days.after(wanted - timedelta(1), number) for number in count(1))
        day = next(each for each in chain(out, free) if self._fits(email, each, place))
        self._stops[email, day].append(place)
        return {"assignee": email, "date": day}

    def _fits(self, email: str, day: date, place: Place | None) -> bool:
        person, stops = self._crew[email], [*self._stops.get((email, day), ()), place]
        load = day_load(person.base, stops, len(stops) * self._rules.check_minutes, self._rules)
        return day not in person.away and (len(stops) == 1 or not load.overfull)


def install(today: date, users: Mapping[str, User]) -> None:
    with acting_as(users["engineer@tso.example"].viewer()):
        diary = _Diary(today, users)
    listed = defaultdict[str, dict[str, Values]](dict)
    for index, row in enumerate(_DUE.rows(due__lte=today + timedelta(150))):
        if index % 3 == 2:
            continue
        day = max(row["due"] - timedelta(14), today + timedelta(3 + index % 12))
        values = row | {"note": _NOTES[index % len(_NOTES)], "pinned": index % 7 == 3}
        if row["kind"] == ObligationKind.SERIES_CHECK:
            listed["tso"][str(index)] = values | diary.book(row, day)
        else:
            listed[row["dso"].lower()][str(index)] = values | {"date": diary.days.after(day - timedelta(1), 1)}
    for party, own in listed.items():
        with acting_as(users[f"engineer@{party}.example"].viewer()):
            commit(stage_list, own)

    with acting_as(admin := users["admin@tso.example"].viewer()):
        batch = Batch(admin)
        for code, amounts in _UNIT_COSTS.items():
            save_unit_costs(batch, Party.objects.get(code=code), dict(zip(ASSUMED, map(Decimal, amounts), strict=True)))
        batch.commit()
