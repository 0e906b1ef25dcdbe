"""Building flags, each with its reason, from the stretches of all a station's months."""

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from decimal import Decimal

import numpy as np

from common.gas_time import GAS
from common.messages import Message, say
from core.ui.rows import Row
from formats.readings import UNIT_NAMES
from metering.models.review import FlagKind
from metering.review.anomalies import SAME_FAULT_HOURS, STUCK_HOURS, UNITS
from metering.review.month import exact
from metering.review.stretches import Stretches, StretchKind, follows, hour_of, join, make, moment_of, of_kind


def flags_from(stretches: Stretches, closings: Mapping[int, date]) -> Iterator[Row]:
    kinds: list[tuple[FlagKind, Stretches, Callable[[np.void], Message]]] = [
        (FlagKind.ENERGY, of_kind(stretches, StretchKind.ENERGY), _why_energy),
        (FlagKind.STUCK, _stuck(stretches), _why_stuck),
        (FlagKind.MISSING, _gaps(stretches, closings), _why_missing),
        (FlagKind.NO_METER, of_kind(stretches, StretchKind.NO_METER), _why_no_meter),
        (FlagKind.CAPACITY, of_kind(stretches, StretchKind.CAPACITY), _why_capacity),
    ]
    for kind, parts, why in kinds:
        for flag in join(parts, SAME_FAULT_HOURS):
            yield {
                "station_id": int(flag["station"]),
                "line_id": int(flag["line"]) if flag["line"] > 0 else None,
                "kind": kind.value,
                "start": moment_of(flag["start"]),
                "end": moment_of(flag["end"]),
                "hours": int(flag["hours"]),
                "reason": why(flag).to_json(),
                "other_line_id": None,
                "size": None,
            }


def _stuck(stretches: Stretches) -> Stretches:
    levels = join(of_kind(stretches, StretchKind.LEVEL))
    stuck = levels[levels["hours"] >= STUCK_HOURS]
    stuck["key"], stuck["size"], stuck["at"] = 0, stuck["hours"], stuck["start"]
    return stuck


def _gaps(stretches: Stretches, closings: Mapping[int, date]) -> Stretches:
    """Return the gaps between a line's stretches with data, up to the day on which its station closed."""
    present = join(of_kind(stretches, StretchKind.PRESENT))
    before = np.flatnonzero(follows(present))
    stations, start, end = present["station"][before], present["end"][before], present["start"][before + 1]
    for station, day in closings.items():
        np.minimum(end, hour_of(GAS.start(day)), out=end, where=stations == station)
    return make(start, end, station=stations, line=present["line"][before], size=end - start)[start < end]


def _when(flag: np.void) -> Message:
    day, number = GAS.locate(moment_of(flag["at"]))
    return say("hour {number} of gas day {day}", number=number, day=day)


def _amount(flag: np.void) -> Message:
    return say("{number} {unit}", number=exact(flag["figures"][0]), unit=UNIT_NAMES[UNITS[flag["figures"][1]]])


def _why_energy(flag: np.void) -> Message:
    volume, gcv, energy = map(exact, flag["figures"])
    return say(
        "Furthest off in {when}: {energy} kWh, where {volume} m³(n) × {gcv} kWh/m³(n) gives {product} kWh.",
        when=_when(flag),
        energy=energy,
        volume=volume,
        gcv=gcv,
        product=round(volume * gcv, 2),
    )


def _why_stuck(flag: np.void) -> Message:
    hours = Decimal(int(flag["size"]))
    return say("{amount} for {hours} hours on end, from {when}.", amount=_amount(flag), hours=hours, when=_when(flag))


def _why_missing(flag: np.void) -> Message:
    when, longest = _when(flag), Decimal(int(flag["size"]))
    if flag["hours"] == 1:
        return say("No value for {when}.", when=when)
    if flag["hours"] == flag["size"]:
        return say("No values for {hours} hours, from {when}.", hours=longest, when=when)
    return say("Several gaps. The longest lasts {hours} h, from {when}.", hours=longest, when=when)


def _why_no_meter(flag: np.void) -> Message:
    return say(
        "The register has no meter on this line. The highest flow is {amount}, in {when}.",
        amount=_amount(flag),
        when=_when(flag),
    )


def _why_capacity(flag: np.void) -> Message:
    return say(
        "The highest flow is {volume} m³(n), in {when}. The capacity is {capacity} m³(n)/h.",
        volume=exact(flag["figures"][0]),
        when=_when(flag),
        capacity=exact(flag["figures"][1]),
    )
