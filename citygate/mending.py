"""Derives every stored summary again from the facts, for when `citygate verify` finds one wrong."""

from datetime import date

from django.db import transaction

from compliance.assessments.refresh import renew
from compliance.energy import summaries as energy
from compliance.energy.models import Correction
from compliance.instruments import states
from compliance.models import Instrument
from compliance.runs import outcomes
from compliance.statements import summaries as statements
from core.audit import tallies
from core.database import advisory_lock
from core.models import REGISTER_LOCK
from core.scope import unscoped
from market.reconciliation import sums
from metering import review, summaries
from metering.models import Point
from stations.models import Station
from stations.services import memberships


def rewrite_summaries() -> None:
    """Each step comes after those whose results it reads."""
    with unscoped():
        with transaction.atomic():
            advisory_lock(REGISTER_LOCK)
            stations = set(Station.objects.values_list("pk", flat=True))
            memberships.rewrite(stations)
            states.rewrite(Instrument.objects.values_list("pk", flat=True))
            renew(stations)
            statements.rewrite(None)
            energy.rewrite(Correction.objects.all())
            with_values = Point.objects.exclude(station=None).values_list("station", flat=True).distinct()
            review.mark(with_values, date.min, date.max)
        review.catch_up()
    outcomes.rewrite_all()
    summaries.rewrite_all()
    sums.rewrite_all()
    tallies.rewrite_all()
