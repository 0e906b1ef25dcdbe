"""The input of the rules. Stations are known by code, meters by serial number, DSOs by party code."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple

from common.rough_dates import RoughDate, earliest, latest
from compliance.rules.verdict import compared, deviation_percent, furthest_apart, passes


class ControlKind(StrEnum):
    REVISION = "revision"
    RECALIBRATION = "recalibration"
    IN_SERVICE_CHECK = "in_service_check"
    INITIAL_VERIFICATION = "initial_verification"


class Outcome(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INFO = "info"


class SeriesInterval(StrEnum):
    YEAR = "year"
    CALENDAR_YEAR = "calendar_year"


@dataclass(frozen=True, slots=True)
class Agreement:
    """The settings that the contract leaves to the two parties."""

    series_interval: str = SeriesInterval.YEAR
    corrective_days: int = 90


@dataclass(frozen=True, slots=True)
class Change:
    """A dated change to a station. From `since` on, each filled field replaces the station's."""

    since: date
    dso: str = ""
    series: bool | None = None
    operator: str = ""
    metering_owner: str = ""


@dataclass(frozen=True, slots=True)
class Measured:
    """The sum of a year's hourly data up to `last_day`. `passed_on` is the day that it passed the scope threshold."""

    volume: Decimal
    hours: int
    complete: bool
    last_day: date
    passed_on: date | None = None


@dataclass(frozen=True, slots=True)
class Station:
    """A receiving station. `volumes` are the entered annual volumes; both they and `measured` are keyed by year."""

    code: str
    dso: str
    series: bool
    operator: str = ""
    metering_owner: str = ""
    closed_on: date | None = None
    changes: Sequence[Change] = ()
    volumes: Mapping[int, int] = field(default_factory=dict)
    measured: Mapping[int, Measured] = field(default_factory=dict)

    def on(self, day: date, name: str) -> Any:
        """Return the station's `dso`, `series`, `operator` or `metering_owner` as it was on that day."""
        value = getattr(self, name)
        for change in self.changes_until(day):
            if (changed := getattr(change, name)) not in (None, ""):
                value = changed
        return value

    def changes_until(self, day: date) -> list[Change]:
        return sorted((change for change in self.changes if change.since <= day), key=lambda change: change.since)


@dataclass(frozen=True, slots=True)
class Meter:
    serial: str
    year_built: int | None = None


@dataclass(frozen=True, slots=True)
class Placement:
    """A meter on a line, from `installed_on` (always, if unknown) up to but not including `removed_on`.

    Either may be rough, and then `start` and `end` are the earliest that they can be.
    """

    station: str
    line: str
    serial: str
    installed_on: date | None = None
    removed_on: date | None = None

    @property
    def start(self) -> date:
        return self.installed_on or date.min

    @property
    def end(self) -> date:
        if isinstance(self.removed_on, RoughDate):
            return max(self.removed_on, self.start)
        return self.removed_on or date.max

    @property
    def latest_start(self) -> date:
        return min(latest(self.start), self.latest_end) if isinstance(self.installed_on, RoughDate) else self.start

    @property
    def latest_end(self) -> date:
        return latest(self.removed_on or date.max)

    @property
    def turn(self) -> tuple[date, date]:
        """Return the days between which the meter certainly stood here. Rough dates may leave none."""
        return self.latest_start, earliest(self.end)

    def stands_on(self, day: date) -> bool:
        return self.start <= day < self.end

    def allows_check_on(self, day: date) -> bool:
        """Return whether a check can be dated on this day. Unlike `stands_on`, that includes the day of the removal."""
        return self.start <= latest(day) and day <= self.latest_end


@dataclass(frozen=True, slots=True)
class Control:
    """A control of a meter. With `outside_limits`, its last test points lie outside the limits of its type."""

    serial: str
    date: date
    kind: str
    outcome: str = Outcome.PASS
    accredited: bool | None = None
    technique: str = ""
    outside_limits: bool = False
    bench: str = ""


@dataclass(frozen=True, slots=True)
class Accreditation:
    """A period in which a test bench was accredited, with its first and its last day if it has them."""

    bench: str
    first: date | None = None
    last: date | None = None


@dataclass(frozen=True, slots=True)
class Recognition:
    """An in-service technique, as the TSO and one DSO have recognised it. `accuracy` is in percent."""

    technique: str
    dso: str
    accuracy: Decimal
    tso_recognised_on: date | None = None
    dso_recognised_on: date | None = None


class Reading(NamedTuple):
    """One meter's normal volume over a series run. A check that is known only by its deviation has no volumes."""

    line: str
    serial: str
    volume: Decimal | None = None


@dataclass(frozen=True, slots=True)
class SeriesCheck:
    """A comparison of two meters in series.

    It has two readings, or none for a passed check of all lines whose readings are not on record. A `declared` one
    comes from the DSO, and the TSO has not confirmed it. `deviation` stands in for the volumes: it is in percent, and
    positive where the first meter measured more. `meter_deviation` is the same without the converters, if known.
    `cause_accepted_on` is the day from which both parties accept a cause of its failure outside the meters.
    """

    station: str
    date: date
    readings: tuple[Reading, ...] = ()
    declared: bool = False
    deviation: Decimal | None = None
    meter_deviation: Decimal | None = None
    cause_accepted_on: datetime.date | None = None
    started_at: datetime.datetime | None = None

    @property
    def counts(self) -> bool:
        return not (self.declared and self.passed)

    @property
    def passed(self) -> bool:
        return (volumes := furthest_apart(self.compared, self.meter_deviation)) is None or passes(*volumes)

    @property
    def compared(self) -> tuple[Decimal, Decimal] | None:
        volumes = (self.readings[0].volume, self.readings[1].volume) if self.readings else (None, None)
        return compared(*volumes, self.deviation)

    @property
    def percent_apart(self) -> Decimal | None:
        return (volumes := furthest_apart(self.compared, self.meter_deviation)) and deviation_percent(*volumes)


@dataclass(frozen=True, slots=True)
class Facts:
    """The register, in any order. A DSO that `agreements` does not name has the default settings."""

    stations: Sequence[Station] = ()
    placements: Sequence[Placement] = ()
    meters: Sequence[Meter] = ()
    controls: Sequence[Control] = ()
    recognitions: Sequence[Recognition] = ()
    series_checks: Sequence[SeriesCheck] = ()
    agreements: Mapping[str, Agreement] = field(default_factory=dict)
    accreditations: Sequence[Accreditation] = ()


def deciding_volume(volumes: Mapping[int, int], as_of: date) -> tuple[int, int] | None:
    """Return the latest finished year that has an entered volume, with that volume."""
    year = max((year for year in volumes if year < as_of.year), default=None)
    return None if year is None else (year, volumes[year])
