"""Decides whether a spare fits in place of a meter, and shares out the spares. No Django."""

from collections import deque
from collections.abc import Mapping, Sequence
from typing import Any

from common.messages import Message
from common.text import fold
from common.types import Values
from stations.columns import METERS

COMPARED = ("size", "technology", "meter_diameter", "pressure_class", "qmin")


def _known(value: Any) -> bool:
    return value not in (None, "")


def _serves(name: str, standing: Any, spare: Any) -> bool:
    return bool(spare <= standing) if name == "qmin" else fold(str(spare)) == fold(str(standing))


def differences(meter: Values, spare: Values) -> list[Message]:
    """Name the details by which a spare does not fit. It may measure down to a lower flow."""
    both = (name for name in COMPARED if _known(meter[name]) and _known(spare[name]))
    return [METERS[name].label for name in both if not _serves(name, meter[name], spare[name])]


def not_compared(meter: Values, spare: Values) -> list[Message]:
    return [METERS[name].label for name in COMPARED if not (_known(meter[name]) and _known(spare[name]))]


def can_be_matched(meter: Values) -> bool:
    return _known(meter["size"])


def share_out(candidates: Sequence[Sequence[int]]) -> Mapping[int, int]:
    """Give as many needs as possible a spare of their own, and return the spare by the need's position.

    An earlier need may change its spare to serve a later one, but never loses it.
    """
    spare_of: dict[int, int] = {}
    need_of: dict[int, int] = {}
    for need in range(len(candidates)):
        wanted_by: dict[int, int] = {}
        waiting, free = deque([need]), None
        while waiting and free is None:
            asking = waiting.popleft()
            for spare in (each for each in candidates[asking] if each not in wanted_by):
                wanted_by[spare] = asking
                if spare not in need_of:
                    free = spare
                    break
                waiting.append(need_of[spare])
        while free is not None:
            taker = need_of[free] = wanted_by[free]
            spare_of[taker], free = free, spare_of.get(taker)
    return spare_of
