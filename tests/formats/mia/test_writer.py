from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from common.faults import Refused
from common.gas_time import GAS
from formats.mia.infeed_writer import LineDay, write_infeed
from formats.readings import MISSING, Unit
from tests.formats.mia.files import DAY, HEADER, INFEED, POINT, read

SOUND = LineDay.measured(POINT, DAY, [100] * 24, Decimal("11.5"))
WEIGHTS = [1, Decimal("0.5"), 0, -1]


def rows_of(readings):
    [block] = readings.blocks
    return [
        LineDay(
            point,
            date.fromordinal(block.days[row]),
            *(
                [
                    Decimal(value).scaleb(-block.places[unit])
                    for value in block.values[unit][row].tolist()
                    if value != MISSING
                ]
                for unit in (Unit.D90, Unit.GCV, Unit.KWH, Unit.WEIGHT)
            ),
            status=int(block.quality[row, 0][1:] or 0),
        )
        for row, point in enumerate(block.points)
    ]


@st.composite
def line_days(draw):
    day = draw(st.sampled_from([date(2026, 3, 28), date(2026, 10, 24)]) | st.dates(date(1990, 1, 1), date(2100, 1, 1)))
    random, hours, status = draw(st.randoms(use_true_random=True)), range(GAS.length(day)), draw(st.integers(0, 3))
    size = 10 ** draw(st.integers(1, 11))
    volume, energy = ([Decimal(random.randrange(1 - size, size)).scaleb(-2) for _ in hours] for _ in range(2))
    gcv = [Decimal(random.randrange(size)).scaleb(-4) for _ in hours]
    weight = [random.choice(WEIGHTS) for _ in hours]
    return LineDay(POINT, day, *((volume, gcv, energy, weight) if status else ([], [], [], [])), status)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.lists(line_days(), min_size=1, max_size=4, unique_by=lambda row: row.day))
def test_what_is_written_is_read_back(rows):
    readings = read(write_infeed(HEADER, rows))
    assert (readings.faults, rows_of(readings)) == ([], rows)


def test_the_case_is_written_again_byte_for_byte():
    assert write_infeed(HEADER, rows_of(read(INFEED))) == INFEED


def test_from_a_meters_count_the_weight_is_applied_and_the_energy_rounded_half_up():
    row = LineDay.measured(POINT, DAY, [Decimal("100.01")] * 4, Decimal("11.5"), WEIGHTS)
    assert row.volume == [Decimal("100.01"), Decimal("50.01"), 0, Decimal("-100.01")]
    assert row.energy == [Decimal("1150.12"), Decimal("575.12"), 0, Decimal("-1150.12")]


@pytest.mark.parametrize(
    ("changes", "column"),
    [
        ({"volume": [1] * 25}, "VOL"),
        ({"gcv": []}, "STATUS"),
        ({"day": date(2026, 10, 22)}, ""),
        ({"volume": [Decimal("1.005")] * 24}, "VOL"),
        ({"energy": [Decimal("NaN")] * 24}, "ENER"),
        ({"weight": [2] * 24}, "WGHT"),
        ({"status": 4}, "STATUS"),
        ({"status": 0}, "STATUS"),
        ({"point": replace(POINT, station="21105")}, "EAN-GSRN RS"),
        ({"point": replace(POINT, line="1;2")}, "FLXLINE"),
    ],
)
def test_the_writer_refuses_what_the_contract_does_not_allow(changes, column):
    with pytest.raises(Refused) as refusal:
        write_infeed(HEADER, [replace(SOUND, day=date(2026, 10, 22)), replace(SOUND, **changes)])
    assert [(fault.place.row, fault.place.column) for fault in refusal.value.faults] == [(2, column)]


def test_the_writer_refuses_an_empty_message_and_a_bad_party():
    with pytest.raises(Refused, match="no records"):
        write_infeed(HEADER, [])
    with pytest.raises(Refused, match=r"FROM.*13 digits"):
        write_infeed(replace(HEADER, sender="12"), [SOUND])
