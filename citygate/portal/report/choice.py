"""Reads which report a request asks for."""

from collections.abc import Mapping
from typing import Any

from django.http import Http404

from citygate.portal.report.period import Period, previous_month
from common.dates import today
from common.faults import BadValue, Refused
from common.messages import say
from common.text import tidy
from core.parties.queries import dso_choices
from formats.tables.months import iso_month, typed_month


def chosen_in(query: Mapping[str, Any]) -> tuple[Period, str]:
    """Return the period of `month`, by default the last finished one, and the code in `dso`, if any."""
    day, text, dso = today(), tidy(query.get("month", "")), tidy(query.get("dso", ""))
    if dso and dso not in dso_choices():
        raise Http404
    try:
        month = typed_month(text) if text else previous_month(day)
    except BadValue as error:
        raise Refused.because(error.message, "month") from None
    if month > day:
        raise Refused.because(say("{month} has not begun. Choose an earlier month.", month=iso_month(month)), "month")
    return Period.of(month, day), dso
