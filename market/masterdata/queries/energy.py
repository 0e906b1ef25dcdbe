"""The hourly energy of points, from the values that `metering` holds."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from core.database import chunks
from formats.readings import MISSING, Unit
from market.masterdata.queries.months import PointPeriod
from metering import values
from metering.models import Point
from metering.spans import Span

INJECTION = "injection"
_ESTIMATED = np.array(["E", "EA", "EM", "EC", "T2", "?"], "S2")


def hourly_energy(points: Sequence[PointPeriod], span: Span) -> NDArray[np.int64]:
    """Return millionths of a kWh, with a row for each of `points` and a column for each hour of the span.

    It covers the whole span, also outside a point's period, so that replacement values can look back. An hour without a
    value, or with an estimated one, holds `MISSING`. A production's values are those of its injection.
    """
    number_of = {pk: number for number, pk in enumerate({each.access_point_id for each in points})}
    linked = Point.objects.values_list("pk", "access_point")
    series_of = {pk: number_of[own] for ids in chunks(number_of) for pk, own in linked.filter(access_point__in=ids)}
    rows = np.array([number_of[each.access_point_id] for each in points], np.int64)
    energy = np.full((len(points), span.size), MISSING)
    for register, is_production in (("", False), (INJECTION, True)):
        if (wanted := np.array([each.is_production == is_production for each in points], bool)).any():
            layer = values.read(series_of, len(number_of), span, register)[Unit.KWH]
            energy[wanted] = np.where(np.isin(layer.quality, _ESTIMATED), MISSING, layer.values)[rows[wanted]]
    return energy
