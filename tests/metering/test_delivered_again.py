from dataclasses import replace
from decimal import Decimal

from formats.hourly import READER
from formats.readings import Unit
from formats.tables.sources import InputFile
from tests import world
from tests.metering.sending import send
from tests.paths import CASES


def test_a_file_of_which_only_the_volumes_were_stored_adds_its_energy_and_nothing_twice(fleet):
    (block,) = READER.read(InputFile.from_path(CASES / "faults/fluvius-gas-dutch.csv"), None).blocks
    send("NOORD", replace(block, values={Unit.MTQ: block.values[Unit.MTQ]}, places={Unit.MTQ: block.places[Unit.MTQ]}))
    preview = send("NOORD", block)
    assert (preview.has_news, preview.figures["changed"]) == (True, 0)

    api = world.api("NOORD")
    (point,) = world.rows(api, "metering-points")
    period = {"from": "2025-10-01", "to": "2026-03-31", "by": "month"}
    months = world.rows(api, f"metering/point/{point['id']}/values", **period)
    sums = [sum(Decimal(month[name] or 0) for month in months) for name in ("actual_volume", "energy")]
    assert sums == [1, Decimal("11.5")]
