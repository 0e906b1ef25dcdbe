"""A levelling, run on the database for the viewer's stations, as rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import attrgetter

from accounts.helpdesk.queries import working_days
from common.faults import Refused
from common.memory import without_cycle_collection
from common.messages import say
from common.types import Values
from compliance.models import Control, Obligation
from compliance.models.signable import COUNTS
from compliance.planning.forecast.periods import Future, Parties
from compliance.planning.forecast.queries import viewers_fleet
from compliance.planning.forecast.work import Work
from compliance.planning.levelling.drafts import Tick
from compliance.planning.levelling.effort import one_at_a_time, remembered
from compliance.planning.levelling.proposal import BUDGET, CAPACITY, Limits, Proposal, charged, level, worth
from compliance.planning.levelling.schedules import Move, Plan
from compliance.planning.queries import PLAN_ROWS
from compliance.rules import Facts, ObligationKind
from compliance.rules.history import group
from compliance.rules.terms import BENCH_WORK
from core.ui.rows import Row, RowSource, same
from stations.models import Station
from stations.queries import AT_STATION

# These rows are calculated, not queried. The source only tells a list which names it can sort by.
MOVE_ROWS = RowSource(Station, same("date", "due", "kind", "serial", "days_lost", "value_lost", *AT_STATION))

_REVISING = (ObligationKind.METER_CONTROL, ObligationKind.STATION_CONTROL, ObligationKind.CORRECTIVE)
_OBLIGATION = "station__code", "kind", "serial", "meter", "due"
_NO_EURO = Decimal("0.00")


@dataclass(frozen=True)
class Levelling:
    """`years` has a row for each year, whose figures include what is `done` in it."""

    years: list[Row]
    moves: list[Row]
    lowest: dict[str, Decimal]
    has_assumed_prices: bool

    @property
    def days_lost(self) -> int:
        return sum(row["days_lost"] for row in self.moves)

    @property
    def value_lost(self) -> Decimal:
        return sum((row["value_lost"] for row in self.moves), _NO_EURO)


def levelling(day: date, asked: Values) -> Levelling:
    with one_at_a_time():
        return _levelling(day, asked)


def _levelling(day: date, asked: Values) -> Levelling:
    limits = Limits(asked[BUDGET], asked[CAPACITY], asked["payer"], asked["reach"])
    with without_cycle_collection():
        facts, stations, dsos = viewers_fleet(day, asked["dso"])
        if asked["dso"] and not dsos:
            raise Refused.because(say("DSO {code} is not known.", code=asked["dso"]), "dso")
        done = sorted(each for each in _done_this_year(facts, day) if each.dso in dsos)
        future = Future(facts, day, asked["years"])
        del facts  # The search needs the memory.
    prices = {code: row["revision"] for code, row in dsos.items()}
    plans = [Plan(row["station"], row["serial"] or "", row["date"]) for row in PLAN_ROWS.rows(kind__in=_REVISING)]
    given = limits, prices, frozenset(stations), working_days(), plans, done
    proposal = remembered((day, future.years, future.periods, given), lambda: level(future, *given))

    def figures(work: list[Work], when: str) -> dict[int, Row]:
        by_year = group((*done, *work), lambda each: each.day.year)
        return {
            year: {
                f"revisions_{when}": len(by_year[year]),
                f"cost_{when}": sum((charged(each, prices, limits.payer) for each in by_year[year]), _NO_EURO),
            }
            for year in future.years
        }

    before, after = figures(proposal.before, "before"), figures(proposal.after, "after")
    years = [
        {"year": year, "done": len(done) if year == day.year else 0}
        | before[year]
        | after[year]
        | _excess(proposal, year)
        for year in future.years
    ]
    moves = list(_move_rows(proposal, stations, dsos))
    return Levelling(years, moves, proposal.lowest, any("revision" in row["assumed"] for row in dsos.values()))


def _done_this_year(facts: Facts, day: date) -> Iterator[Work]:
    """Yield the bench work that the viewer sees, whatever its outcome, with the parties of the meter's station."""
    controls = Control.objects.filter(COUNTS, kind__in=list(BENCH_WORK), date__range=(date(day.year, 1, 1), day))
    stations, placements = {each.code: each for each in facts.stations}, group(facts.placements, attrgetter("serial"))
    for serial, on, keeper in set(controls.values_list("meter__serial", "date", "meter__keeper__code")):
        # A meter is off its line while at the bench, so the station is the last that it stood at. A spare has none.
        last = max((each for each in placements[serial] if each.start <= on), key=attrgetter("start"), default=None)
        parties = [stations[last.station].on(on, name) for name in Parties._fields] if last else [keeper, "", ""]
        yield Work(on, last.station if last else "", ObligationKind.METER_CONTROL, serial, on, *parties)


def _excess(proposal: Proposal, year: int) -> Row:
    budget, capacity = (proposal.over.get(name, {}).get(year) for name in (BUDGET, CAPACITY))
    return {
        "over_budget": budget.amount if budget else None,
        "over_capacity": int(capacity.amount) if capacity else None,
        "cause": str(either.cause) if (either := budget or capacity) else None,
    }


def _move_rows(proposal: Proposal, stations: dict[str, Row], dsos: dict[str, Row]) -> Iterator[Row]:
    controls = Obligation.objects.filter(kind__in=_REVISING) if proposal.moves else Obligation.objects.none()
    present = {(at, kind, serial): (meter, due) for at, kind, serial, meter, due in controls.values_list(*_OBLIGATION)}
    first_at = {each.station: each for each in reversed(proposal.after)}

    def to_plan(move: Move) -> Row:
        """Return the meter's id if it stands there today, and the present obligation that the move would meet."""
        at, serial, kind = move.work.station, move.work.serial, ObligationKind.METER_CONTROL
        meter, due = present.get((at, kind, serial), (None, None))
        if first_at[at].serial == serial and (of_station := present.get((at, move.work.kind, ""))):
            kind, due = ObligationKind.STATION_CONTROL, of_station[1]
        if meter and due and move.turn == (serial, 0):
            return {"meter_id": meter, "plan_kind": str(kind), "tick": Tick(meter, move.day, due)}
        return {"meter_id": meter, "plan_kind": None, "tick": None}

    for move in proposal.moves:
        yield {
            "date": move.day,
            "year": move.day.year,
            "due": move.work.due,
            "station": move.work.station,
            "name": stations[move.work.station]["name"],
            "station__search_text": stations[move.work.station]["search_text"],
            "dso": move.work.dso,
            "dso_name": dsos[move.work.dso]["name"],
            "kind": str(move.work.kind),
            "serial": move.work.serial,
            "days_lost": move.days_lost,
            "value_lost": worth(move.days_lost, dsos[move.work.dso]["revision"]),
            **to_plan(move),
        }
