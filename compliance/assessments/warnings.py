"""Builds the warnings that change no status: meters that drift apart, and exempt stations that near the threshold."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from fractions import Fraction

import numpy as np

from common.gas_time import last_of_month
from common.messages import Message
from compliance.assessments.fleet import Fleet
from compliance.rules import Assessment, ObligationKind, Status, projection
from compliance.rules.drift import drifts
from compliance.rules.scope import scope_basis
from core.database import chunks
from metering.models.review import ReviewedMonth
from metering.spans import Span


def threshold_warnings(fleet: Fleet) -> dict[str, Message]:
    """Return, by station code, a warning for each exempt station that is projected to pass the threshold.

    A year whose data runs past the fleet's day is left out, because it was not known on that day.
    """
    year = fleet.day.year
    exempt = (fleet.history.stations[each.station] for each in fleet.assessments if each.status == Status.EXEMPT)
    stations = {
        fleet.station_ids[each.code]: each
        for each in exempt
        if year in each.measured and each.measured[year].last_day <= fleet.day
    }
    covered, last_year = defaultdict[int, dict[int, Fraction]](dict), defaultdict[int, list[int]](list)
    for ids in chunks(stations):
        months = ReviewedMonth.objects.filter(station__in=ids, month__range=(date(year - 1, 1, 1), fleet.day))
        for pk, month, hours, sums in months.order_by("month").values_list("station", "month", "hours", "day_sums"):
            if month.year == year:
                covered[pk][month.month] = Fraction(hours, Span(month, last_of_month(month)).size)
            elif (measured := stations[pk].measured.get(month.year)) and measured.complete:
                last_year[pk].append(sum(np.frombuffer(sums, "<i8")[::2].tolist()))  # the TSO's figure of each day
    warnings = {}
    for pk, station in stations.items():
        deciding = scope_basis(station.volumes, station.measured, fleet.day)
        assert deciding is not None and deciding.volume is not None
        if warning := projection.warning(station.measured[year], covered[pk], deciding.volume, last_year[pk]):
            warnings[station.code] = warning
    return warnings


def drift_warnings(fleet: Fleet, assessment: Assessment) -> Iterator[Message]:
    if any(each.kind == ObligationKind.SERIES_CHECK for each in assessment.obligations):
        history, station = fleet.history, fleet.history.stations[assessment.station]
        standing = history.standing_at(station)
        controls = [control for each in standing for control in history.controls_of[each.serial]]
        pairs = drifts(
            history.checks_at[station.code], standing, controls, history.agreement_of(station).series_interval
        )
        yield from filter(None, (drift.warning for drift in pairs))
