"""Each year before and after levelling, as two bars under the line of the limit."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from html import escape

from django.utils.safestring import SafeString

from common.messages import Translator, say
from core.ui.rows import Row

_TOP, _BASE, _YEAR_WIDTH = 22, 180, 72
_SIDES = {"before": say("Before"), "after": say("After")}


def before_and_after(
    title: str, years: Sequence[Row], name: str, limit: int | None, figure: Callable[[Decimal], str], words: Translator
) -> SafeString:
    """Draw the figures `{name}_before` and `{name}_after`."""
    highest = max([1, limit or 0, *(row[f"{name}_{side}"] for row in years for side in _SIDES)])
    slot = 100 / len(years)

    def height(value: Decimal | int) -> float:
        return float(value * (_BASE - _TOP) / highest)

    def shapes() -> Iterator[str]:
        for index, row in enumerate(years):
            for place, (side, label) in zip((0.1, 0.5), _SIDES.items(), strict=True):
                left, value = (index + place) * slot, row[f"{name}_{side}"]
                top, text = _BASE - height(value), escape(figure(Decimal(value)))
                box = f'x="{left:.2f}%" width="{0.4 * slot:.2f}%" y="{top:.1f}" height="{height(value):.1f}"'
                about = f"{row['year']}: {escape(words(label))} {text}"
                yield f'<rect class="{side}" {box}><title>{about}</title></rect>'
                yield f'<text class="{side}" x="{left + 0.2 * slot:.2f}%" y="{top - 5:.1f}">{text}</text>'
            yield f'<text x="{(index + 0.5) * slot:.2f}%" y="{_BASE + 18}">{row["year"]}</text>'

    def line(value: int, style: str) -> str:
        y = f"{_BASE - height(value):.1f}"
        return f'<line class="{style}" x1="0" x2="100%" y1="{y}" y2="{y}"/>'

    legend = _SIDES | ({"limit": say("Yearly limit")} if limit else {})
    keys = "".join(f'<li class="{style}">{escape(words(label))}</li>' for style, label in legend.items())
    size = f'width="{len(years) * _YEAR_WIDTH}" height="{_BASE + 26}"'
    return SafeString(
        '<div class="scrolls" tabindex="0">'
        f'<svg class="bars paired" {size} role="img" aria-label="{escape(title)}">'
        f"{line(0, 'base')}{line(limit, 'limit') if limit else ''}{''.join(shapes())}</svg></div>"
        f'<ul class="legend paired">{keys}</ul>'
    )
