"""The layer of approved corrections over the measured values, which are never altered."""

from datetime import UTC, date, datetime

import numpy as np
from numpy.typing import NDArray

from common.gas_time import GAS, HOUR
from metering import review
from metering.models import Adjustment
from metering.services import infeed_marks
from stations.models import Line


def replace(correction: int, line: Line, start: datetime, energy: NDArray[np.int64], volume: NDArray[np.int64]) -> None:
    """Lay a correction's hours over a line, in place of its earlier version's. Call it in a write's transaction."""
    if len(energy) != len(volume):
        raise ValueError("A correction needs an energy and a volume for each hour.")
    remove(correction)
    if not (energy.any() or volume.any()):
        return
    hours = {"energy": energy.astype("<i8").tobytes(), "volume": volume.astype("<i8").tobytes()}
    where = {
        "station_id": line.station_id,
        "line": line,
        "start": start,
        "end": start.astimezone(UTC) + len(energy) * HOUR,
    }
    _mark(Adjustment._base_manager.create(correction=correction, **where, **hours))


def remove(correction: int) -> None:
    for adjustment in Adjustment._base_manager.filter(correction=correction):
        _mark(adjustment)
        adjustment.delete()


def years_with_corrected_volume(station: int) -> set[int]:
    years = set()
    for start, volume in Adjustment.objects.filter(station=station).values_list("start", "volume"):
        hours = np.frombuffer(volume, "<i8")
        for year in range(GAS.day_of(start).year, GAS.day_of(start + len(hours) * HOUR).year + 1):
            first, last = (max((GAS.start(date(each, 1, 1)) - start) // HOUR, 0) for each in (year, year + 1))
            if hours[first:last].any():
                years.add(year)
    return years


def _mark(adjustment: Adjustment) -> None:
    """Leave the marks that the workers look for, to sum the years again and to compare the allocated infeeds."""
    review.mark([adjustment.station_id], *adjustment.days)
    infeed_marks.after_correction(adjustment.station_id, *adjustment.days)
