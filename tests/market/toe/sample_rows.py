from core.scope import acting_as
from formats.tables.sources import InputFile
from market.toe.importers import VolumesSubmission
from market.toe.models import Delivery, Month, StoredSeries
from tests import world
from tests.market.toe.tables import row, table

BY_ID = {"market/toe/months": Month, "market/toe/deliveries": Delivery, "market/toe/volumes": StoredSeries}
EXAMPLES = {}


def give_rows(dso):
    """Each in a month of its own, since two DSOs share a month that both have volumes in."""
    start, point = ("2026-09-07 10:00", "zuid") if dso == "ZUID" else ("2026-10-05 10:00", "noord")
    data = table(f"{row(start, 40)},{point}", extra=",delivery_point").encode()
    with acting_as(world.user(dso).viewer()):
        assert VolumesSubmission(InputFile(f"{point}.csv", data)).submit()[1].outcome == "accepted"
