"""The load profiles of MIA 2.1, and their KCF."""

from dataclasses import dataclass
from datetime import date

from common.gas_time import last_of_month, months_between
from core.ui.rows import Row, RowSource, same
from formats.mia.messages.records import SYNTHETIC_PROFILES
from market.allocation.models import ProfileMonth
from market.allocation.packing import unpack
from market.calculations.factors import kcf
from metering.spans import Span


@dataclass(frozen=True, slots=True)
class Profile:
    """A profile's value for each hour, with `PROFILE_SCALE` for the whole year. It is None where none is loaded."""

    standard: list[int | None]
    real: list[int | None]

    @property
    def kcfs(self) -> list[int | None]:
        pairs = zip(self.real, self.standard, strict=True)
        return [None if real is None or standard is None else kcf(real, standard) for real, standard in pairs]


def profiles(first: date, last: date) -> dict[str, Profile]:
    """Return each SLP's values for these gas days, in one query."""
    months = months_between(first, last)
    rows = ProfileMonth.objects.filter(month__in=months).values_list("slp", "month", "packed")
    stored = {(slp, month): unpack(packed) for slp, month, packed in rows}
    whole = Span(months[0], last_of_month(last))
    start = int(whole.day_starts[first.day - 1])
    hours = slice(start, start + Span(first, last).size)

    def joined(slp: str, part: int) -> list[int | None]:
        each = (stored[slp, month][part] if (slp, month) in stored else [None] * hours_in(month) for month in months)
        return [value for values in each for value in values][hours]

    return {slp: Profile(joined(slp, 0), joined(slp, 1)) for slp in SYNTHETIC_PROFILES}


def hours_in(month: date) -> int:
    return Span(month, last_of_month(month)).size


def _add_hours(rows: list[Row]) -> None:
    for row in rows:
        row["hours"] = hours_in(row["month"])


PROFILE_MONTHS = RowSource(
    ProfileMonth, same("id", "month", "slp", "standard_hours", "real_hours"), ("-month", "slp"), _add_hours
)
