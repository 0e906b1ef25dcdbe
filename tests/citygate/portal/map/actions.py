import json
import re
from decimal import Decimal

from core.scope import unscoped
from stations.models import Station
from tests import world
from tests.compliance.planning.actions import OF_ZUID, OVERDUE, SERIES_CHECK, plan

DAY = "2027-01-15"


def move(code, latitude, longitude):
    place = {"latitude": latitude and Decimal(latitude), "longitude": longitude and Decimal(longitude)}
    with unscoped():
        Station.objects.filter(code=code).update(**place)


def plan_a_round(day=DAY):
    """Send the TSO's engineer to all three stations, and return the query for that route."""
    for work in (SERIES_CHECK, OVERDUE, OF_ZUID):
        plan("TSO", work, day)
    return f"person={world.user('TSO').pk}&date={day}"


def scene_of(page):
    return json.loads(re.search(r'<script id="scene"[^>]*>(.*?)</script>', page.text)[1])
