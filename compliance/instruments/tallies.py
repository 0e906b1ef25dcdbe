"""Counts a DSO's instruments and tests from their states, which is far less to read."""

from collections.abc import Mapping
from typing import Any

from django.db.models import F, Q, QuerySet, Sum

from compliance.long_lists import NOT_VOIDED
from compliance.models import Instrument, InstrumentPlacement, InstrumentState, InstrumentTest
from compliance.models.instruments import state_is_with
from core.reuse import reuse
from core.scope import current_viewer


def count_instruments(lookups: Mapping[str, Any]) -> int | None:
    if lookups or (dso := current_viewer().dso_id) is None:
        return None
    return reuse(_seen, dso).count()


def count_tests(lookups: Mapping[str, Any]) -> int | None:
    """A DSO sees every test of the instruments that it has, and some of those that have left it."""
    if lookups not in ({}, NOT_VOIDED) or (dso := current_viewer().dso_id) is None:
        return None
    each = F("test_count") - F("voided_count") if lookups else F("test_count")
    kept: int = reuse(_kept, dso).aggregate(tests=Sum(each, default=0))["tests"]
    return kept + reuse(_earlier, dso).filter(**lookups).count()


def _kept(dso: int) -> QuerySet:
    return InstrumentState._base_manager.filter(state_is_with(dso))


def _seen(dso: int) -> QuerySet:
    return InstrumentState._base_manager.filter(state_is_with(dso) | Q(pk__in=Instrument.common_standards()))


def _earlier(dso: int) -> QuerySet:
    # An instrument that was ever placed is with the DSO of its latest station.
    left = InstrumentPlacement.objects.filter(removed_on__isnull=False).exclude(
        instrument__state__station__current_dso=dso
    )
    return InstrumentTest.objects.filter(instrument__in=left.values("instrument"))
