import os
import random
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from common.gas_time import ELECTRICITY, GAS
from formats import nps
from formats.nps.codes import STATUSES, TIME_FRAMES, UNITS
from formats.nps.fast_path import FastPath
from formats.readings import PeriodTotal, PointName, Sequence, Status
from formats.readings.summary import summarise
from tests.formats.nps.samples import EAN, GOS, export, gas_day, read, rows
from tests.formats.nps.test_totals import CALCULATED, CONSUMPTION, PHYSICAL
from tests.paths import CASES

SEQUENCE, CREATED = Sequence("2000000000022", "2000000000039", 42), datetime(2026, 7, 1, 7, 30, tzinfo=UTC)
QUICKLY = settings(max_examples=15, derandomize=True, deadline=None, database=None)
FLOWS = ["", "injection", "inductive", "capacitive injection", "gross"]

clocks = st.sampled_from([GAS, ELECTRICITY])
clock_changes = st.sampled_from([date(2026, 3, 28), date(2026, 3, 29), date(2026, 10, 24), date(2026, 10, 25)])
dates = st.lists(clock_changes | st.dates(date(1997, 1, 1), date(2090, 1, 1)), min_size=1, max_size=4, unique=True)
descriptions = st.text('aé1;"# ', max_size=8).map(lambda text: " ".join(text.split()))


def amount(chance):
    places = chance.choice([0, 2, 2, 3, 6])
    return None if chance.random() < 0.1 else Decimal(chance.randrange(10 ** chance.randint(1, 9))).scaleb(-places)


def written_and_read(number, lines):
    readings = nps.read(nps.write(number, lines, SEQUENCE, CREATED))
    assert (readings.type, readings.faults, readings.records) == (f"nps/{number}", [], len(lines))
    assert (readings.sequence, readings.created_at) == (SEQUENCE, CREATED)
    return readings


@pytest.mark.parametrize("number", [91, 92, 93])
@QUICKLY
@given(clocks, dates, descriptions, st.integers())
def test_days_come_back_as_written(number, clock, days, description, seed):
    chance, point, lines = random.Random(seed), PointName(EAN, gos=GOS, description=description), []
    for day in days:
        values = [amount(chance) for _ in range(clock.length(day))]
        codes = ["?" if value is None else chance.choice(list(STATUSES)[1:]) for value in values]
        unit, register = chance.choice(list(UNITS[clock].values())), chance.choice([*FLOWS, "sub-meter A 1 counter 2"])
        factor = Decimal("11.5234") if clock == GAS and chance.random() < 0.5 else None
        lines.append(nps.Day(point, day, values, unit, codes, register, factor, clock))
    for line, row in zip(lines, rows(written_and_read(number, lines)), strict=True):
        rest = clock.slots - len(line.values)
        assert (row["point"], row["day"], row["register"]) == (point, line.day.toordinal(), line.register)
        assert (row[line.unit], row["quality"]) == (line.values + [None] * rest, line.quality + [""] * rest)
        assert set(row.get("GCV", [])) - {None} == {line.calorific_value} - {None}


@pytest.mark.parametrize("number", [94, 95, 96])
@QUICKLY
@given(clocks, dates, descriptions, st.integers())
def test_totals_come_back_as_written(number, clock, days, description, seed):
    chance, point, lines = random.Random(seed), PointName(EAN, description=description), []
    for row, day in enumerate(days, 18):
        value, period = amount(chance), (clock.start(day), clock.end(day + timedelta(chance.randrange(31))))
        quality = "?" if value is None else chance.choice(["DA", "RM", "MC", "U"]) if number == 94 else "H"
        status = Status.NO_DATA if value is None else Status.RAW if number == 95 else Status.VALIDATED
        frame, unit = chance.choice(list(TIME_FRAMES.values())), chance.choice(list(UNITS[clock].values()))
        line = PeriodTotal(point, clock, chance.choice(FLOWS), frame, *period, unit, value, status, quality, row)
        if number == 94 and chance.random() < 0.5:
            register = chance.choice(["meter 7 counter 1", "check meter 8 counter 1.8.0, injection"])
            line = replace(line, register=register, value=None, index_start=amount(chance), index_end=value)
        lines.append(line)
    assert written_and_read(number, lines).totals == lines


def test_the_writer_lays_a_line_out_as_the_catalogue_does_and_refuses_what_does_not_fit():
    point = PointName(EAN, gos=GOS, description="Chênée")
    day = nps.Day(point, date(2026, 1, 1), [7, *[Decimal("1.5")] * 23], calorific_value=Decimal("11.52"))
    source = nps.write(92, [day], SEQUENCE, CREATED)
    assert source.name == "2000000000022.2000000000039.000042.EXPORT92(5).MIGv3-03.CSV"
    assert source.data.decode().split("\r\n")[16:18] == ["[Body Start]", gas_day(c13="7", c211="Chênée")]
    for number, wrong in ((91, replace(day, day=date(2026, 3, 28))), (91, replace(day, register="other")), (95, day)):
        with pytest.raises(ValueError, match=r"23 intervals|register|export 95"):
            nps.write(number, [wrong], SEQUENCE, CREATED)


def damaged(data, chance):
    scraps = [b"", b";", b",", b".", b"0", b"9" * 9, b"-", b'"', b" ", b"\r", b"\n", b"\0", b"\xff", b"?", b"A", b"Z03"]
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data))
        data = data[:at] + chance.choice(scraps) + data[at + chance.choice([0, 1, 1, 3]) :]
    return data


def test_damage_gives_a_report_and_the_same_one_with_and_without_the_fast_path(monkeypatch):
    chance = random.Random(os.environ.get("FUZZ_SEED", "0"))
    files = [path.read_bytes() for path in sorted(CASES.glob("market/*EXPORT91*"))]
    files += [export(CALCULATED, PHYSICAL, number=94).encode(), export(CONSUMPTION, number=96).encode()]
    samples = [damaged(chance.choice(files), chance) for _ in range(int(os.environ.get("FUZZ_EXAMPLES", 300)))]

    def outcome(data):
        readings = read(data)
        return readings.refused, readings.faults, summarise(readings), rows(readings)

    quickly = list(map(outcome, samples))
    monkeypatch.setattr(FastPath, "take", lambda self, row, chunk: (0, list(enumerate(chunk.split(b"\n")[:-1], row))))
    for data, found in zip(samples, quickly, strict=True):
        assert found == outcome(data), data
    assert {refused for refused, *_ in quickly} == {True, False}


def test_plain_lines_never_take_the_slow_path(monkeypatch):
    monkeypatch.delattr("formats.nps.days.intervals_of")
    assert [len(rows(read(path.read_bytes()))) for path in CASES.glob("market/*EXPORT91*")] == [3, 3]
