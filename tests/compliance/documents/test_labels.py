import re

import pytest
import segno

from common.messages import PLAIN
from compliance.documents import labels
from stations.models import Meter
from tests import world
from tests.compliance.documents.reading import addresses_of, pages_of, squeezed, text_of

MM = 72 / 25.4


def meter(serial):
    return f"http://testserver/meters/{world.find(Meter, serial=serial).pk}/"


def test_a_dso_gets_its_open_stations_each_with_its_standing_meters_and_then_its_spares(fleet):
    world.load(
        {
            "stations": "station,dso,series,closed_on\n103,NOORD,no,2020-01-01",
            "meters": """station,line,serial,installed_on,removed_on
                102,2,N-GONE,2001-01-01,2002-01-01
                102,2,N-OLD,2002-01-01,2025-01-01""",
        }
    )
    assert addresses_of(world.portal("TSO").get("/parties/NOORD/labels/")) == [
        *("http://testserver/stations/101/", meter("N-1"), meter("N-2")),
        *("http://testserver/stations/102/", meter("N-3")),
        *(meter("N-OLD"), meter("N-SPARE")),
    ]


def test_a_label_opens_its_page_also_for_a_code_with_a_space(fleet):
    world.load({"stations": "station,name,dso,series\nA 1+2,#Ster $x$ 中,NOORD,no"})
    browser = world.portal("NOORD", "reader")
    sheet = browser.get("/stations/A 1+2/labels/")
    assert addresses_of(sheet) == ["http://testserver/stations/A%201+2/"]
    assert browser.get(addresses_of(sheet)[0]).status_code == 200
    assert "#Ster$x$[U+4E2D]" in squeezed(text_of(sheet))


def test_a_meters_label_does_not_name_the_station_that_it_may_leave(fleet):
    assert text_of(world.portal("NOORD").get(meter("N-1") + "label/")) == "METER N-1 Turbinex"


def test_the_printed_modules_are_the_code_of_the_address():
    pdf = labels.sheets([labels.Label("Station", "101", "", "/stations/101/")], "https://example.org", 1, PLAIN)
    drawing = pages_of(pdf)[0].get_contents().get_data().decode()
    runs = re.findall(r"(\d+) (\d+)\.5 m\s+(\d+) \d+\.5 l", drawing)
    printed = {(int(y) - 4, x - 4) for start, y, end in runs for x in range(int(start), int(end))}
    code = segno.make_qr("https://example.org/stations/101/", error="q")
    assert printed == {(y, x) for y, row in enumerate(code.matrix) for x, dark in enumerate(row) if dark}


def test_labels_start_at_the_first_free_place_and_run_on_to_the_next_sheet(fleet):
    pages = pages_of(world.portal("NOORD").get("/stations/101/labels/", {"first": 21}))
    assert [len(page["/Annots"]) for page in pages] == [1, 2]
    left, bottom, right, top = (float(edge) / MM for edge in pages[0]["/Annots"][0].get_object()["/Rect"])
    # The last label starts at 7.21 + 2 × 66.04 mm from the left, and 15.15 mm from the bottom.
    assert 139.29 < left < right < 139.29 + 63.5
    assert (bottom + top) / 2 == pytest.approx(15.15 + 38.1 / 2, abs=0.1)
