from datetime import date
from decimal import Decimal

import pytest

from benchmarks.market_files import bare_loop, infeed_month
from formats.readings import MISSING, Status, Unit
from formats.readings.summary import summarise
from tests.formats.mia.files import DAY, INFEED, INFEED_TOTALS, POINT, body_of, edited, found, read, with_body


def first_hour(readings):
    block = readings.blocks[0]
    return {unit.value: Decimal(int(values[0, 0])).scaleb(-block.places[unit]) for unit, values in block.values.items()}


def test_a_record_gives_its_point_day_and_four_series():
    readings = read(INFEED)
    [block] = readings.blocks
    assert (block.points[0], block.registers[0], block.days[0], block.lines[0]) == (POINT, "", DAY.toordinal(), 9)
    expected = {"D90": "3408.91", "GCV": "11.3125", "KWH": "38563.29", "WEIGHT": "1"}
    assert first_hour(readings) == {unit: Decimal(text) for unit, text in expected.items()}
    assert block.values[Unit.WEIGHT][4, :10].tolist() == [10, 10, 10, 5, 5, 5, 5, 5, 5, 10]
    assert (block.values[Unit.KWH] != MISSING).sum(axis=1).tolist() == [24] * 4 + [25] * 4 + [24] * 4


@pytest.mark.parametrize(
    ("text", "status", "quality"), [("1", Status.RAW, b"I1"), ("2", Status.RAW, b"I2"), ("3", Status.VALIDATED, b"I3")]
)
def test_partly_validated_is_not_verified_and_the_files_word_is_kept(text, status, quality):
    [block] = read(edited(INFEED, {108: text})).blocks
    assert (block.status[0].tolist(), block.quality[0].tolist()) == ([status] * 24 + [0], [quality] * 24 + [b""])


def test_no_data_is_not_zero_and_a_flow_beside_it_draws_a_warning():
    for cells, faults in [
        (dict.fromkeys(range(8, 108), ""), []),
        (dict.fromkeys([*range(8, 32), *range(58, 82)], "0,00"), []),
        ({}, [("warning", "1.1.4.1", 9, "STATUS", "nothing")]),
    ]:
        readings = read(edited(INFEED, cells | {108: "0"}))
        [block] = readings.blocks
        assert (found(readings), readings.records, block.status[0].any()) == (faults, 12, False)
        assert all((values[0] == MISSING).all() for values in block.values.values())


def test_numbers_with_fewer_decimals_signs_or_many_digits_are_read_exactly():
    readings = read(edited(INFEED, {8: "-999999999,99", 33: "11,5", 58: "271", 83: "-1,00"}))
    assert readings.faults == []
    assert first_hour(readings) == {"D90": Decimal("-999999999.99"), "GCV": Decimal("11.5"), "KWH": 271, "WEIGHT": -1}


@pytest.mark.parametrize(
    ("cell", "text", "code", "column"),
    [
        (8, "", "1.1.1", "VOL01"),
        (8, "3408\x07,91", "1.1.2", "VOL01"),
        *((8, text, "1.1.5", "VOL01") for text in ("n/a", "NaN", "1E3", "3 408,91", "٣,٣٣", "--1,00", ",91")),
        (8, "3408,911", "1.1.5.1", "VOL01"),
        (8, "12345678901,00", "1.1.5.2", "VOL01"),
        *((8, text, "1.1.5.3", "VOL01") for text in ("3408.91", "3.408,91")),
        (8, "1000000000,00", "2.4.1", "VOL01"),
        (8, "-1000000000,00", "2.4.2", "VOL01"),
        (32, "1,00", "1.1.4", "VOL25"),
        (33, "-11,3125", "1.1.5.4", "GCV01"),
        *((83, text, "1.1.4", "WGHT01") for text in ("2", "0,25", "-0,5")),
        (83, "0.5", "1.1.5.3", "WGHT01"),
    ],
)
def test_a_fault_in_a_number_refuses_that_value_alone(cell, text, code, column):
    readings = read(edited(INFEED, {cell: text}))
    assert (found(readings), readings.records) == ([("error", code, 9, column, "value")], 12)
    lost = Decimal("3408.91") if cell == 8 else 0
    assert summarise(readings).totals == INFEED_TOTALS | {"D90": INFEED_TOTALS["D90"] - lost}
    assert list(readings.blocks[0].values.values())[(cell - 8) // 25][0, (cell - 8) % 25] == MISSING


@pytest.mark.parametrize(
    ("cells", "code", "column"),
    [
        ({1: "2026-10-23 05:00"}, "1.6", "DATE_FROM"),
        ({1: "01010001 00:00"}, "1.6", "DATE_FROM"),
        ({1: "23102026 06:00"}, "1.6.3.1", ""),
        ({2: "24102026 05:00"}, "1.6.3.2", ""),
        ({2: "25102026 05:00"}, "1.6.3.2", ""),
        ({2: "24102025 04:00"}, "1.6.5", ""),
        ({3: "2000000000000010011"}, "1.1.6.1", "EAN-GSRN ARS"),
        ({4: "20000000010000"}, "1.1.6.2", "EAN-GSRN RS"),
        ({5: "2E+17"}, "1.1.6.3", "EAN-GSRN MET_LINE"),
        ({5: "200000000200000000"}, "1.1.6", "EAN-GSRN MET_LINE"),
        ({6: ""}, "1.1.1", "FLXNODE"),
        ({7: "one"}, "1.1.3", "FLXLINE"),
        ({108: "4"}, "1.1.4.1.1", "STATUS"),
        ({8: "1,00;2,00"}, "1.4", ""),
        ({108: "3;"}, "1.4", ""),
        ({8: "1" * 20_000}, "1.4", ""),
    ],
)
def test_a_fault_in_times_identifiers_or_field_count_refuses_the_line(cells, code, column):
    readings = read(edited(INFEED, cells))
    assert found(readings) == [("error", code, 9, column, "line")]
    assert (readings.refused, readings.records, readings.blocks[0].lines.tolist()) == (False, 11, list(range(10, 21)))


def test_a_line_that_lacks_a_field_is_never_read_shifted():
    readings = read(INFEED.replace(b"3408,91;", b""))
    assert (found(readings), readings.records) == ([("error", "1.4", 9, "", "line")], 11)


def test_a_wrong_check_digit_is_one_warning_however_often_it_comes():
    readings = read(INFEED.replace(b"200000000000001001", b"200000000000001002"))
    assert (found(readings), readings.records) == ([("warning", "1.1.6", 9, "EAN-GSRN ARS", "nothing")], 12)


def test_of_two_records_for_one_line_and_day_the_last_stands():
    body = body_of(INFEED)
    readings = read(with_body(INFEED, [*body, body[0].replace(b"3408,91", b"3409,91")]))
    assert (found(readings), readings.records) == ([("warning", "1.6.1.1", 21, "", "nothing")], 12)
    assert summarise(readings).totals == INFEED_TOTALS | {"D90": INFEED_TOTALS["D90"] + 1}


def test_the_benchmarks_month_is_clean_and_its_bare_loop_sees_the_same_values():
    data = infeed_month(20, date(2026, 3, 1))
    readings = read(data)
    [block] = readings.blocks
    assert (readings.faults, readings.records) == ([], 620)
    total = sum(values[values != MISSING].sum() / 10 ** block.places[unit] for unit, values in block.values.items())
    assert bare_loop(data) == pytest.approx(total, abs=0.1)
