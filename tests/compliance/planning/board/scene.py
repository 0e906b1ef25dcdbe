"""A technician with a base, and stations at three corners of a rectangle that has the base as its fourth.

Station 102 lies half a degree north: 55.6 km, or 72.3 km by road, so 145 km and 145 minutes there and back.
"""

from datetime import date
from decimal import Decimal

from compliance.planning.models import Absence, Technician
from core.scope import unscoped
from stations.models import Station
from tests import world

PLACES = {"101": ("50.5", "4.8"), "102": ("50.5", "4"), "90201": ("50", "4.8")}
AWAY = date(2027, 1, 13)


def set_scene():
    with unscoped():
        for code, (latitude, longitude) in PLACES.items():
            Station.objects.filter(code=code).update(latitude=Decimal(latitude), longitude=Decimal(longitude))
        technician = Technician.objects.create(user=world.user("TSO"), latitude=Decimal(50), longitude=Decimal(4))
        Absence.objects.create(technician=technician, first=AWAY, last=AWAY)
