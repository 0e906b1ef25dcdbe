"""Packs a series into one database row, and unpacks it."""

from collections.abc import Iterable
from datetime import date

import numpy as np

from formats.toe.months import days_of
from formats.toe.volumes import Key, Series
from market.toe.models import Delivery, StoredSeries

_VALUE = np.dtype([("position", "<u2"), ("power", "<i8")])


def pack(series: Series, delivery: Delivery, month: date) -> StoredSeries:
    values = np.empty(len(series.positions), _VALUE)
    values["position"], values["power"] = series.positions, series.powers
    days = int(np.bitwise_or.reduce(1 << days_of(month)[series.positions]))
    figures = {"quarters": len(values), "total": series.total, "days": days, "packed": values.tobytes()}
    return StoredSeries(delivery=delivery, **series.key._asdict(), **figures)


def unpack(rows: Iterable[StoredSeries]) -> dict[int, Series]:
    """Return the rows' series by row id."""
    return {row.pk: _series(row) for row in rows}


def _series(row: StoredSeries) -> Series:
    values = np.frombuffer(row.packed, _VALUE)
    key = Key(*(getattr(row, name) for name in Key._fields))
    return Series(key, values["position"].astype(np.int64), values["power"].astype(np.int64))
