"""Finding hours whose energy is further from volume times calorific value than rounding explains."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.readings import MISSING, MOST_PLACES, Unit
from metering.models import DayValues
from metering.packing import layout_of
from metering.review.month import Month
from metering.review.stretches import Stretches, StretchKind, together

# The decimals of Infeed-GCV. A file with more decimals gets the same tolerance, and one with fewer a wider one.
_PLACES = {Unit.D90: 2, Unit.GCV: 4, Unit.KWH: 2}
_ONE = 10**MOST_PLACES


def mismatches(month: Month) -> Stretches:
    layers = month.values.grid.layers
    if not _PLACES.keys() <= layers.keys():
        return together([])
    volume, gcv, energy = (layers[unit].values for unit in _PLACES)
    off = abs(energy - volume * (gcv / _ONE))
    usual = [_ONE / 10**places / 2 for places in _PLACES.values()]
    suspect = (off > _allowed(volume, gcv, *usual)) & (volume != MISSING) & (gcv != MISSING) & (energy != MISSING)
    cells = rows, hours = np.divmod(np.flatnonzero(suspect), month.span.size)
    if not len(rows):
        return together([])

    of_volume, of_gcv, of_energy = _roundings(month, cells)
    # What a meter gave was rounded before it was weighted, and then once more.
    weight = month.values.grid[Unit.WEIGHT].values[cells]
    twice = 1 + np.where((weight != MISSING) & (weight % _ONE != 0), abs(weight / _ONE), 0)
    wrong = off[cells] > _allowed(volume[cells], gcv[cells], of_volume * twice, of_gcv, of_energy * twice)
    figures = np.column_stack([volume[cells], gcv[cells], energy[cells]])
    return month.stretches(
        StretchKind.ENERGY, rows[wrong], hours[wrong], size=off[cells][wrong], figures=figures[wrong]
    )


def _allowed(volume: NDArray[Any], gcv: NDArray[Any], of_volume: Any, of_gcv: Any, of_energy: Any) -> Any:
    return (abs(gcv) * of_volume + abs(volume) * of_gcv + of_volume * of_gcv) / _ONE + of_energy


def _roundings(month: Month, cells: tuple[NDArray[Any], NDArray[Any]]) -> list[NDArray[np.float64]]:
    """Return the rounding error of volume, calorific value and energy: half the last decimal in each value's file."""
    coarse: dict[tuple[Unit, int, int], int] = {}
    days = month.span.first, month.span.last
    stored = DayValues.objects.filter(point__station__in=list(month.rows), day__range=days, register="")
    for station, delivery, layout in stored.values_list("point__station", "delivery", "layout").distinct():
        for unit, places in layout_of(layout).places.items():
            if places < coarse.get((unit, station, delivery), _PLACES.get(unit, 0)):
                coarse[unit, station, delivery] = places
    decimals = {unit: np.full(len(cells[0]), places) for unit, places in _PLACES.items()}
    stations = month.stations[cells[0]]
    for (unit, station, delivery), places in coarse.items():
        own = slice(*np.searchsorted(stations, [station, station + 1]))
        deliveries = month.values.grid.layers[unit].delivery[cells[0][own], cells[1][own]]
        decimals[unit][own][deliveries == delivery] = places
    return [_ONE / 10**places / 2 for places in decimals.values()]
