"""Estimates the energy in doubt after a failed series check.

The estimate changes with the hourly data, so it is no part of a signed report.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from math import floor

import numpy as np
from django.db.models import Min, Q

from common import rough_dates
from common.dates import today
from common.messages import Message, say
from compliance.models import SeriesCheck
from compliance.models.series import UNCONFIRMED
from compliance.models.signable import COUNTS
from compliance.rules import Outcome, deviation_percent
from compliance.rules.verdict import compared, furthest_apart
from formats.readings import MISSING, MOST_PLACES, Status, Unit
from formats.tables.kinds import trimmed
from metering import values
from metering.models import DayValues, Point
from metering.spans import Span
from stations.models import Placement


@dataclass(frozen=True, slots=True)
class Estimate:
    """The estimate for the gas days from `first` through `last`. Both energies are in kWh, and None without data."""

    first: date | None
    last: date
    hours: int
    hours_with_data: int
    validated: bool
    energy: Decimal | None
    deviation_percent: Decimal
    energy_in_doubt: Decimal | None
    method: Message


def energy_in_doubt(check: SeriesCheck) -> Estimate | None:
    """Return the estimate for a failed check, or None if the check passed or is voided."""
    if check.voided or check.verdict != Outcome.FAIL:
        return None
    volumes, last = (
        furthest_apart(compared(check.volume_a, check.volume_b, check.deviation), check.meter_deviation),
        min(rough_dates.latest(check.date), today()),
    )
    assert volumes
    points = Point.objects.filter(line__in=[check.line_a_id, check.line_b_id]).values_list("pk", "line")
    series_of = {pk: int(line == check.line_b_id) for pk, line in points}
    stored = DayValues.objects.filter(point__in=series_of, delivery__published=True, day__lte=last)
    earliest = stored.aggregate(day=Min("day"))["day"]
    first, since = min((_doubt_starts(check, side) for side in "ab"), key=lambda start: start[0] or date.min)
    first = first or earliest

    millionths, covered, lowest = 0, 0, []
    for span in _years(max(first, earliest), last) if earliest else ():
        layer = values.read(series_of, 2, span)[Unit.KWH]
        present = layer.values != MISSING
        # A line that weighs −1 is subtracted from the station's total, but its meter errs no less.
        millionths += sum(np.abs(layer.values[present]).tolist())
        covered += int(present.all(axis=0).sum())
        lowest += np.unique(layer.status[present]).tolist()

    smaller, larger = sorted(map(Fraction, volumes))
    share = Fraction(millionths, 10**MOST_PLACES) * (larger - smaller) / smaller
    energy = trimmed(Decimal(millionths).scaleb(-MOST_PLACES)) if lowest else None
    hours, deviation = Span(first, last).size if first else 0, deviation_percent(*volumes)
    validated = min(lowest, default=Status.NO_DATA) == Status.VALIDATED
    method = say("No hourly energy is on record for these lines {since}.", since=since)
    if energy is not None:
        method = say(
            "{energy} kWh went through the two lines {since}, up to and including gas day {last}. That is multiplied "
            "by the deviation of {deviation}%, as if it had been there all along.",
            energy=energy,
            since=since,
            last=last,
            deviation=deviation,
        )
        if covered < hours:
            method = say(
                "{method} Of the {hours} hours, {covered} have data for both lines; nothing is added for the others.",
                method=method,
                hours=Decimal(hours),
                covered=Decimal(covered),
            )
        if not validated:
            method = say("{method} Not all of the data is validated.", method=method)
    in_doubt = None if energy is None else Decimal(floor(share + Fraction(1, 2)))
    return Estimate(first, last, hours, covered, validated, energy, deviation, in_doubt, method)


def _doubt_starts(check: SeriesCheck, side: str) -> tuple[date | None, Message]:
    """Return the first gas day on which one of the meters may have been wrong, if known, and a phrase for it."""
    line, meter = getattr(check, f"line_{side}_id"), getattr(check, f"meter_{side}_id")
    placements = Placement.objects.filter(installed_on__lte=rough_dates.latest(check.date), line=line, meter=meter)
    placement = placements.order_by("installed_on").last()
    placed = placement.installed_on if placement else None
    passed = SeriesCheck.objects.filter(
        COUNTS & ~UNCONFIRMED,
        Q(meter_a=meter) | Q(meter_b=meter) | Q(meter_a=None),
        station=check.station_id,
        verdict=Outcome.PASS,
        date__gte=placed or date.min,
        date__lt=check.date,
    )
    if good := passed.order_by("date").last():
        return good.date + timedelta(1), say("after the passed check of {date}", date=good.date)
    if placed:
        since = say("since a meter was placed on {date} that has passed no check here", date=placed)
        return rough_dates.earliest(placed), since
    return None, say("since their hourly data begins, as no earlier passed check is on record")


def _years(first: date, last: date) -> Iterator[Span]:
    for year in range(first.year, last.year + 1):
        yield Span(max(first, date(year, 1, 1)), min(last, date(year, 12, 31)))
