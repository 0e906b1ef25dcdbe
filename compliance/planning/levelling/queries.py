"""A levelling, run on the database for the viewer's stations, as rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import attrgetter

from common.memory import without_cycle_collection
from common.types import Values
from compliance.models import Control, Obligation
from compliance.models.signable import COUNTS
from compliance.planning.forecast.periods import Future, Parties
from compliance.planning.forecast.queries import viewers_fleet
from compliance.planning.forecast.work import Work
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
_OBLIGATION = "station__code", "kind", "serial", "meter"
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
    limits = Limits(asked[BUDGET], asked[CAPACITY], asked["payer"], asked["reach"])
    with without_cycle_collection():
        facts, stations, dsos = viewers_fleet(day, asked["dso"])
        done = [each for each in _done_this_year(facts, day) if each.dso in dsos]
        future = Future(facts, day, asked["years"])
        del facts  # The search needs the memory.
    prices = {code: row["revision"] for code, row in dsos.items()}
    plans = [Plan(row["station"], row["serial"] or "", row["date"]) for row in PLAN_ROWS.rows(kind__in=_REVISING)]
    proposal = level(future, limits, prices, stations, plans, done)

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
    present = {(at, kind, serial): meter for at, kind, serial, meter in controls.values_list(*_OBLIGATION)}
    first_at = {each.station: each for each in reversed(proposal.after)}

    def plan_kind(move: Move) -> str | None:
        """Return the present obligation that a move would meet, if there is one."""
        at, serial = move.work.station, move.work.serial
        if move.turn != (serial, 0) or (at, ObligationKind.METER_CONTROL, serial) not in present:
            return None
        is_the_stations = first_at[at].serial == serial and (at, move.work.kind, "") in present
        return str(ObligationKind.STATION_CONTROL if is_the_stations else ObligationKind.METER_CONTROL)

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
            "meter_id": present.get((move.work.station, ObligationKind.METER_CONTROL, move.work.serial)),
            "days_lost": move.days_lost,
            "value_lost": worth(move.days_lost, dsos[move.work.dso]["revision"]),
            "plan_kind": plan_kind(move),
        }
