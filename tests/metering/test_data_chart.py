import json

from tests import world
from tests.metering.storing import point, store


def test_without_a_volume_the_chart_opens_on_the_energy_and_not_on_the_calorific_value(fleet):
    line = point("101", "1")
    store(line, "2026-12-20", KWH=100, GCV="11.5")
    for asked, drawn in (("", "energy"), ("calorific_value", "calorific_value")):
        data = world.portal("NOORD").get(f"/metering/lines/{line.line_id}/?export=chart&quantity={asked}").content
        assert json.loads(data[4 : 4 + int.from_bytes(data[:4], "little")])["quantity"] == drawn
