from decimal import Decimal

import pytest

from formats.mia import metering
from formats.mia.layout import split
from formats.readings import QUALITY_WORDS, Status
from formats.readings.summary import summarise
from tests.formats.mia.files import DMETERING, DMETERING_TOTAL, edited, found, read

FIRST_VALUE = Decimal("352.22")


def test_h_v_and_m_count_and_only_v_is_validated():
    readings = read(edited(DMETERING, {113: "M", 117: "v"}))
    [block] = readings.blocks
    assert (readings.faults, summarise(readings).totals) == ([], {"KWH": DMETERING_TOTAL})
    assert block.status[0, :3].tolist() == [Status.RAW, Status.RAW, Status.VALIDATED]
    assert block.quality[0, :3].tolist() == [b"H", b"M", b"V"]
    assert {"H", "M", "V"} <= set(QUALITY_WORDS)


@pytest.mark.parametrize(
    ("cells", "level", "code", "column"),
    [
        ({109: "E"}, "error", "1.1.4.1", "QUALITY01"),
        ({109: "?"}, "warning", "1.1.4.1", "QUALITY01"),
        ({9: "", 109: "?"}, "warning", "1.1.4.1", "QUALITY01"),
        ({109: "X"}, "error", "1.1.4.1.1", "QUALITY01"),
        ({109: ""}, "error", "1.1.1", "QUALITY01"),
        ({9: "-352,22"}, "error", "1.1.5.4", "VALUE01"),
        ({7: "88,00"}, "error", "1.1.4", "VALUE01"),
    ],
)
def test_another_quality_or_a_bad_number_refuses_the_hour(cells, level, code, column):
    readings = read(edited(DMETERING, cells))
    [block] = readings.blocks
    assert found(readings) == [(level, code, 9, column, "value")]
    assert summarise(readings).totals == {"KWH": DMETERING_TOTAL - FIRST_VALUE}
    assert (block.status[0, 0], block.quality[0, 0]) == (Status.NO_DATA, b"")


@pytest.mark.parametrize(
    ("cell", "text", "column"), [(4, "B", "ENERGY DIRECTION"), (5, "MTQ", "UNIT"), (206, "4", "INTERVAL")]
)
def test_another_direction_unit_or_interval_refuses_the_line(cell, text, column):
    readings = read(edited(DMETERING, {cell: text}))
    assert (found(readings), readings.records) == ([("error", "1.1.4", 9, column, "line")], 5)


def test_production_is_kept_apart_and_sub_meters_are_ignored_without_a_fault():
    assert read(edited(DMETERING, {4: "A-"})).blocks[0].registers[:2] == ["injection", ""]
    readings = read(edited(DMETERING, {3: "SUB(200000000300000001)"}))
    assert (readings.faults, readings.records) == ([], 5)


@pytest.mark.parametrize("text", ["Brouwerij; hal 2", "Liège", " spaced ", '"quoted"', ";"])
def test_free_text_comes_back_as_it_was_written(text):
    field = metering.DMETERING.layout.fields[-1]
    assert split(f"1;{field.write(text)};2;\r\n".encode()) == ["1", text, "2", ""]
