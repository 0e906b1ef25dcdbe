"""The figures of the viewer's stations."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from django.db.models import Count

from common.messages import Translator
from compliance.assess_output import percentage
from compliance.models import Finding, Standing
from compliance.rules import Status, compliance_rate

IN_DOUBT = "in_doubt"


def count_stations() -> Counter[str]:
    """Count the stations by status, and under `IN_DOUBT` those with a meter in doubt."""
    return _counted().get((), Counter())


def count_stations_by_dso() -> dict[int, Counter[str]]:
    return {dso: counts for (dso,), counts in _counted("station__current_dso").items()}


def _counted(*by: str) -> dict[tuple[Any, ...], Counter[str]]:
    counts = defaultdict[tuple[Any, ...], Counter[str]](Counter)
    for *key, status, in_doubt, number in Standing.objects.values_list(*by, "status", IN_DOUBT).annotate(Count("pk")):
        counts[tuple(key)].update({status: number, IN_DOUBT: number * in_doubt})
    return counts


def count_findings(codes: Iterable[str]) -> int:
    return Finding.objects.filter(code__in=list(codes)).count()


def figures(counts: Counter[str], words: Translator) -> dict[str, Any]:
    rate, compliant = percentage(compliance_rate(counts)), counts[Status.OK] + counts[Status.DUE_SOON]
    return {
        "rate": "–" if rate is None else f"{words.value(rate)}%",
        "compliant": compliant,
        "in_scope": compliant + counts[Status.OVERDUE] + counts[Status.INCOMPLETE],
        "in_doubt": counts[IN_DOUBT],
        "overdue_stations": counts[Status.OVERDUE],
        "incomplete": counts[Status.INCOMPLETE],
    }
