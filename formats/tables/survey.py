"""Sums up what a sheet's columns hold, so that a person can say what they mean without the file being read again."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from datetime import date
from statistics import median_high
from typing import Any, Self

from common.faults import BadValue
from common.text import shorten
from formats.tables.headers import Header, Heading
from formats.tables.kinds import Date, is_placeholder
from formats.tables.layout import filled_rows, is_units_row
from formats.tables.number_formats import Formatted
from formats.tables.numbers import possible_values
from formats.tables.rough_dates import split_remark
from formats.tables.sheet import Cell, Sheet, as_text
from formats.tables.style import Style

# A column with more different values is no choice, and nobody is asked about them one by one.
MOST_VALUES = 40
_MOST_WORDS = 10
_LONGEST_VALUE = 100
# The type of a longer column is judged by as many of its different values.
_TYPED_VALUES = 5_000


@dataclass(frozen=True, slots=True)
class ColumnSurvey:
    """`values` counts the first different values, and `remarks` what follows the dates among them.

    `type` is `number`, `date` or `text`. Taking rows with the same first cell together, `varies` says that they differ
    here, and `has_gaps` that some have no value at all.
    """

    heading: Heading
    filled: int
    distinct: int
    values: list[tuple[str, int]]
    remarks: list[tuple[str, int]]
    type: str
    typical: float
    varies: bool
    has_gaps: bool


@dataclass(frozen=True, slots=True)
class SheetSurvey:
    name: str
    header_row: int
    title: str
    unit: str
    rows: int
    columns: list[ColumnSurvey]

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        columns = [ColumnSurvey(**each | {"heading": Heading(**each["heading"])}) for each in data["columns"]]
        return replace(cls(**data), columns=columns)


def survey(sheet: Sheet, header: Header, today: date) -> SheetSurvey:
    rows = [cells for _, cells in filled_rows(sheet.rows[header.index + 1 :], 0)]
    rows = rows[1:] if rows and is_units_row(rows[0]) else rows
    style, columns, keys = Style(today, day_zero=sheet.day_zero), [], list[str]()
    for heading in header.headings:
        cells = [row[heading.position] if heading.position < len(row) else "" for row in rows]
        texts = list(map(as_text, cells))
        keys = keys or list(carried_down(texts))
        columns.append(_column(heading, cells, texts, keys, style))
    return SheetSurvey(sheet.title, header.index + 1, header.title, header.unit, len(rows), columns)


def typical_figure(texts: Iterable[str]) -> float:
    """Return the median size of the figures other than 0, which shows their unit better than the largest does."""
    sizes = (min(map(abs, possible_values(text)), default=0) for text in texts)
    return float(median_high([each for each in sizes if each] or [0]))


def is_wording(text: str) -> bool:
    return not any(map(str.isdigit, text))


def carried_down(texts: Iterable[str]) -> Iterable[str]:
    """Give each empty cell the text above it, as under a merged cell."""
    above = ""
    return (above := text or above for text in texts)


def _column(heading: Heading, cells: list[Cell], texts: list[str], keys: list[str], style: Style) -> ColumnSurvey:
    counts = Counter(texts)
    counts = Counter({text: count for text, count in counts.items() if text and not is_placeholder(text)})
    values = list(counts)[:_TYPED_VALUES]
    are_figures = all(map(possible_values, values))
    is_number = are_figures and not any(map(_is_a_code, values))
    is_date = not are_figures and all(_reads_as_date(text, style) for text in values)
    remarks = Counter[str]()
    for text in values:
        if not is_wording(text):
            remarks[split_remark(text)[1]] += counts[text]
    # A word among dates or figures needs explaining, however far down it stands.
    listed = [*values[:MOST_VALUES], *list(filter(is_wording, values[MOST_VALUES:]))[:_MOST_WORDS]]
    pairs = {(key, text) for key, text in zip(keys, texts, strict=True) if text in counts}
    with_value = {key for key, _ in pairs}
    if not heading.unit and (unit := _unit_in_format(cells)):
        heading = replace(heading, unit=unit)
    return ColumnSurvey(
        heading,
        counts.total(),
        len(counts),
        [(shorten(text, _LONGEST_VALUE), counts[text]) for text in listed],
        list(remarks.items())[:MOST_VALUES],
        "number" if values and is_number else "date" if is_date else "text",
        typical_figure(values),
        varies=len(pairs) > len(with_value),
        has_gaps=len(with_value) < len(set(keys)),
    )


def _is_a_code(text: str) -> bool:
    """Tell whether digits would lose something as a number: a leading zero or a plus, or their end."""
    return (text[0] == "0" and text[1:2].isdigit()) or text[0] == "+" or (text.isdigit() and len(text) > 6)


def _reads_as_date(text: str, style: Style) -> bool:
    try:
        Date(any_time=True).read(text, style)
    except BadValue:
        return False
    return not text.isdigit()


def _unit_in_format(cells: list[Cell]) -> str:
    return next((cell.unit for cell in cells if isinstance(cell, Formatted) and not cell.power), "")
