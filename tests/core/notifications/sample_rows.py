from core.notifications.delivery import drain
from core.notifications.models import Outgoing
from core.notifications.reminders import remind
from tests import world
from tests.core.notifications.actions import post

BY_ID = {"outbox": Outgoing}


def give_rows(dso):
    """A digest that was sent, and a message that waits."""
    world.user(dso, "spoc")
    remind(world.TODAY.replace(year=2030))
    drain()
    post(f"someone@{dso.lower()}.example", party=dso)
