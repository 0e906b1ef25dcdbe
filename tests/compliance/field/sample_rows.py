from compliance.field.models import Delivery
from tests import world

BY_ID = {}


def give_rows(dso):
    """A delivery from a phone."""
    Delivery(user=world.user(dso), key="0" * 32, at=world.NOON, form="meter_swap", record_id=0, page="/").save()
