"""The compliance rate per month, as an SVG that stretches with the page."""

from collections.abc import Sequence
from decimal import Decimal
from html import escape

from django.utils.safestring import SafeString

from common.messages import Translator, say
from common.rough_dates import Precision, RoughDate
from compliance.history.labels import RATE
from compliance.history.rates import MonthRate
from compliance.history.stored import month_number

_TOP, _BASE = 12, 190
_MOST_YEAR_LABELS = 6
_MOST_DOTS = 60
_FEW = say("In the grey months, most stations have no records, so the rate says little.")


def rate_chart(rates: Sequence[MonthRate], years: range, words: Translator) -> SafeString:
    """Draw a line through the months that have a rate. It is broken where one has none."""
    known = {month_number(each.month): (each, each.percent) for each in rates if each.percent is not None}
    if not known:
        return SafeString("")
    lowest = min(percent for _rate, percent in known.values())
    step = next(step for step in (5, 10, 25) if 100 - 4 * step <= lowest)
    start, months = years[0] * 12, len(years) * 12

    def x(month: float) -> str:
        return f"{100 * (month - start) / months:.2f}%"

    def y(percent: Decimal | int) -> str:
        return f"{_TOP + (100 - float(percent)) / (4 * step) * (_BASE - _TOP):.1f}"

    parts = []
    for percent in range(100 - 4 * step, 101, step):
        parts.append(f'<line x1="0" x2="100%" y1="{y(percent)}" y2="{y(percent)}"/>')
        parts.append(f'<text class="scale" x="-6" y="{y(percent)}" dy="4">{percent}%</text>')
    for year in years[:: -(-len(years) // _MOST_YEAR_LABELS)]:
        parts.append(f'<line x1="{x(year * 12)}" x2="{x(year * 12)}" y1="{_TOP}" y2="{_BASE + 18}"/>')
        parts.append(f'<text x="{x(year * 12)}" dx="4" y="{_BASE + 18}">{year}</text>')
    for month, (rate, value) in known.items():
        if month - 1 in known:
            ends = f'x1="{x(month - 0.5)}" y1="{y(known[month - 1][1])}" x2="{x(month + 0.5)}" y2="{y(value)}"'
            style = "rate few" if rate.rests_on_few or known[month - 1][0].rests_on_few else "rate"
            parts.append(f'<line class="{style}" {ends}/>')
        if months <= _MOST_DOTS or month + 1 not in known:
            about = words(say("{month}: {rate}%", month=RoughDate.around(rate.month, Precision.MONTH), rate=value))
            dot = f'class="{"dot few" if rate.rests_on_few else "dot"}" cx="{x(month + 0.5)}" cy="{y(value)}" r="3"'
            parts.append(f"<circle {dot}><title>{escape(about)}</title></circle>")
    opening = f'<svg height="{_BASE + 24}" role="img" aria-label="{escape(words(RATE))}">'
    note = f'<p class="quiet">{escape(words(_FEW))}</p>' if any(x.rests_on_few for x, _ in known.values()) else ""
    return SafeString(f'<div class="rate-chart">{opening}{"".join(parts)}</svg>{note}</div>')
