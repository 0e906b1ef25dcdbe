"""Corrections laid straight over the values, as an approval does."""

from datetime import date
from decimal import Decimal

import numpy as np

from common.gas_time import GAS
from core.scope import unscoped
from metering import adjustments
from stations.models import Line

CORRECTION = 870_001


def adjust(station, line, day, hours, *, energy=0, volume=0, correction=CORRECTION):
    """Add the same kWh and m³(n) to each hour, from the start of a gas day."""
    amounts = (np.full(hours, round(Decimal(each) * 10**6)) for each in (energy, volume))
    with unscoped():
        row = Line.objects.get(station__code=station, name=line)
        adjustments.replace(correction, row, GAS.start(date.fromisoformat(day)), *amounts)


def withdraw(correction=CORRECTION):
    with unscoped():
        adjustments.remove(correction)
