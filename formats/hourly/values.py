"""Reads the columns of values as millionths, with each row's unit."""

from dataclasses import dataclass

import numpy as np

from common.messages import say
from common.text import fold, shorten
from formats.hourly.columns import FIXED, READ_PLACES
from formats.hourly.grid import Grid, Ints
from formats.hourly.units import Scale, ValueHeader, parse_value_header, scale_of
from formats.hourly.vocabulary import NO_DATA, RANKS, UNSTATED
from formats.readings import MISSING, MOST_PLACES, VALUE_LIMIT, Unit

UNITS = list(Unit)
NO_UNIT = len(UNITS)
IS_MEASURED = np.array([*(unit.is_measured for unit in UNITS), False])

_OF_AN_EXPORT = {"Start", "Gas day", "Hour", "Status", "Note"}


@dataclass(frozen=True, slots=True)
class ValueColumn:
    """One column of values. `units` are indexes into `UNITS`."""

    name: str
    units: Ints
    numbers: Ints


def read_values(grid: Grid) -> list[ValueColumn]:
    scales = {name: _stated_scale(grid, name) for name in grid.columns if name not in FIXED.by_name}
    measured = [name for name, scale in scales.items() if scale is None or scale.unit.is_measured]
    if not measured:
        raise grid.refusal(say("A column is missing: the value, the volume or the energy."))
    unstated = [name for name in measured if scales[name] is None]
    if unstated and ("unit" not in grid.columns or len(unstated) > 1):
        message = say("The unit of this column is not known. Add it to the header, as in “Volume m³(n)”.")
        raise grid.refusal(message, name=unstated[0])
    if "unit" in grid.columns and not unstated:
        stated = list(scales.values())
        if (other := grid.columns["unit"].array(lambda scale: scale is not None and scale not in stated) > 0).any():
            raise grid.refusal(say("This unit is not the one that the header gives."), other, "unit")
    if "weight" in grid.columns:
        scales["weight"] = Scale(Unit.WEIGHT)

    columns = [_values(grid, name, scale) for name, scale in scales.items()]
    for index, column in enumerate(columns):
        for earlier in columns[:index]:
            if (column.units == earlier.units).any():
                message = say("This column has the same unit as “{other}”.", other=grid.layout.headers[earlier.name])
                raise grid.refusal(message, name=column.name)
    if not any(IS_MEASURED[column.units].any() for column in columns):
        raise grid.refusal(say("No row has a volume or an energy with a known unit."))
    if "weight" in grid.columns:
        _check_weighted(grid, columns)
    return columns


def read_grades(grid: Grid, columns: list[ValueColumn]) -> Ints:
    """Return each row's rank in `GRADES`. A zero that stands for “no data” becomes missing."""
    if "status" not in grid.columns:
        return np.full(len(grid), UNSTATED, np.int64)
    grades = grid.columns["status"].array(lambda word: RANKS.get(word, UNSTATED))
    for column in columns:
        absent = (grades == NO_DATA) & IS_MEASURED[column.units] & (column.numbers != MISSING)
        message = say("The status says that there is no data, but the row has a value.")
        grid.refuse_rows(absent & (column.numbers != 0), message, column.name)
        column.numbers[absent] = MISSING
    return grades


def refuse_corrected(grid: Grid) -> None:
    """Refuse an export of corrected values. Stored as measured, they would be corrected twice."""
    column = grid.columns.get("measured_or_corrected")
    if column and (corrected := column.array(lambda text: fold(text or "") == "corrected") > 0).any():
        message = say(
            "These are corrected values that the portal has exported. Loaded as measured, they would be corrected "
            "twice. Export the measured values instead."
        )
        raise grid.refusal(message, corrected, "measured_or_corrected")


def refuse_exported_sums(grid: Grid) -> None:
    """Refuse sums that the portal itself has exported.

    Loaded as a total, such a sum would stand in for its lines, even after those are corrected or set aside. They are
    the portal's only export by the hour that names no line and does not trace its values to their files.
    """
    headers = set(grid.layout.headers.values())
    if headers >= _OF_AN_EXPORT and headers.isdisjoint(("Line", "EAN", "File", "File's word")):
        message = say("These are sums that the portal has exported, not a meter’s values. Load the export per line.")
        raise grid.refusal(message)
    if "note" in grid.columns:
        message = say("This sum lacks a line, so it is no total. Load the export per line instead.")
        grid.refuse_rows(grid.columns["note"].array(bool) > 0, message, "note")


def _stated_scale(grid: Grid, name: str) -> Scale | None:
    title = parse_value_header(grid.layout.headers[name]) or ValueHeader(is_calorific=False, unit="")
    # In `Volume m³(n)`, what stands in brackets is only a part of the unit.
    below = "" if grid.layout.headers[name].endswith((")", "]")) else grid.unit_of(name).strip("-")
    texts = [text for text in (title.unit, below) if text]
    if not texts:
        return Scale(Unit.GCV) if title.is_calorific else None
    scale = scale_of(texts[0])
    if scale is None or title.is_calorific != (scale.unit is Unit.GCV):
        known = "kWh/m³(n)" if title.is_calorific else "m³(n), m³, kWh, MWh"
        message = say(
            "This column is read in {unit}, not in “{found}”. Convert it.", unit=known, found=shorten(texts[0])
        )
        raise grid.refusal(message, name=name)
    if scale_of(texts[-1]) != scale:
        raise grid.refusal(say("This unit is not the one that the header gives."), name=name)
    return scale


def _values(grid: Grid, name: str, scale: Scale | None) -> ValueColumn:
    read = grid.columns[name].array(lambda number: MISSING if number is None else number)
    if scale:
        units, powers = np.full(len(grid), UNITS.index(scale.unit)), np.full(len(grid), scale.power)
    else:
        units = grid.columns["unit"].array(lambda each: UNITS.index(each.unit) if each else NO_UNIT)
        powers = grid.columns["unit"].array(lambda each: each.power if each else 0)
    present = read != MISSING
    grid.refuse_rows(present & (units == NO_UNIT), say("A value is required here."), "unit")
    divisors = 10 ** (READ_PLACES - MOST_PLACES - powers)
    read = np.where(present, read, 0)
    sizes = (np.abs(read) + divisors // 2) // divisors
    grid.refuse_rows(sizes >= VALUE_LIMIT * 10**MOST_PLACES, say("This value is too large for one hour."), name)
    message = say("Values in this column are rounded to {places} decimals.", places=MOST_PLACES)
    grid.warn(read % divisors != 0, message, name)
    return ValueColumn(name, units, np.where(present, np.sign(read) * sizes, MISSING))


def _check_weighted(grid: Grid, columns: list[ValueColumn]) -> None:
    """Refuse a file whose values were clearly not multiplied by their weight, since then none can be trusted."""
    weights = columns[-1].numbers
    for column in columns:
        flows = grid.good & IS_MEASURED[column.units] & (column.numbers != MISSING) & (column.numbers != 0)
        against = flows & (weights < 0) & (weights != MISSING)
        unweighted = (flows & (weights == 0)) | (against & (column.numbers[against] > 0).all())
        if unweighted.any():
            message = say("This value is not multiplied by its weight. Give all values multiplied by their weight.")
            raise grid.refusal(message, unweighted, column.name)
