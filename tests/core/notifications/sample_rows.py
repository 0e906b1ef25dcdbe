from core.notifications.models import Outgoing
from core.notifications.reminding import remind
from core.notifications.sweeping import drain
from tests import world
from tests.core.notifications.actions import post

BY_ID = {"outbox": Outgoing}


def give_rows(dso):
    """A digest that was sent, and a message that waits."""
    world.user(dso, "spoc")
    remind(world.TODAY.replace(year=2030))
    drain()
    post(f"someone@{dso.lower()}.example", party=dso)
