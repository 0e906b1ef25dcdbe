from notifications.models import Outgoing
from notifications.reminding import remind
from notifications.sweeping import drain
from tests import world
from tests.notifications.acting import post

BY_ID = {"outbox": Outgoing}


def give_rows(dso):
    """A digest that was sent, and a message that waits."""
    world.user(dso, "spoc")
    remind(world.TODAY.replace(year=2030))
    drain()
    post(f"someone@{dso.lower()}.example", party=dso)
