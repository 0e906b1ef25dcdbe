"""The dashboard's chart of the work that falls due, per year."""

from collections import Counter
from collections.abc import Iterable

from django.utils.safestring import SafeString

from common.messages import Translator, say
from common.status import STATUSES
from compliance.labels import OBLIGATION_KINDS
from compliance.rules import Status
from core.ui.bars import Bar, stacked_bars
from core.ui.cells import url

YEARS = 15


def work_per_year(counts: Iterable[tuple[str, int, str, int]], this_year: int, words: Translator) -> SafeString:
    """Draw the chart from counts of (status, year, kind, number). Overdue work has a bar of its own."""
    overdue = Counter[str]()
    years = {year: Counter[str]() for year in range(this_year, this_year + YEARS)}
    for status, year, kind, number in counts:
        if status == Status.OVERDUE:
            overdue[kind] += number
        elif year in years:
            years[year][kind] += number
    bars = [Bar(words(STATUSES[Status.OVERDUE]), overdue, f"{url('due')}?status=overdue", "late")]
    bars += [
        Bar(str(year), parts, f"{url('due')}?status=due_soon,ok&due_from={year}-01-01&due_to={year}-12-31")
        for year, parts in years.items()
    ]
    kinds = {kind: words(label) for kind, label in OBLIGATION_KINDS.items()}
    return stacked_bars(words(say("Work due per year")), bars, kinds)
