"""The daily sums of two lines, over the hours in which both carried gas side by side."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

FEWEST_HOURS = 4
# A line with less than this part of the pair's flow is shut, and only leaks.
_LEAST_PART = 0.05


def daily_sums(volumes: NDArray[Any], day_starts: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return each day's sums and its number of hours, which is 0 if they are too few.

    `volumes` has the two lines on its first axis and the hours on its last. It is 0 in an hour that must not count.
    """
    running = volumes.min(axis=0) > np.maximum(_LEAST_PART * volumes.sum(axis=0, dtype=float), 0)
    # A line opens or shuts in the course of an hour, so the hours next to a stop are left out too.
    counts = running.copy()
    counts[..., 1:] &= running[..., :-1]
    counts[..., :-1] &= running[..., 1:]
    hours = np.add.reduceat(counts, day_starts, axis=-1, dtype=np.uint8)
    return np.add.reduceat(volumes * counts, day_starts, axis=-1), np.where(hours >= FEWEST_HOURS, hours, 0)
