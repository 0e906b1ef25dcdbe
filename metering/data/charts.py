"""The binary chart data that `static/metering.js` draws.

Four bytes give the length of a JSON header. After it come, little-endian: each series as 64-bit floats, NaN for no
value; and one byte for each row, with its status, plus 4 if it lacks something.
"""

import json

import numpy as np

from common.messages import Translator, say
from formats.readings import Status, Unit
from metering.data.periods import KIND_LABELS, Period
from metering.data.quantities import QUANTITIES, label_with_unit
from metering.data.series import Series, SubjectValues
from metering.data.subjects import Subject
from metering.data.sums import Sums
from metering.data.tables import shortfalls

MOST_PARTS = 12
CHART_UNITS = {each.name: unit for unit, each in QUANTITIES.items() if unit is not Unit.WEIGHT}
_INCOMPLETE = 4


def chart(subject: Subject, period: Period, quantity: str, words: Translator) -> bytes:
    reading, span = SubjectValues(subject, period, bare=CHART_UNITS.get(quantity) is not Unit.GCV), period.span
    sums = Sums(reading.whole, period.edges)
    offered = [unit for unit in CHART_UNITS.values() if unit in sums.units]
    usual = min(offered, key=lambda unit: unit is Unit.GCV, default=Unit.KWH)
    unit = CHART_UNITS[quantity] if CHART_UNITS.get(quantity) in offered else usual
    lines = [(say("Total") if subject.is_sum else QUANTITIES[unit].label, sums.drawn(unit))]
    if 1 < len(parts := reading.parts()) <= MOST_PARTS:
        lines += [(label, Sums(series, period.edges).drawn(unit)) for label, series in parts]

    seconds = int(span.clock.interval.total_seconds())
    header = {
        "start": int(span.start_of(0).timestamp()),
        "days": (span.lengths * seconds).tolist(),
        "rows": len(sums.sizes),
        # Each row's length in seconds, or one for all.
        "lengths": (sums.sizes[: 1 if period.is_within_days else None] * seconds).tolist(),
        "series": [words(label) for label, _values in lines],
        "quantity": QUANTITIES[unit].name,
        "places": QUANTITIES[unit].places,
        "quantities": {QUANTITIES[each].name: words(label_with_unit(each)) for each in offered},
        "summary": (summary := _summary(reading.whole, words)),
    }
    if period.values:
        summary.append((words(say("Values")), words(KIND_LABELS[period.values])))
    text = json.dumps(header, separators=(",", ":")).encode()
    text += b" " * (-(len(text) + 4) % 8)
    marks = sums.status + _INCOMPLETE * ((sums.missing + sums.partial > 0) & (sums.status > 0)).view(np.uint8)
    arrays = [values.astype("<f8", copy=False).tobytes() for _label, values in lines]
    return b"".join([len(text).to_bytes(4, "little"), text, *arrays, marks.astype(np.uint8).tobytes()])


def _summary(series: Series, words: Translator) -> list[tuple[str, str]]:
    """Return the exact figures of the whole period, as labels and texts."""
    span = series.grid.span
    sums = Sums(series, np.array([0, span.size]))
    figures = [(label_with_unit(unit), value) for unit in sums.units if (value := sums.exact(unit)[0]) is not None]
    lacks = shortfalls(span.size, int(sums.missing[0]), int(sums.partial[0]), span.clock)
    return [
        *((words(label), words.value(value)) for label, value in figures),
        (words(say("Status")), ". ".join(map(words, [Status(sums.status[0]).label, *lacks]))),
    ]
