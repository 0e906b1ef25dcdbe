"""The charts of a correction: measured against corrected, and the difference alone."""

from collections.abc import Iterator
from itertools import groupby

from common.gas_time import GAS, HOUR, days_between, last_of_month, months_between
from common.messages import Translator, say
from compliance.energy.arithmetic import Sum, Terms
from core.ui.plots import AMBER, BLUE, GREEN, Line, Plot
from formats.pdf import Picture

_BY_HOUR, _BY_DAY, _TICKS = 4 * 24, 400 * 24, 5


def _parts(terms: Terms) -> list[slice]:
    if terms.size <= _BY_HOUR:
        return [slice(hour, hour + 1) for hour in range(terms.size)]
    if terms.size <= _BY_DAY:
        return [terms.hours_of(day, day) for day in days_between(*terms.days)]
    return [terms.hours_of(month, last_of_month(month)) for month in months_between(*terms.days)]


def charts(total: Sum, words: Translator) -> Iterator[Picture]:
    """Draw the mean of the hours that have a value, so that a gap breaks the line and does not lower it."""
    terms, known = total.terms, total.has_data | total.is_typed
    measured, corrected, difference = list[Line](), list[Line](), list[Line]()
    for has_values, parts in groupby(_parts(terms), lambda part: bool(known[part].any())):
        points = [
            (hour, float(total.measured_in(part) or 0) / count, float(total.correction_in(part)) / count)
            for part in (parts if has_values else ())
            for count in [int(known[part].sum())]
            for hour in (part.start, part.stop)
        ]
        if points:
            measured.append(Line(words(say("Measured")), [(x, y / 1000) for x, y, _add in points], BLUE))
            corrected.append(
                Line(words(say("Corrected")), [(x, (y + add) / 1000) for x, y, add in points], AMBER, dashed=True)
            )
            difference.append(Line(words(say("Energy correction")), [(x, add) for x, _y, add in points], GREEN))
    if not measured:
        return
    ticks = {round(terms.size * step / (_TICKS - 1)) for step in range(_TICKS)}
    labels = {float(hour): words.value(GAS.day_of(terms.start + hour * HOUR)) for hour in ticks}
    labels[terms.size] = ""  # it would run off the edge
    for title, unit, lines in (
        (say("Measured and corrected energy"), say("MWh per hour"), [*measured, *corrected]),
        (say("Energy correction"), say("kWh per hour"), difference),
    ):
        from_zero = max(y for line in lines for _x, y in line.points) > 0
        plot = Plot(words(title), words(say("Gas day")), words(unit), lines, x_labels=labels, from_zero=from_zero)
        yield Picture(plot.svg(words), words(title))
