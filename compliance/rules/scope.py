"""Chooses the volume that decides whether a station is in scope: an entered one, or the sum of its hourly data."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from compliance.rules.contract import SCOPE_VOLUME
from compliance.rules.facts import Measured, deciding_volume


class Origin(StrEnum):
    ENTERED = "entered"
    COMPLETE_YEAR = "complete_year"
    PARTIAL_YEAR = "partial_year"


class ScopeBasis(NamedTuple):
    """The year and volume that decide the scope. A partial year has no `volume`: it only passed the threshold."""

    year: int
    origin: Origin
    volume: Decimal | None = None

    @property
    def exempts(self) -> bool:
        return self.volume is not None and self.volume <= SCOPE_VOLUME


def scope_basis(entered: Mapping[int, int], measured: Mapping[int, Measured], as_of: date) -> ScopeBasis | None:
    """Return what decides the scope on a day, or None if no volume is known.

    That is the latest finished year with a usable volume, unless the running year has passed the threshold and that one
    had not.
    """
    latest = _latest_finished(entered, measured, as_of)
    running = measured.get(as_of.year)
    if running and running.passed_on and running.passed_on <= as_of and (latest is None or latest.exempts):
        return ScopeBasis(as_of.year, Origin.PARTIAL_YEAR)
    return latest


def is_exempt(entered: Mapping[int, int], measured: Mapping[int, Measured], as_of: date) -> bool:
    return (deciding := scope_basis(entered, measured, as_of)) is not None and deciding.exempts


def turning_days(entered: Mapping[int, int], measured: Mapping[int, Measured]) -> set[date]:
    """Return the days on which `scope_basis` can change."""
    new_years = {date(year + 1, 1, 1) for year in (*entered, *measured)}
    return new_years | {each.passed_on for each in measured.values() if each.passed_on}


def _latest_finished(entered: Mapping[int, int], measured: Mapping[int, Measured], as_of: date) -> ScopeBasis | None:
    telling = (year for year, data in measured.items() if year < as_of.year and (data.complete or data.passed_on))
    year, typed = max(telling, default=None), deciding_volume(entered, as_of)
    if typed and (year is None or typed[0] >= year):
        return ScopeBasis(typed[0], Origin.ENTERED, Decimal(typed[1]))
    if year is None:
        return None
    if measured[year].complete:
        return ScopeBasis(year, Origin.COMPLETE_YEAR, measured[year].volume)
    return ScopeBasis(year, Origin.PARTIAL_YEAR)
