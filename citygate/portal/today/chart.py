"""The chart of the work that falls due, per year."""

from collections import Counter

from django.db.models import Count
from django.utils.safestring import SafeString

from common.dates import today
from common.messages import Translator, say
from common.status import STATUSES, Status
from compliance.labels import OBLIGATION_KINDS
from compliance.models import Obligation
from compliance.planning.cells import DUE_KINDS
from core.ui.bars import Bar, stacked_bars
from core.ui.cells import url

YEARS = 15
_COMING = f"status=due_soon,ok&kind={','.join(OBLIGATION_KINDS)}"


def work_per_year(overdue: Counter[str], words: Translator) -> SafeString:
    """Draw all that is overdue, and then the contract's obligations per year, by kind of work."""
    years = _coming_obligations()
    bars = [Bar(words(STATUSES[Status.OVERDUE]), overdue, f"{url('due')}?status=overdue", "late")]
    bars += [
        Bar(str(year), parts, f"{url('due')}?{_COMING}&due_from={year}-01-01&due_to={year}-12-31")
        for year, parts in years.items()
    ]
    kinds = {kind: words(label) for kind, label in DUE_KINDS.items()}
    return stacked_bars(words(say("Work due per year")), bars, kinds)


def _coming_obligations() -> dict[int, Counter[str]]:
    years = {year: Counter[str]() for year in range(today().year, today().year + YEARS)}
    coming = Obligation.objects.filter(status__in=(Status.DUE_SOON, Status.OK), year__range=(min(years), max(years)))
    # With the status, the rows come grouped from an index.
    for _status, year, kind, number in coming.values_list("status", "year", "kind").annotate(number=Count("*")):
        years[year][kind] += number
    return years
