"""Finds months whose infeed has changed since their calculation. Those cannot be approved or published."""

from typing import Any

from django.db import models
from django.db.models.functions import TruncMonth

from common.dates import today
from common.messages import Message, say
from core.reuse import reuse
from market.allocation.models import GosMonth
from market.allocation.queries.infeed import difference, infeed_of
from market.allocation.queries.results import last_calculation
from market.allocation.steps.machine import APPROVALS, Event, OutOfTurn
from market.processes import Edition
from metering.models import InfeedMark

UNCHANGED: dict[str, Any] = {"infeed_changed_on": None, "changed_by_correction": False}


def objection_to(month: GosMonth, event: Event) -> OutOfTurn | None:
    """Return why the infeed blocks this approval, if it does. To take the step, call it under the lock."""
    if event not in APPROVALS or (last := last_calculation(month)) is None:
        return None
    now = infeed_of(month)
    if changed := difference(now, last):
        cause = next(iter(now.links_needed), changed)
        return OutOfTurn(say("{cause} {remedy}", cause=cause, remedy=remedy(month)), "2.6")
    return None if now.is_ready else OutOfTurn(now.shortcomings[0], "2.6")


def remedy(month: GosMonth) -> Message:
    if month.edition == Edition.MIA21:
        return say("The month cannot be accepted or closed on these figures. It needs a new GRF.")
    return say("The month cannot be accepted or published on these figures. It needs new allocations.")


def way_to_a_rerun(month: GosMonth) -> Message:
    if month.edition == Edition.MIA21:
        return say("The closed figures stay as they are. To use the new infeed, the TSO reopens the month.")
    return say("The published figures stay as they are. To use the new infeed, the TSO starts a re-run.")


def change_of(month: GosMonth) -> dict[str, Any]:
    """Return what `infeed_changed_on` and `changed_by_correction` should be now."""
    if (last := last_calculation(month)) and (now := infeed_of(month)).changed_from(last.infeed):
        return {
            "infeed_changed_on": month.infeed_changed_on or today(),
            "changed_by_correction": now.is_corrected_since(last),
        }
    return UNCHANGED


def marked_months(marks: models.QuerySet[InfeedMark]) -> models.QuerySet[GosMonth]:
    """Return the calculated months that these marks are about."""
    month = models.OuterRef("month")
    own = marks.alias(start=TruncMonth("first")).filter(gos=models.OuterRef("gos"), start__lte=month, last__gte=month)
    return GosMonth.objects.exclude(dai=None).filter(models.Exists(own))


def _all_marked() -> models.QuerySet[GosMonth]:
    return marked_months(InfeedMark._base_manager.all())


def marked_among(ids: list[int]) -> dict[int, GosMonth]:
    return reuse(_all_marked).in_bulk(ids) if ids else {}
