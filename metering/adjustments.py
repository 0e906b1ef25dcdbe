"""The layer of approved corrections over the measured values, which are never altered."""

from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from common.gas_time import GAS, HOUR
from metering import review
from metering.models import Adjustment
from stations.models import Line


def replace(correction: int, line: Line, start: datetime, energy: NDArray[np.int64], volume: NDArray[np.int64]) -> None:
    """Lay a correction's hours over a line, in place of its earlier version's. Call it in a write's transaction."""
    remove(correction)
    hours = {"energy": energy.astype("<i8").tobytes(), "volume": volume.astype("<i8").tobytes()}
    where = {"station_id": line.station_id, "line": line, "start": start, "end": start + len(energy) * HOUR}
    _mark(Adjustment._base_manager.create(correction=correction, **where, **hours))


def remove(correction: int) -> None:
    for adjustment in Adjustment._base_manager.filter(correction=correction):
        _mark(adjustment)
        adjustment.delete()


def _mark(adjustment: Adjustment) -> None:
    review.mark([adjustment.station_id], GAS.day_of(adjustment.start), GAS.day_of(adjustment.end - HOUR))
