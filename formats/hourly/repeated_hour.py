"""Tells apart the two hours that the clocks both call 02:00."""

from collections import defaultdict

import numpy as np

from common.messages import say
from formats.hourly.grid import Grid, Ints, Mask
from formats.hourly.times import RowTimes
from formats.hourly.timestamps import HOUR
from formats.hourly.values import ValueColumn

# One step in ten may run against the order, as where two exports are pasted together.
_STRAY = 0.1


def resolve_repeated_hour(
    grid: Grid,
    start: RowTimes,
    end: RowTimes | None,
    series: Ints,
    columns: list[ValueColumn],
    step: int,
    has_gaps: bool = False,
) -> Ints:
    """Return each row's start in UTC.

    Rows that cannot be placed are refused. With `has_gaps`, any row may be left out.
    """
    moments = start.early.copy()
    twice = start.known & (start.early < start.late)
    if not twice.any():
        return moments
    runs = series * 16**2 + sum(column.units for column in columns)  # one column at most has units that vary
    order = np.flatnonzero(start.known)
    order = order[np.argsort(runs[order], kind="stable")]
    unsure, backwards = np.zeros((2, len(grid)), np.bool_)
    for run in np.split(order, np.flatnonzero(np.diff(runs[order])) + 1):
        alike: dict[int, list[int]] = defaultdict(list)
        for place in np.flatnonzero(twice[run]).tolist():
            alike[int(start.wall[run[place]])].append(place)
        if not alike:
            continue
        walls, doubled = start.wall[run], twice[run]
        plain = walls[~doubled]
        direction = _direction(walls, turns=int(has_gaps)) if len(plain) < 2 else _direction(plain)
        is_ordered = _keeps_order(walls, doubled, direction, step)
        for wall, places in alike.items():
            rows = run[places]
            is_late = _by_end(start, end, rows, step) if end else None
            if is_late is None and len(rows) == 1 and has_gaps:
                is_late = _by_clock_change(walls[doubled], int(doubled[: places[0]].sum()), direction)
            elif is_late is None and len(rows) == 1:
                # A time that comes once can only be placed where the series stops or starts within the two hours.
                before, after = (plain < wall).any(), (plain > wall).any()
                adjoins = (np.abs(plain - wall) <= HOUR).any()
                is_late = [bool(after)] if adjoins and before != after else None
            elif is_late is None:
                together = len(rows) > 2 or doubled[places[0] : places[1]].all()
                contents = [tuple(int(column.numbers[row]) for column in columns) for row in rows]
                is_late = _by_order(contents, direction if together and is_ordered[places].all() else 0)
                backwards[rows] = direction < 0 and len(set(contents)) > 1
            if is_late is None:
                unsure[rows] = True
            else:
                moments[rows] = np.where(is_late, start.late[rows], start.early[rows])
    message = say("The clocks show this time twice, and the file does not tell which is meant. Add +02:00 or +01:00.")
    grid.refuse_rows(unsure, message, start.name)
    message = say(
        "The rows run newest first, so the upper of the two rows with this time is read as the later hour. "
        "If a spreadsheet sorted them, load the file as it was before."
    )
    grid.warn(backwards, message, start.name)
    return moments


def _keeps_order(walls: Ints, doubled: Mask, direction: int, step: int) -> Mask:
    """Mark the repeated times that stand where the order of their series puts them.

    The order of any others says nothing about which came first.
    """
    kept = np.zeros(len(walls), np.bool_)
    for first, end in np.flatnonzero(np.diff(doubled, prepend=False, append=False)).reshape(-1, 2).tolist():
        own = walls[first:end]
        before, after = own[0] - walls[max(first - 1, 0) : first], walls[end : end + 1] - own[-1]
        # With 02:45 twice and then 02:30 twice, the rows were sorted, and a sort does not turn equal times round.
        is_sorted_back = step < HOUR and direction < 0 and len(set(own.tolist())) > 1 and (np.diff(own) <= 0).all()
        kept[first:end] = (np.concatenate([before, after]) * direction > 0).all() and not is_sorted_back
    return kept


def _direction(walls: Ints, turns: int = 0) -> int:
    steps = np.diff(walls)
    rising, falling = int((steps > 0).sum()), int((steps < 0).sum())
    if not (rising or falling) or min(rising, falling) > max(_STRAY * (rising + falling), turns):
        return 0
    return 1 if rising >= falling else -1


def _by_end(start: RowTimes, end: RowTimes, rows: Ints, step: int) -> list[bool] | None:
    """Tell from each row's end whether it is the later hour.

    From 02:00 to 02:00 is the earlier one. From 02:00 to 03:00 may be either, since some files write both hours so.
    """
    ends = (end.early[rows], end.late[rows])
    early, late = (
        (ends[0] == each[rows] + step) | (ends[1] == each[rows] + step) for each in (start.early, start.late)
    )
    if (early != late).all() and early.any():
        return [bool(each) for each in late]
    return None


def _by_clock_change(walls: Ints, index: int, direction: int) -> list[bool] | None:
    """Tell whether a time is in the later hour, which begins where the clock goes back among these times."""
    turns = np.flatnonzero(np.diff(walls) * direction <= 0)
    return [bool(index > turns[0]) != (direction < 0)] if direction and len(turns) == 1 else None


def _by_order(contents: list[tuple[int, ...]], direction: int) -> list[bool] | None:
    distinct = list(dict.fromkeys(contents))
    if len(distinct) == 1:
        return [(index % 2 == 1) != (direction < 0) for index in range(len(contents))]
    if len(distinct) > 2 or not direction:
        return None
    return [(content == distinct[1]) != (direction < 0) for content in contents]
