"""Makes the solver's tasks and sites from a register file."""

from collections.abc import Sequence
from datetime import date

from common.faults import Fault
from common.messages import say
from common.types import Values
from compliance.planning.solver.problem import Place, Rules, Site, Task
from compliance.rules import Agreement, Facts, ObligationKind, Status, assess
from compliance.rules.results import FindingCode
from formats.tables.month_sets import months_in


def site_of(station: Values) -> Site:
    north, east = station["latitude"], station["longitude"]
    place = None if north is None or east is None else Place(float(north), float(east))
    return Site(place, station["region"] or "", station["closed_on"])


def series_checks_due(
    facts: Facts, as_of: date, last: date, rules: Rules, stations: Sequence[Values]
) -> tuple[list[Task], list[Fault]]:
    """Return the series checks that fall due by `last`, and a warning for each one whose due date is not known."""
    months = {each["station"]: months_in(each["check_months"] or "") for each in stations}
    dsos = {station.code: station.on(as_of, "dso") for station in facts.stations}
    tasks, warnings = [], []
    for each in assess(facts, as_of):
        code = each.station
        interval = facts.agreements.get(dsos[code], Agreement()).series_interval
        tasks += [
            Task(code, code, own.due, rules.check_minutes, months[code], interval=interval)
            for own in each.obligations
            if own.kind == ObligationKind.SERIES_CHECK and own.due <= last
        ]
        if each.status != Status.EXEMPT and any(x.code == FindingCode.UNKNOWN_SERIES_START for x in each.findings):
            message = say("Station {code} is not planned, because its series check has no due date yet.", code=code)
            warnings.append(Fault(message, level="warning"))
    return tasks, warnings
