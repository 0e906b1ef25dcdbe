"""Points and lines against limits, as an SVG that needs no stylesheet: it goes into PDFs too."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from html import escape

from django.utils.safestring import SafeString

from common.messages import Translator

Points = Sequence[tuple[float, float]]

BLUE, AMBER, RED, _GRID, _INK = "#0b5f8a", "#9a6500", "#b3261e", "#dbe2e7", "#44525b"
PALE_AMBER, GREEN, VIOLET = "#d9a441", "#1b6b3a", "#623da3"
PALE, _WHITE = "#f3f5f7", "#fff"
_NAMES = {
    BLUE: "blue", AMBER: "amber", RED: "red", PALE_AMBER: "pale-amber", GREEN: "green", VIOLET: "violet",
    _GRID: "grid", _INK: "ink", PALE: "pale", _WHITE: "white",
}  # fmt: skip
_WIDTH, _WIDE, _LEFT, _TOP, _BOTTOM, _LEGEND_ROW = 480, 900, 48, 26, 216, 20
# The width of a legend's sample with its margins, and of a letter in a wide font.
_SAMPLE, _LETTER = 44, 7.2


@dataclass(frozen=True)
class Line:
    """One series. With `marks`, each point gets a circle or a square. `spreads` give each point an error bar."""

    label: str
    points: Points
    colour: str
    dashed: bool = False
    marks: str = ""
    spreads: Sequence[float] = ()
    thickness: float = 1.8


@dataclass(frozen=True)
class Plot:
    """A chart. `x_labels` are the ticks, from the first x to the last. Unless `from_zero`, zero is in the middle.

    `y_range` gives the lowest and highest y instead. With `whole_numbers`, no tick of y is a fraction.
    """

    title: str
    x_label: str
    y_label: str
    lines: Sequence[Line]
    x_is_year: bool = False
    x_labels: Mapping[float, str] | None = None
    from_zero: bool = False
    y_range: tuple[float, float] | None = None
    whole_numbers: bool = False

    def svg(self, words: Translator) -> str:
        """Draw the chart with its legend, whose entries wrap like words."""
        parts, x, y = self._shapes(_WIDTH, words), 8, _BOTTOM + 56
        for line in self._named():
            room = round(_SAMPLE + _LETTER * len(line.label))
            if x > 8 and x + room > _WIDTH:
                x, y = 8, y + _LEGEND_ROW
            parts += [*_drawn(line, [(x, y), (x + 24, y)]), _text(x + 31, y + 4, line.label, "start")]
            x += room
        return self._framed("plot", _WIDTH, y + 12, parts)

    def wide_html(self, words: Translator, *, from_the_end: bool = False) -> SafeString:
        """Draw the chart for a page's full width. On a phone it scrolls sideways, and its legend stays in view."""
        chart = self._framed("plot wide", _WIDE, _BOTTOM + 44, self._shapes(_WIDE, words))
        keys = "".join(
            f'<li><svg width="24" height="8" aria-hidden="true">{"".join(_drawn(line, [(0, 4), (24, 4)]))}</svg>'
            f"{escape(line.label)}</li>"
            for line in self._named()
        )
        style = "scrolls from-the-end" if from_the_end else "scrolls"
        return SafeString(f'<div class="{style}" tabindex="0">{chart}</div><ul class="legend drawn">{keys}</ul>')

    def _named(self) -> list[Line]:
        return list({line.label: line for line in self.lines}.values())

    def _framed(self, style: str, width: int, height: int, parts: Sequence[str]) -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" class="{style}" role="img" viewBox="0 0 {width} {height}" '
            f'aria-label="{escape(self.title)}" font-size="13" font-family="system-ui, sans-serif, Libertinus Serif" '
            f'fill="{_INK}">{"".join(parts)}</svg>'
        )

    def _shapes(self, width: int, words: Translator) -> list[str]:
        right = width - 18
        xs = [x for line in self.lines for x, _y in line.points]
        reach = 1.15 * max(
            abs(y) + (line.spreads[index] if line.spreads else 0)
            for line in self.lines
            for index, (_x, y) in enumerate(line.points)
        )
        x_ticks = sorted(self.x_labels or ()) or _ticks(min(xs), max(xs), smallest=1 if self.x_is_year else 0.001)
        lowest = min(0, *(y for line in self.lines for _x, y in line.points))
        low, high = self.y_range or (lowest if self.from_zero else -reach, reach)
        y_ticks = _ticks(low, high, smallest=1 if self.whole_numbers else 0.01)

        def at(x: float, y: float) -> tuple[float, float]:
            across, up = ((value - ticks[0]) / (ticks[-1] - ticks[0]) for value, ticks in ((x, x_ticks), (y, y_ticks)))
            return round(_LEFT + across * (right - _LEFT), 1), round(_BOTTOM - up * (_BOTTOM - _TOP), 1)

        def number(value: float) -> str:
            return words.value(Decimal(f"{value:.10g}"))

        parts = [_text(4, 13, self.y_label, "start"), _text(right, _BOTTOM + 37, self.x_label, "end")]
        for tick in y_ticks:
            y = at(x_ticks[0], tick)[1]
            parts += [
                _path([(_LEFT, y), (right, y)], _INK if tick == 0 else _GRID, 1),
                _text(_LEFT - 6, y + 4, number(tick), "end"),
            ]
        for tick in x_ticks:
            x = at(tick, 0)[0]
            label = self.x_labels[tick] if self.x_labels else f"{tick:.0f}" if self.x_is_year else number(tick)
            parts += [_path([(x, _TOP), (x, _BOTTOM)], _GRID, 1), _text(x, _BOTTOM + 18, label, "middle")]
        for line in self.lines:
            for (x, y), spread in zip(line.points, line.spreads, strict=False):
                parts.append(_path([at(x, y - spread), at(x, y + spread)], line.colour, 1))
            parts += _drawn(line, [at(x, y) for x, y in line.points])
        return parts


def paint(**colours: str) -> str:
    """Return the attributes for a `fill` and a `stroke`. On a page, the classes put the theme's colours over them."""
    classes = " ".join(f"{part}-{_NAMES[colour]}" for part, colour in colours.items())
    return f'class="{classes}" ' + " ".join(f'{part}="{colour}"' for part, colour in colours.items())


def _ticks(low: float, high: float, smallest: float) -> list[float]:
    """Return at most eight round values that enclose `low` and `high`."""
    rough = max((high - low) / 6, smallest)
    unit = 10 ** math.floor(math.log10(rough))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
    first = math.floor(low / step)
    return [index * step for index in range(first, max(math.ceil(high / step), first + 1) + 1)]


def _drawn(line: Line, points: Points) -> Iterator[str]:
    yield _path(points, line.colour, line.thickness, line.dashed)
    for x, y in points if line.marks else ():
        if line.marks == "square":
            look = f'{paint(fill=_WHITE, stroke=line.colour)} stroke-width="1.8"'
            yield f'<rect x="{x - 3.5:.1f}" y="{y - 3.5:.1f}" width="7" height="7" {look}/>'
        else:
            yield f'<circle cx="{x}" cy="{y}" r="3.5" {paint(fill=line.colour)}/>'


def _path(points: Points, colour: str, width: float, dashed: bool = False) -> str:
    corners, dashes = " ".join(f"{x},{y}" for x, y in points), ' stroke-dasharray="6 4"' if dashed else ""
    return f'<polyline points="{corners}" fill="none" {paint(stroke=colour)} stroke-width="{width}"{dashes}/>'


def _text(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'
