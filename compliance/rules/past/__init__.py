"""The past of each station by the same rules as `assess`: its lapses, its state on every day, and its years."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from compliance.rules.facts import Facts
from compliance.rules.past.lapses import Ending, Lapse, find_lapses
from compliance.rules.past.parts import Parts
from compliance.rules.past.periods import (
    Period,
    State,
    YearResult,
    counted_from,
    find_periods,
    records_from,
    year_results,
)
from compliance.rules.past.stretches import find_stretches
from compliance.rules.past.unrecorded import set_apart_unrecorded

__all__ = ["Ending", "Lapse", "Past", "Period", "State", "YearResult", "pasts"]


@dataclass(frozen=True, slots=True)
class Past:
    """One station up to and including a day.

    `lapses` and `unrecorded` together hold every day on which `assess` finds an obligation overdue. The second are
    those from before the records begin. `years` runs back from that day's year, and earlier years have no records.
    The history is known from `records_from`, or for all time.
    """

    station: str
    lapses: list[Lapse]
    unrecorded: list[Lapse]
    periods: list[Period]
    years: list[YearResult]
    records_from: date | None


def pasts(
    facts: Facts, as_of: date, only: Collection[str] | None = None, entered: Mapping[str, date] | None = None
) -> Iterator[Past]:
    """Yield the past of every station, or of `only` those codes, ordered by code.

    `entered` has the day on which a station entered the register, if that was before `as_of`. Its records begin no
    later than that.
    """
    parts = Parts(facts, as_of)
    for code in sorted(parts.stations if only is None else only):
        part, kept_from = parts.of(code), min((entered or {}).get(code, as_of), as_of)
        stretches = find_stretches(part, as_of)
        lapses, unrecorded = set_apart_unrecorded(find_lapses(part, stretches, as_of), part, stretches, kept_from)
        periods = find_periods(stretches, lapses, unrecorded, counted_from(part.station, stretches, kept_from))
        years = year_results(periods, lapses, part.failures, as_of)
        yield Past(code, lapses, unrecorded, periods, years, records_from(periods, stretches))
