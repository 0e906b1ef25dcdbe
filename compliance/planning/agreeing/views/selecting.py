"""The filters that the pages about agreeing share."""

from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest

from common.faults import Refused
from compliance.planning.agreeing.queries import VISIT_ROWS
from compliance.planning.filters import MINE, PLAN_SEARCH
from core.parties.queries import BY_DSO
from core.ui.controls import filter_controls
from core.ui.i18n import get_translator
from core.ui.selection import Filter, Selection
from stations.api import BY_STATION

_FILTERS = (BY_DSO, MINE, BY_STATION, *Filter.period("date"))


def selected_plans(request: HttpRequest, condition: Q) -> tuple[QuerySet, dict[str, Any]]:
    """Return the plans that match the condition and the URL's filters, and the context for those filters."""
    query = request.GET.dict()
    selection = Selection.read(query | {"sort": ""}, _FILTERS, PLAN_SEARCH, {})
    if selection.faults:
        raise Refused(selection.faults)
    narrowed = bool(selection.words or selection.conditions)
    plans = selection.of_source(VISIT_ROWS).queryset.filter(condition)
    controls = filter_controls(_FILTERS, query, get_translator())
    return plans, {"controls": controls, "narrowed": narrowed}
