"""Warnings for the exempt stations whose running year is heading past the threshold."""

from collections import defaultdict
from datetime import date
from fractions import Fraction

import numpy as np

from common.gas_time import last_of_month
from common.messages import Message
from compliance.assessments.fleet import Fleet
from compliance.rules import Status, projection
from compliance.rules.scope import ground
from core.database import chunks
from metering.models.review import ReviewedMonth
from metering.spans import Span


def threshold_warnings(fleet: Fleet) -> dict[str, Message]:
    """By station code. Data that runs past the fleet's day is not known on it."""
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
    found = {}
    for pk, station in stations.items():
        deciding = ground(station.volumes, station.measured, fleet.day)
        assert deciding is not None and deciding.volume is not None
        if warning := projection.warning(station.measured[year], covered[pk], deciding.volume, last_year[pk]):
            found[station.code] = warning
    return found
