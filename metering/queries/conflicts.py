"""Conflicts between points with the same link. They feed one series, so of two values only one counts."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from django.db.models import Max, Min

from common.messages import Message, say
from formats.readings import MOST_PLACES, UNIT_NAMES, Unit
from metering import values
from metering.data.quantities import decimal
from metering.models import DayValues, Point
from metering.models.points import CLOCKS, Link
from metering.spans import Span

_DAYS_AT_ONCE = 366


class _Conflict(NamedTuple):
    """Two different values for one interval, in millionths. `replaces` tells whether the new one would hold."""

    start: datetime
    unit: Unit
    old: int
    new: int
    replaces: bool


def describe_conflict(point: Point, link: Link) -> Message | None:
    """Describe the values that would stop counting if this point got the link. Equal values are no conflict."""
    others = Point.objects.filter(station=link.station, line=link.line, access_point=link.access_point)
    others = others.exclude(pk=point.pk) if link.line else others.exclude(pk=point.pk).filter(node=link.node)
    count, replaced, first, last = 0, 0, None, None
    for each in _conflicts(point, list(others.values_list("pk", flat=True))):
        count, replaced = count + 1, replaced + each.replaces
        first, last = first or each, each
    if first is None or last is None:
        return None
    clock = CLOCKS[point.commodity]
    return say(
        "Another point has this link, with other values from {first} to {last}. The two are not added up. Of the "
        "{count} values that differ, this point would replace {replaced}, and its others would not count. The first "
        "is {old} {unit} now, and {new} in this point. If it is another meter, give it a line of its own.",
        first=clock.day_of(first.start),
        last=clock.day_of(last.start),
        count=Decimal(count),
        replaced=Decimal(replaced),
        old=decimal(first.old, MOST_PLACES, first.unit),
        new=decimal(first.new, MOST_PLACES, first.unit),
        unit=UNIT_NAMES[first.unit],
    )


def _conflicts(point: Point, others: list[int]) -> Iterator[_Conflict]:
    if not others:
        return
    held = DayValues.objects.filter(point=point, delivery__published=True).values_list("register")
    for register, first, last in held.annotate(Min("day"), Max("day")).order_by("register"):
        for span in _spans(point, first, last):
            apart = values.read({**dict.fromkeys(others, 0), point.pk: 1}, 2, span, register, bare=True)
            joined = values.read(dict.fromkeys([*others, point.pk], 0), 1, span, register, bare=True)
            conflicts = []
            for unit, layer in apart.layers.items():
                old, new = layer.values
                for at in np.flatnonzero(layer.present.all(axis=0) & (old != new)).tolist():
                    replaces = bool(joined[unit].values[0, at] == new[at])
                    conflicts.append(_Conflict(span.start_of(at), unit, int(old[at]), int(new[at]), replaces))
            yield from sorted(conflicts)


def _spans(point: Point, first: date, last: date) -> Iterator[Span]:
    for offset in range(0, (last - first).days + 1, _DAYS_AT_ONCE):
        start = first + timedelta(offset)
        yield Span(start, min(start + timedelta(_DAYS_AT_ONCE - 1), last), CLOCKS[point.commodity])
