"""Finds months whose infeed has changed since their calculation. Those cannot be approved or published."""

from datetime import date

from django.db import models
from django.db.models.functions import TruncMonth

from common.dates import today
from common.messages import Message, say
from market.allocation.models import GosMonth
from market.allocation.queries.infeed import difference, infeed_of
from market.allocation.queries.results import last_calculation
from market.allocation.steps.machine import APPROVALS, Event, OutOfTurn
from market.processes import Edition
from metering.models import InfeedMark


def objection_to(month: GosMonth, event: Event) -> OutOfTurn | None:
    """Return why the infeed blocks this approval, if it does. To take the step, call it under the lock."""
    if event not in APPROVALS or (last := last_calculation(month)) is None:
        return None
    now = infeed_of(month)
    if changed := now.changed_from(last.infeed):
        cause = next(iter(now.links_needed), None) or difference(month, changed)
        return OutOfTurn(say("{cause} {remedy}", cause=cause, remedy=remedy(month)), "2.6")
    return None if now.is_ready else OutOfTurn(now.shortcomings[0], "2.6")


def remedy(month: GosMonth) -> Message:
    if month.edition == Edition.MIA21:
        return say("The month cannot be accepted or closed on these figures. It needs a new GRF.")
    return say("The month cannot be accepted or published on these figures. It needs new allocations.")


def changed_since(month: GosMonth) -> date | None:
    """Return what `infeed_changed_on` should be now."""
    last = last_calculation(month)
    return month.infeed_changed_on or today() if last and infeed_of(month).changed_from(last.infeed) else None


def marked_months(marks: models.QuerySet[InfeedMark]) -> models.QuerySet[GosMonth]:
    """Return the calculated months that these marks are about."""
    month = models.OuterRef("month")
    own = marks.alias(start=TruncMonth("first")).filter(gos=models.OuterRef("gos"), start__lte=month, last__gte=month)
    return GosMonth.objects.exclude(dai=None).filter(models.Exists(own))


def marked_among(ids: list[int]) -> dict[int, GosMonth]:
    return marked_months(InfeedMark._base_manager.all()).in_bulk(ids) if ids else {}
