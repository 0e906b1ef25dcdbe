"""Counts the due tests from an index: those of all placed instruments, less the few at closed stations.

That is the number that `is_due_on` matches, without looking up each instrument's station.
"""

from collections.abc import Callable, Mapping
from typing import Any

from django.db.models import Q, QuerySet

from common.dates import today
from compliance.models import InstrumentState
from compliance.models.instruments import PLACED_AND_DUE
from core.reuse import reuse
from core.scope import current_viewer
from stations.models import Station


def placed() -> Q:
    # The scope says so too, but beside the stock, which keeps the database from starting at the DSO's stations.
    dso = current_viewer().dso_id
    return PLACED_AND_DUE if dso is None else PLACED_AND_DUE & Q(station__current_dso=dso)


def placed_at_closed_stations() -> Q:
    return PLACED_AND_DUE & Q(station__in=Station._base_manager.filter(closed_on__lte=today()).values("pk"))


def count_due_tests(*conditions: Q) -> int:
    everywhere, closed = (reuse(_states, where, conditions).count() for where in (placed, placed_at_closed_stations))
    return everywhere - closed


def tally_due_tests(lookups: Mapping[str, Any]) -> int | None:
    return None if lookups else count_due_tests()


def _states(where: Callable[[], Q], conditions: tuple[Q, ...]) -> QuerySet:
    return InstrumentState.objects.filter(where(), *conditions)
