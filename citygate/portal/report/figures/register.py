"""Reads the register once for the figures that are worked out from its facts."""

from functools import cached_property

from django.db.models import Q

from citygate.portal.report.figures.failures import Examined, MeterYear, meter_years
from citygate.portal.report.figures.unrecorded import without_unknown_dues
from citygate.portal.report.figures.work import YearPlan, year_plan
from citygate.portal.report.period import Period
from common.dates import today
from compliance.models import Control
from compliance.models.signable import COUNTS
from compliance.planning.forecast.queries import viewers_fleet
from compliance.rules import ControlKind, Outcome
from compliance.rules.doubt import replay
from compliance.rules.history import History
from compliance.rules.scope import is_exempt
from core.database import filter_in
from stations.models import Meter

# A revision that passed says how the meter left the bench. Only a curve as found says how it arrived.
_TELLS_HOW_IT_MEASURED = ~Q(kind=ControlKind.INITIAL_VERIFICATION) & (
    Q(outcome=Outcome.FAIL) | ~Q(as_found="") | (Q(outcome=Outcome.PASS) & ~Q(kind=ControlKind.REVISION))
)


class Register:
    """The stations that the viewer has today, as they were in a period. With a `dso`, only its part counts.

    `stations` and `dsos` are rows by code. A DSO's row has its unit costs.
    """

    def __init__(self, period: Period, dso: str) -> None:
        self.period = period
        self.facts, self.stations, self.dsos = viewers_fleet(today(), dso)
        self.history = History(self.facts, period.day)
        self.doubt = replay(self.history)

    @cached_property
    def plan(self) -> YearPlan:
        plan = year_plan(self.facts, self.history, self.doubt, set(self.stations), set(self.dsos))
        return without_unknown_dues(plan, self.facts, self.period.day)

    @cached_property
    def tested(self) -> list[MeterYear]:
        history, since, day = self.history, self.period.tests_from, today()
        stations = {code for code in self.stations if history.stations[code].on(day, "dso") in self.dsos}
        serials = {each.serial for code in stations for each in history.placements_at[code]}
        # A meter that has gone to another DSO is out of scope, but its placement here shows its make too.
        makes = dict(filter_in(Meter._base_manager.values_list("serial", "make"), "serial", serials))
        controls = Control.objects.filter(COUNTS, _TELLS_HOW_IT_MEASURED, date__range=(since, self.period.day))
        examined = [
            Examined(serial, on, outcome == Outcome.FAIL or case is not None)
            for serial, on, outcome, case in controls.values_list("meter__serial", "date", "outcome", "case")
        ]
        return meter_years(history, self.doubt, examined, makes, stations, since)

    @property
    def in_doubt(self) -> int:
        """The number of stations in scope that had a meter in doubt on the period's last day."""
        history, day = self.history, self.period.day
        codes = {x.station for serial in self.doubt.open for x in history.placements_of[serial] if x.stands_on(day)}
        return sum(
            station.on(day, "dso") in self.dsos
            and not (station.closed_on and station.closed_on <= day)
            and not is_exempt(station.volumes, station.measured, day)
            for station in (history.stations[code] for code in codes if code in self.stations)
        )
