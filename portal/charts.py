"""The work that falls due, per year, as an SVG that stretches with the page."""

from collections import Counter
from collections.abc import Iterable, Iterator
from html import escape

from django.utils.safestring import SafeString

from common.messages import Wording, say
from compliance.labels import OBLIGATION_KINDS, STATUSES
from compliance.rules import Status
from ui.cells import url

YEARS = 15
_TOP, _BASE = 22, 180


def work_per_year(counts: Iterable[tuple[str, int, str, int]], this_year: int, words: Wording) -> SafeString:
    """`counts` are status, year, kind and number. What is overdue has a bar of its own, whatever its year."""
    bars: dict[int | None, Counter[str]] = {year: Counter() for year in (None, *range(this_year, this_year + YEARS))}
    for status, year, kind, number in counts:
        if (key := None if status == Status.OVERDUE else year) in bars:
            bars[key][kind] += number
    scale = (_BASE - _TOP) / max(1, *(bar.total() for bar in bars.values()))
    kinds = {kind: words(label) for kind, label in OBLIGATION_KINDS.items()}
    drawn = "".join(
        "".join(_bar(index, 100 / len(bars), year, bar, scale, kinds, words))
        for index, (year, bar) in enumerate(bars.items())
    )
    legend = "".join(f'<li class="{kind}">{escape(label)}</li>' for kind, label in kinds.items())
    return SafeString(
        f'<div class="scrolls"><svg class="bars" height="{_BASE + 26}" role="group" '
        f'aria-label="{escape(words(say("Work due per year")))}">'
        f'<line x1="0" x2="100%" y1="{_BASE}" y2="{_BASE}"/>{drawn}</svg></div><ul class="legend">{legend}</ul>'
    )


def _bar(
    index: int, slot: float, year: int | None, bar: Counter[str], scale: float, kinds: dict[str, str], words: Wording
) -> Iterator[str]:
    name, middle = year or escape(words(STATUSES[Status.OVERDUE])), f"{(index + 0.5) * slot:.2f}%"
    label = f'<text class="{"" if year else "late"}" x="{middle}" y="{_BASE + 18}">{name}</text>'
    if not bar:
        yield label
        return
    query = f"status=due_soon,ok&amp;due_from={year}-01-01&amp;due_to={year}-12-31" if year else "status=overdue"
    parts = escape(", ".join(f"{kinds[kind]} {bar[kind]}" for kind in kinds if bar[kind]))
    yield f'<a href="{url("due")}?{query}"><title>{name}: {parts}</title>'
    top = float(_BASE)
    for kind in filter(bar.get, kinds):
        top -= (height := bar[kind] * scale)
        place = f'x="{(index + 0.16) * slot:.2f}%" width="{0.68 * slot:.2f}%" y="{top:.1f}" height="{height:.1f}"'
        yield f'<rect class="{kind}" {place}/>'
    yield f'<text class="total" x="{middle}" y="{top - 6:.1f}">{bar.total()}</text>{label}</a>'
