"""Finds the header of a sheet whose columns need not be known. It may take two rows."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from common.text import fold, shorten
from formats.tables.layout import HEADER_WITHIN_ROWS, is_empty, is_units_row
from formats.tables.sheet import Cell, Sheet, as_text
from formats.tables.stated_units import unit_in_title
from formats.tables.units import is_a_unit, split_off

YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")

_BRACKETS = re.compile(r"([^\[(]*)[\[(](.*)[\])]\W*")
_NUMBERING = re.compile(r"\d+|\b(?:[A-D]|I{1,3}|IV)$")
_LONGEST = 200


@dataclass(frozen=True, slots=True)
class Heading:
    """A column's header. `group` is what stands above it in a header of two rows.

    `label` joins the two, and tells the column from every other on its sheet. `unit` is the one that is stated for it.
    """

    position: int
    text: str
    group: str
    label: str
    unit: str


@dataclass(frozen=True, slots=True)
class Header:
    """`index` is that of the header's last row. `title` is the last line of text above the header."""

    index: int
    headings: tuple[Heading, ...]
    title: str

    @property
    def unit(self) -> str:
        return unit_in_title(self.title)


def find_any_header(sheet: Sheet, is_known: Callable[[str], bool], row: int | None = None) -> Header:
    """Return the header that ends in that row, or else the likeliest one. The sheet must not be empty."""
    index = row - 1 if row and row <= len(sheet.rows) else _likeliest_row(sheet, is_known)
    lower, above, below = (_texts(sheet, each) for each in (index, index - 1, index + 1))
    upper = above if _is_upper_row(above, lower) else []
    units = below if any(below) and is_units_row(below) else []
    filled = {
        position
        for cells in sheet.rows[index + 1 :]
        if len(cells) > len(lower) or "" in lower
        for position, cell in enumerate(cells)
        if cell != "" and as_text(cell)
    }

    headings, seen = [], Counter[str]()
    width = max(len(lower), len(upper), max(filled, default=-1) + 1)
    columns = zip_longest(range(width), lower, upper, _groups(upper, lower), above, units[:width], fillvalue="")
    for position, text, top, group, over, under in islice(columns, width):
        assert isinstance(position, int)
        text, group = (str(text), str(group)) if text else (str(top), "")
        if not text and position not in filled:
            continue
        label = " / ".join(filter(None, (group, text))) or f"({_letters(position)})"
        seen[label.casefold()] += 1
        label += f" #{count}" if (count := seen[label.casefold()]) > 1 else ""
        unit = without_unit(text)[1] or under or without_unit(group)[1] or (over if is_a_unit(str(over)) else "")
        headings.append(Heading(position, text, group, label, str(unit)))
    titles = (" ".join(filter(None, _texts(sheet, each))) for each in reversed(range(index - bool(upper))))
    return Header(index, tuple(headings), shorten(next(filter(None, titles), ""), _LONGEST))


def without_unit(text: str) -> tuple[str, str]:
    """Split a header into its name and what may be a unit. A year in brackets is part of the name."""
    if not (match := _BRACKETS.fullmatch(text)):
        return split_off(text)
    name, unit = split_off(match[1])
    return " ".join([name, *YEAR.findall(match[2])]), f"{unit} {YEAR.sub('', match[2])}".strip(" ,;")


def _texts(sheet: Sheet, index: int) -> list[str]:
    return [as_text(cell)[:_LONGEST] for cell in sheet.rows[index]] if 0 <= index < len(sheet.rows) else []


def _is_name(text: str) -> bool:
    return bool(YEAR.fullmatch(text)) or any(map(str.isalpha, text))


def _likeliest_row(sheet: Sheet, is_known: Callable[[str], bool]) -> int:
    """Choose the row with most known names, or else the first wide row of names."""
    filled = (index for index, cells in enumerate(sheet.rows) if not is_empty(cells))
    rows = {index: list(filter(None, _texts(sheet, index))) for index in islice(filled, HEADER_WITHIN_ROWS)}
    widest = max(map(len, rows.values()), default=0)

    def rank(index: int) -> tuple[int, bool, bool, int]:
        texts = rows[index]
        are_names = 5 * sum(map(_is_name, texts)) >= 4 * len(texts)
        known = len({fold(text) for text in texts if is_known(text)}) if are_names else 0
        is_wide = len(texts) > 1 and 2 * len(texts) > widest
        return known if known > 2 or (known > 1 and is_wide) else 0, is_wide and are_names, is_wide, -index

    best = max(rows, key=rank, default=0)
    return best + 1 if _is_lower_row(_texts(sheet, best), _texts(sheet, best + 1)) else best


def _is_lower_row(upper: list[str], lower: list[str]) -> bool:
    """Tell whether a row goes on with the header: it leaves the first column alone, and fills the gaps above it."""
    pairs = [pair for pair in zip_longest(upper, lower, fillvalue="") if any(pair)]
    return (
        any(text and not top for top, text in pairs)
        and pairs[0][1] in ("", pairs[0][0])
        and all(_is_name(text) for _, text in pairs if text)
        and not is_units_row(lower)
    )


def _is_upper_row(upper: list[str], lower: list[str]) -> bool:
    """Tell whether the row above the header groups its columns, and is not a title or a row of units."""
    pairs = [(top, text) for top, text in zip_longest(upper, lower, fillvalue="") if top or text]
    tops = [top for top, _ in pairs if top]
    # A group spans columns: it leaves a gap or repeats itself. A column outside any has its name only once.
    has_spans = len(set(tops)) < len(pairs) or any(text in ("", top) for top, text in pairs[:1])
    are_names = all(_is_name(top) and len(top) <= 60 and not top.endswith(":") for top in tops)
    return has_spans and are_names and any(top for top, _ in pairs[1:])


def _groups(upper: list[str], lower: Sequence[Cell]) -> list[str]:
    """Give each column the text that stands above it, or to the left of that, as a merged cell shows it."""
    starts = [position for position, text in enumerate(upper) if text]
    groups, widths = [""] * len(lower), dict[str, int]()
    for start, following in zip(starts, [*starts[1:], len(lower)], strict=False):
        text = upper[start]
        if start >= len(lower) or lower[start] in ("", text) or is_a_unit(text):
            continue
        # Nothing marks the end of the last meter's columns, but it has as many as the one before it.
        end = min(following, len(lower), start + widths.setdefault(_NUMBERING.sub("", text), following - start))
        groups[start:end] = [text] * (end - start)
    return groups


def _letters(position: int) -> str:
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)
