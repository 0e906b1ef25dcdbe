"""The chart of the work that falls due, per year."""

from collections import Counter

from django.db.models import Count
from django.utils.safestring import SafeString

from common.dates import today
from common.messages import Translator, say
from common.status import STATUSES, Status
from compliance.models import Obligation
from compliance.overdue import NOT_OVERDUE
from compliance.planning.cells import DUE_KINDS
from core.ui.bars import Bar, stacked_bars
from core.ui.cells import url

YEARS = 15


def work_per_year(overdue: Counter[str], words: Translator) -> SafeString:
    """Draw the due list's rows by kind of work. What is overdue has a bar of its own."""
    years = _coming_work()
    bars = [Bar(words(STATUSES[Status.OVERDUE]), overdue, f"{url('due')}?status=overdue", "late")]
    bars += [
        Bar(str(year), parts, f"{url('due')}?status=due_soon,ok&due_from={year}-01-01&due_to={year}-12-31")
        for year, parts in years.items()
    ]
    kinds = {kind: words(label) for kind, label in DUE_KINDS.items()}
    return stacked_bars(words(say("Work due per year")), bars, kinds)


def _coming_work() -> dict[int, Counter[str]]:
    years = {year: Counter[str]() for year in range(today().year, today().year + YEARS)}
    for source in NOT_OVERDUE:
        # Only an obligation stores its year. SQLite would call Python for each row to extract it from the date.
        by = "year" if source.model is Obligation else "due"
        for when, kind, number in source.queryset().values_list(by, source.paths["kind"]).annotate(number=Count("*")):
            if (year := when if by == "year" else when.year) in years:
                years[year][kind] += number
    return years
