from datetime import date

from citygate.portal.report.models import Edition
from tests import world

BY_ID = {}


def give_rows(dso):
    """A user who gets the report by e-mail, and a report that was mailed."""
    assert world.api(dso).put("/api/v1/management-report/subscription/", {"subscribed": True}).status_code == 200
    Edition(party=world.user(dso).party, month=date(2026, 11, 1), name=f"management-report-{dso}", sheet={}).save()
