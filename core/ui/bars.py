"""Stacked bars, as an SVG that stretches with the page."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from itertools import accumulate

from django.utils.safestring import SafeString

_TOP, _BASE = 22, 180
_LETTERS_IN_A_SLOT = 5


@dataclass(frozen=True, slots=True)
class Bar:
    """One bar. `parts` has the keys of the legend, and `style` is a CSS class for the name."""

    name: str
    parts: Mapping[str, int]
    link: str
    style: str = ""

    @property
    def total(self) -> int:
        return sum(self.parts.values())

    @property
    def slots(self) -> int:
        """A long name takes the room of several bars, so that it is neither cut nor runs into the next."""
        return max(1, math.ceil(len(self.name) / _LETTERS_IN_A_SLOT))


def stacked_bars(
    title: str, bars: Sequence[Bar], legend: Mapping[str, str], figure: Callable[[int], str] = str
) -> SafeString:
    """Draw the chart. `legend` names the parts from the bottom up, by the CSS classes that colour them."""
    scale = (_BASE - _TOP) / max([1, *(bar.total for bar in bars)])
    ends = list(accumulate(bar.slots for bar in bars))
    drawn = "".join(
        "".join(_bar(end - bar.slots / 2, 100 / ends[-1], bar, scale, legend, figure))
        for end, bar in zip(ends, bars, strict=True)
    )
    keys = "".join(f'<li class="{part}">{escape(label)}</li>' for part, label in legend.items())
    return SafeString(
        f'<div class="scrolls"><svg class="bars" height="{_BASE + 26}" role="group" aria-label="{escape(title)}">'
        f'<line x1="0" x2="100%" y1="{_BASE}" y2="{_BASE}"/>{drawn}</svg></div><ul class="legend">{keys}</ul>'
    )


def _bar(
    centre: float, slot: float, bar: Bar, scale: float, legend: Mapping[str, str], figure: Callable[[int], str]
) -> Iterator[str]:
    name, middle = escape(bar.name), f"{centre * slot:.2f}%"
    label = f'<text class="{bar.style}" x="{middle}" y="{_BASE + 18}">{name}</text>'
    if not (parts := {part: bar.parts[part] for part in legend if bar.parts.get(part)}):
        yield label
        return
    about = ", ".join(f"{legend[part]} {figure(size)}" for part, size in parts.items())
    yield f'<a href="{escape(bar.link)}"><title>{name}: {escape(about)}</title>'
    top = float(_BASE)
    for part, size in parts.items():
        top -= (height := size * scale)
        place = f'x="{(centre - 0.34) * slot:.2f}%" width="{0.68 * slot:.2f}%" y="{top:.1f}" height="{height:.1f}"'
        yield f'<rect class="{part}" {place}/>'
    yield f'<text class="total" x="{middle}" y="{top - 6:.1f}">{escape(figure(bar.total))}</text>{label}</a>'
