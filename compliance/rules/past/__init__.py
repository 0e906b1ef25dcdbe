"""The past of each station by the same rules as `assess`: its lapses, its state on every day, and its years."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from compliance.rules.facts import Facts
from compliance.rules.past.lapses import Ending, Lapse, find_lapses, set_apart_unrecorded
from compliance.rules.past.parts import Parts
from compliance.rules.past.periods import Period, State, YearResult, find_periods, year_results
from compliance.rules.past.stretches import find_stretches

__all__ = ["Ending", "Lapse", "Past", "Period", "State", "YearResult", "pasts"]


@dataclass(frozen=True, slots=True)
class Past:
    """One station up to and including a day.

    `lapses` and `unrecorded` together hold every day on which `assess` finds an obligation overdue. The second are
    those from before the records begin. `years` runs back from that day's year, and earlier years have no records.
    """

    station: str
    lapses: list[Lapse]
    unrecorded: list[Lapse]
    periods: list[Period]
    years: list[YearResult]

    @property
    def records_from(self) -> date | None:
        """Return the day after the last one without records."""
        return max((each.until for each in self.periods if each.state == State.NO_RECORDS), default=None)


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
        lapses, unrecorded = set_apart_unrecorded(find_lapses(part, stretches, as_of), part, kept_from)
        periods = find_periods(stretches, lapses, unrecorded, kept_from)
        yield Past(code, lapses, unrecorded, periods, year_results(periods, lapses, part.failures, as_of))
