"""Derives calorific values. INFEED-GCV needs one for every hour, but a file may give only volume and energy."""

import numpy as np
from numpy.typing import NDArray

from formats.readings import MISSING, MOST_PLACES
from market.calculations.exact import divide

GCV_PLACES = 4

Millionths = NDArray[np.int64]


def calorific_values(given: Millionths, volume: Millionths, energy: Millionths) -> Millionths:
    """Fill in missing values as energy divided by volume, except where the two have opposite signs.

    An hour without volume takes the line's last value before it, or else its first, or else 0.
    """
    found = given.copy()
    lacking = (given == MISSING) & (volume != MISSING) & (energy != MISSING)
    for hour in np.flatnonzero(lacking & (volume != 0) & (np.sign(volume) * np.sign(energy) >= 0)):
        rounded = divide(abs(int(energy[hour])) * 10**GCV_PLACES, abs(int(volume[hour])))
        found[hour] = min(rounded * 10 ** (MOST_PLACES - GCV_PLACES), np.iinfo(np.int64).max)
    known, idle = np.flatnonzero(found != MISSING), np.flatnonzero(lacking & (volume == 0))
    found[idle] = found[known[np.maximum(np.searchsorted(known, idle) - 1, 0)]] if len(known) else 0
    return found
