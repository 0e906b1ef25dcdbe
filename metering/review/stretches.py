"""Stretches of hours, as NumPy records. Hours join into a month's stretches, and those join into runs and flags."""

from datetime import UTC, datetime
from enum import IntEnum
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from common.gas_time import HOUR

Stretches: TypeAlias = NDArray[np.void]

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# Twice this still fits the database's integers. No real volume comes near it.
LARGEST_SUM = 2**61


class StretchKind(IntEnum):
    SERIES = 1
    PRESENT = 2
    LEVEL = 3
    ENERGY = 4
    NO_METER = 5
    CAPACITY = 6


# `ReviewedMonth` stores these: a change to them, or to what fills them, needs a migration that marks every station.
STRETCH = np.dtype(
    [
        ("kind", "u1"),
        ("station", "<i8"),
        ("line", "<i8"),  # 0 for the station, and below that for a total that a file gives
        ("key", "<i8"),  # only stretches with the same key join
        ("start", "<i4"),
        ("end", "<i4"),
        ("hours", "<i4"),
        ("volumes", "<i8", 2),
        ("status", "u1"),
        ("by_tso", "?"),
        # The worst hour: how bad it is, when it is, and what to tell of it.
        ("size", "<f8"),
        ("at", "<i4"),
        ("figures", "<i8", 3),
    ]
)


def hour_of(moment: datetime) -> int:
    return (moment - _EPOCH) // HOUR


def moment_of(hour: int) -> datetime:
    return _EPOCH + int(hour) * HOUR


def make(start: NDArray[Any], end: NDArray[Any], **fields: Any) -> Stretches:
    made = np.zeros(len(start), STRETCH)
    for name, value in {"start": start, "end": end, "hours": end - start, "at": start, **fields}.items():
        made[name] = value
    return made


def together(parts: list[Stretches]) -> Stretches:
    return unpack([part.tobytes() for part in parts])


def unpack(packed: list[bytes]) -> Stretches:
    return np.frombuffer(b"".join(packed), STRETCH)


def of_kind(stretches: Stretches, kind: StretchKind) -> Stretches:
    return stretches.compress(stretches["kind"] == kind)


def follows(stretches: Stretches) -> NDArray[np.bool_]:
    """Tell for each stretch but the first whether it has the station, line and key of the one before."""
    alike = [stretches[name][1:] == stretches[name][:-1] for name in ("station", "line", "key")]
    return np.asarray(np.all(alike, axis=0))


def join(stretches: Stretches, gap: int = 0) -> Stretches:
    """Merge stretches with at most `gap` hours between them, and sort them.

    They must be of one kind, and must not overlap.
    """
    if not len(stretches):
        return stretches
    parts = stretches.take(np.lexsort([stretches[name] for name in ("start", "key", "line", "station")]))
    opens = np.r_[True, ~follows(parts) | (parts["start"][1:] - parts["end"][:-1] > gap)]
    firsts = np.flatnonzero(opens)
    worst = np.flatnonzero(parts["size"] == np.maximum.reduceat(parts["size"], firsts)[np.cumsum(opens) - 1])
    joined = parts.take(worst[np.searchsorted(worst, firsts)])
    for name, how in (("start", np.minimum), ("end", np.maximum), ("status", np.minimum), ("by_tso", np.minimum)):
        joined[name] = how.reduceat(parts[name], firsts)
    joined["hours"] = np.add.reduceat(parts["hours"], firsts)
    rough = np.add.reduceat(parts["volumes"], firsts, dtype=float)
    joined["volumes"] = np.where(abs(rough) < LARGEST_SUM, np.add.reduceat(parts["volumes"], firsts), LARGEST_SUM)
    return joined
