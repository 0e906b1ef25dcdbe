"""Lets what is derived from an assessment ask for it to be renewed sooner than the rules need."""

from collections.abc import Mapping
from datetime import date

from compliance.models import Standing
from compliance.rules.history import group
from core.database import chunks, filter_in


def lapse_by(days: Mapping[int, date]) -> None:
    """Have the renewal listeners run on each station's day, or sooner. That holds until it is assessed again."""
    stored = filter_in(Standing.objects.values_list("pk", "lapses_on"), "pk", days)
    too_late = [station for station, lapses_on in stored if lapses_on > days[station]]
    for day, stations in group(too_late, lambda station: days[station]).items():
        for ids in chunks(stations):
            Standing.objects.filter(pk__in=ids).update(lapses_on=day)
