"""Judges a meter's test points against the limits of its type. No Django."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from common.text import fold
from common.types import Values
from compliance.columns import POINTS

# For turbine meters, and for any meter whose type has no setting.
DEFAULT_LIMITS = {"transition": Decimal("0.2"), "low_limit": Decimal(2), "high_limit": Decimal(1)}

_SIZES = (10, 16, 25, 40, 65, 100, 160, 250, 400, 650, 1_000, 1_600, 2_500, 4_000, 6_500, 10_000, 16_000, 25_000)
_G_SIZE = re.compile(r"\bG[ -]?(\d{1,2}[., ]\d00|\d{2,5})\b", re.IGNORECASE)
_FULL_WEIGHT, _HIGHEST_SHARE = Decimal("1.4"), Decimal("1.05")
_TYPE_FIELDS = ("model", "make", "technology")


def limits_for(meter: Values, types: Iterable[Values]) -> dict[str, Decimal]:
    """Return the error limits of the meter type that fits best, or the default ones.

    A type that names the model goes before one that names the make, and that before one with only the technology.
    """
    fitting = (each for each in types if all(fold(each[name]) in ("", fold(meter[name])) for name in _TYPE_FIELDS))
    best = max(fitting, key=lambda each: [bool(each[name]) for name in _TYPE_FIELDS], default=DEFAULT_LIMITS)
    return {name: best[name] for name in DEFAULT_LIMITS}


def maximum_flow(control: Values) -> Decimal | None:
    """Return the control's Qmax: as given, else from the meter's G size, else the highest flow that was tested.

    The Qmax of a G size is the next size in the series.
    """
    if control.get("qmax"):
        return Decimal(control["qmax"])
    if (match := _G_SIZE.search(control["size"])) and (size := int(re.sub(r"\D", "", match[1]))) in _SIZES[:-1]:
        return Decimal(_SIZES[_SIZES.index(size) + 1])
    flows = (point["flow"] for stage in ("as_found", "as_left") for point in POINTS.rows(control.get(stage) or ""))
    return max(flows, default=None)


def judged_points(control: Values, stage: str) -> list[dict[str, Any]]:
    """Return a stage's test points, each with its `limit` and whether it is `within` that.

    `control` must also hold the meter's size and limits.
    """
    points, qmax = POINTS.rows(control.get(stage) or ""), maximum_flow(control) or 0
    for point in points:
        point["limit"] = control["low_limit" if point["flow"] < control["transition"] * qmax else "high_limit"]
        point["within"] = abs(point["error"]) <= point["limit"]
    return points


def ends_outside_limits(control: Values) -> bool:
    """Return whether any of the last test points is out of limits: those as left, or else those as found."""
    points = judged_points(control, "as_left") or judged_points(control, "as_found")
    return not all(point["within"] for point in points)


def found_outside_limits(control: Values) -> Decimal | None:
    """Return the worst error as found that is out of limits, if any is."""
    errors = (point["error"] for point in judged_points(control, "as_found") if not point["within"])
    return max(errors, key=abs, default=None)


def mean_error(control: Values, stage: str) -> Decimal | None:
    """Return a stage's flow-weighted mean error in percent, to two decimals.

    A point weighs Q / Qmax up to 0.7 Qmax, and 1.4 − Q / Qmax from there. One well above Qmax is left out.
    """
    if not (points := POINTS.rows(control.get(stage) or "")) or not (qmax := maximum_flow(control)):
        return None
    shares = [(point["flow"] / qmax, point["error"]) for point in points]
    weighted = [(min(share, _FULL_WEIGHT - share), error) for share, error in shares if share <= _HIGHEST_SHARE]
    if not weighted:
        return None
    mean = Decimal(sum(weight * error for weight, error in weighted) / sum(weight for weight, _error in weighted))
    return mean.quantize(Decimal("0.01"), ROUND_HALF_UP) + 0  # + 0 turns −0 into 0
