from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

import numpy as np

from common.gas_time import GAS
from formats.readings import MISSING, Block, PeriodTotal, Readings, Status, Unit
from formats.readings.summary import Summary, summarise
from tests.formats.mia.files import DAY, POINT


def block(values, places):
    rows, shape = len(values), values.shape
    days, lines = np.full(rows, DAY.toordinal()), np.arange(rows)
    status, quality = np.ones(shape, np.uint8), np.zeros(shape, "S2")
    return Block(GAS, [POINT] * rows, [""] * rows, days, lines, {Unit.KWH: values}, {Unit.KWH: places}, status, quality)


def test_a_sum_past_64_bits_is_exact():
    readings = Readings("nps/91", blocks=[block(np.full((1_000, 25), 10**15 - 1), 6)])
    assert summarise(readings).totals == {"KWH": Decimal("24999999999999.975000")}


def test_period_totals_count_and_indexes_and_missing_values_do_not():
    values = np.full((1, 25), MISSING)
    assert summarise(Readings("nps/91", 1, [block(values, 2)])) == Summary("nps/91", 1, {}, None, None)
    values[0, 2] = 150
    start, end = datetime(2026, 9, 1, 4, tzinfo=UTC), datetime(2026, 10, 1, 4, tzinfo=UTC)
    total = PeriodTotal(POINT, GAS, "", "", start, end, Unit.KWH, Decimal("2.125"), Status.RAW, "", 9)
    index = replace(total, unit=Unit.MTQ, value=None, index_start=Decimal(1), index_end=Decimal(9))
    for kind, first, last in [
        ("nps/95", "05:00:00+01:00", "07:00:00+01:00"),
        ("table/hourly", "06:00:00+02:00", "08:00:00+02:00"),
    ]:
        summary = summarise(Readings(kind, 3, [block(values, 2)], [total, index]))
        assert summary.totals == {"KWH": Decimal("3.625")}
        assert (summary.first.isoformat(), summary.last.isoformat()) == (f"2026-09-01T{first}", f"2026-10-23T{last}")
