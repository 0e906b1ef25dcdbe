"""The report's charts, as SVG that needs no stylesheet, because it goes into the PDF too."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from citygate.portal.report.wording import month_name
from common.messages import Translator
from core.ui.plots import BLUE, PALE, PALE_AMBER, RED, Line, Plot, paint

Values = Mapping[date, Decimal | float]
_HEIGHT, _SPARKLINE, _RANGE_BAR, _BAR = 16, 96, 52, 16


def _points(months: Sequence[date], values: Values) -> list[tuple[float, float]]:
    return [(place, float(values[month])) for place, month in enumerate(months) if month in values]


def line(label: str, months: Sequence[date], values: Values, colour: str = BLUE, *, dashed: bool = False) -> Line:
    return Line(label, _points(months, values), colour, dashed, marks="" if dashed else "circle")


def bars(label: str, months: Sequence[date], values: Values, colour: str = BLUE) -> list[Line]:
    return [Line(label, [(x, 0), (x, y)], colour, thickness=_BAR) for x, y in _points(months, values)]


def per_month(
    title: str, unit: str, months: Sequence[date], lines: Sequence[Line], words: Translator, *, is_rate: bool = False
) -> str:
    """Draw a chart with a place for each month, or nothing if there are no values."""
    if not (heights := [y for each in lines for _x, y in each.points]):
        return ""
    names = {float(place): month_name(month, words, "LLL").rstrip(".") for place, month in enumerate(months)}
    margins = {-0.5: "", len(months) - 0.5: ""}
    top = 100 if is_rate else max(0, *heights)
    bottom = lowest_rate(heights) if is_rate else min(0, *heights)
    is_whole = all(y % 1 == 0 for y in heights)
    plot = Plot(
        title,
        "",
        unit,
        lines,
        x_labels=names | margins,
        y_range=(bottom, top),
        whole_numbers=is_whole,
    )
    return plot.svg(words)


def lowest_rate(rates: Sequence[float]) -> float:
    """Return where an axis of compliance rates starts: at a round number, and at most at 90%."""
    return min([90.0, *rates]) // 10 * 10


def sparkline(months: Sequence[date], rates: Values, bottom: float) -> str:
    """Draw rates from `bottom` to 100%, so that the lines of one table can be compared."""
    step, scale = (_SPARKLINE - 6) / (len(months) - 1), (_HEIGHT - 5) / (100 - bottom)
    points = [(round(3 + x * step, 1), round(2.5 + (100 - y) * scale, 1)) for x, y in _points(months, rates)]
    if not points:
        return ""
    corners, (x, y) = " ".join(f"{x},{y}" for x, y in points), points[-1]
    return _small(
        _SPARKLINE,
        f'<polyline points="{corners}" fill="none" {paint(stroke=BLUE)} stroke-width="1.4"/>'
        f'<circle cx="{x}" cy="{y}" r="2.2" {paint(fill=BLUE)}/>',
    )


def range_bar(certain: Decimal, at_most: Decimal, longest: Decimal) -> str:
    """Draw a solid bar up to `certain`, and a thin one up to `at_most`."""
    solid, whole = (float(_RANGE_BAR * value / longest) if longest else 0 for value in (certain, at_most))
    return _small(
        _RANGE_BAR,
        f'<rect y="5" width="{whole:.1f}" height="6" {paint(fill=PALE_AMBER)}/>'
        f'<rect y="1" width="{solid:.1f}" height="14" {paint(fill=RED)}/>',
    )


def _small(width: int, shapes: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {_HEIGHT}" aria-hidden="true">'
        f'<rect width="{width}" height="{_HEIGHT}" {paint(fill=PALE)}/>{shapes}</svg>'
    )
