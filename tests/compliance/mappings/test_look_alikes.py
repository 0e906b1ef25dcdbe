"""Sheets and columns whose names are like those of instruments or of a meter's details, but that hold other things."""

import pytest

from tests import world
from tests.compliance.mappings.pages import LOAD, PREVIEW, Page
from tests.core.exchange.instruments.files import states
from tests.formats.tables.files import xlsx

LIST = [["station", "dso", "series", "line", "serial", "installed_on"], ["501", "NOORD", "no", "1", "K-1", "2001"]]


@pytest.mark.parametrize(
    "rows",
    [
        [["Nr OS", "Type", "Serienr"], ["501", "Brandblusser", "B-1"]],
        [["Nr OS", "Lijn", "Serienr"], ["501", "1", "B-1"]],
        [["Naam", "Lokaal"], ["Printer", "2.14"]],
    ],
)
def test_a_sheet_that_only_has_the_name_of_the_instruments_is_proposed_as_skipped(fleet, rows):
    page = Page.of_upload(world.portal("TSO"), xlsx({"Lijst": LIST, "Toestellen": rows}), "own.xlsx")
    assert "Nothing of this sheet is loaded" in page.text
    page.press(PREVIEW).press(LOAD)
    assert [each["serial"] for each in world.rows(world.api("TSO"), "meters", station="501")] == ["K-1"]
    assert states() == {}


def test_without_a_mapping_such_a_sheet_is_read_by_its_columns_or_not_at_all(fleet, tmp_path):
    (path := tmp_path / "own.xlsx").write_bytes(xlsx({"Appareils": LIST, "IJkbanken": [["Naam"], ["Flow lab"]]}))
    world.load(path)
    assert [each["serial"] for each in world.rows(world.api("TSO"), "meters", station="501")] == ["K-1"]
    assert world.rows(world.api("TSO"), "benches") == []


def test_a_stations_diameter_flow_and_pressure_are_not_taken_for_the_meters(fleet):
    sheet = [[*LIST[0], "Diameter", "Qmax", "Druk", "Druk klasse"], [*LIST[1], 200, 6500, 14.7, "PN16"]]
    page = Page.of_upload(world.portal("TSO"), xlsx({"Lijst": sheet}), "own.xlsx").press(PREVIEW).press(LOAD)
    station = world.api("TSO").get("/api/v1/stations/501/").json()
    [meter] = world.rows(world.api("TSO"), "meters", station="501")
    assert (station["diameter"], set(station["custom_fields"])) == (200, {"Qmax", "Druk"}), page.text
    assert (meter["meter_diameter"], meter["qmin"], meter["pressure_class"]) == (None, None, "PN16")
