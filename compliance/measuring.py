"""Calculates a series run's volumes from its counters, and warns if the run cannot be trusted. No Django.

`values` are the columns of a series check. A warning never changes the verdict.
"""

from collections.abc import Iterator
from decimal import Decimal

from common.dates import BELGIUM
from common.faults import Refused
from common.messages import Message, say
from common.rough_dates import latest
from common.types import Values
from compliance import gas
from formats.tables.kinds import trimmed

COUNTER_NAMES = ("index", "unconverted", "converted")
# The share of the 1% limit that the two counters' steps may take together, in percent of the volume.
RESOLUTION_PERCENT = Decimal("0.1")
# Room for one pressure and temperature that stand for both lines and the whole run.
CONVERSION_PERCENT = 3
INDEX_PERCENT = Decimal("0.2")


def advance(values: Values, counter: str, side: str) -> Decimal | None:
    """Return how far one counter ran. One that rolled over is taken to have as many digits as its start reading."""
    first, last = f"{counter}_start_{side}", f"{counter}_end_{side}"
    start, end = values.get(first), values.get(last)
    if start is None and end is None:
        return None
    if start is None or end is None:
        raise Refused.because(say("Give both the start and the end reading."), first if start is None else last)
    if end >= start:
        return trimmed(end - start)
    if not values.get(f"rollover_{side}"):
        raise Refused.because(say("The end reading is below the start. If the counter rolled over, say so."), last)
    capacity = 10 ** len(str(int(start)))
    if (end + capacity - start) * 2 > capacity:
        raise Refused.because(say("These readings do not look like a rollover. Check them both."), last)
    return trimmed(end + capacity - start)


def actual_volume(values: Values, side: str) -> Decimal | None:
    """Return a meter's unconverted volume: by the converter's counter, or else by its own index."""
    unconverted = advance(values, "unconverted", side)
    return advance(values, "index", side) if unconverted is None else unconverted


def actual_step(values: Values) -> Decimal:
    given: Decimal | None = values.get("resolution")
    read = [name for name in ("index", "unconverted") if any(values.get(f"{name}_end_{x}") is not None for x in "ab")]
    return given or max((_last_decimal(values, name) for name in read), default=Decimal(1))


def gas_of(values: Values) -> gas.Gas | None:
    return gas.Gas(values["gas_method"], values["gas_composition"]) if values.get("gas_method") else None


def volumes(values: Values) -> dict[str, Decimal]:
    """Return `volume_a` and `volume_b` where the converted counters give them. Refuse impossible readings."""
    _check_times(values)
    by_column = {}
    for side in "ab":
        *_others, volume = (advance(values, counter, side) for counter in COUNTER_NAMES)
        if volume is None:
            continue
        if not 0 < volume <= 10**11:
            raise Refused.because(
                say("The converted counter must advance, by a plausible amount."), f"converted_end_{side}"
            )
        if values.get(f"volume_{side}") not in (None, volume):
            message = say(
                "The converted counter ran {volume} m³(n). Leave this empty, or correct the readings.", volume=volume
            )
            raise Refused.because(message, f"volume_{side}")
        by_column[f"volume_{side}"] = volume
    return by_column


def _check_times(values: Values) -> None:
    start, end, day = values.get("started_at"), values.get("ended_at"), values.get("date")
    if start and end and end <= start:
        raise Refused.because(say("The end must be after the start."), "ended_at")
    if day and start and start.astimezone(BELGIUM).date() > latest(day):
        raise Refused.because(say("The run must include the day of the check, {date}.", date=day), "started_at")
    if day and end and end.astimezone(BELGIUM).date() < day:
        raise Refused.because(say("The run must include the day of the check, {date}.", date=day), "ended_at")


def warnings(values: Values) -> Iterator[Message]:
    """Yield warnings about a run whose readings `volumes` has accepted. Both volumes must be filled in."""
    step = values.get("resolution") or _last_decimal(values, "converted")
    smaller = min(values["volume_a"], values["volume_b"])
    if (needed := 2 * step * 100 / RESOLUTION_PERCENT) > smaller:
        yield say(
            "The run is too short for counters that step by {step} m³: rounding alone can move the deviation by "
            "{percent}%. Measure at least {needed} m³(n).",
            step=step,
            percent=_two_places(2 * step * 100 / smaller),
            needed=trimmed(needed),
        )
    for side in "ab":
        index, unconverted = advance(values, "index", side), advance(values, "unconverted", side)
        if (actual := actual_volume(values, side)) is None:
            continue
        step = actual_step(values)
        if (
            index is not None
            and unconverted is not None
            and abs(index - unconverted) > 2 * step + index * INDEX_PERCENT / 100
        ):
            yield say(
                "The index of meter {side} ran {index} m³, but its unconverted counter {unconverted} m³. "
                "Are pulses being lost?",
                side=side.upper(),
                index=index,
                unconverted=unconverted,
            )
        yield from _about_conversion(values, side, actual, step)


def _about_conversion(values: Values, side: str, actual: Decimal, step: Decimal) -> Iterator[Message]:
    """Compare with the one pressure and temperature of the run, unless each line has its own for a diagnosis."""
    volume = values[f"volume_{side}"]
    if None in (values.get("pressure"), values.get("temperature")) or values.get("pressure_a") is not None:
        return
    used = gas_of(values)
    try:
        # A check that does not name its gas gets the benefit of the doubt.
        gases = [used] if used else gas.TYPICAL.values()
        factors = [gas.conversion(each, values["pressure"], values["temperature"]).factor for each in gases]
    except Refused:  # outside the method's range
        return
    if any(abs(volume - actual * x) <= x * (step + actual * CONVERSION_PERCENT / 100) for x in factors):
        return
    yield say(
        "At this pressure and temperature the {actual} m³ of meter {side} make about {expected} m³(n), not "
        "{volume}. Check the converter, and that the pressure is absolute.",
        actual=actual,
        side=side.upper(),
        expected=round(actual * factors[0], 0),
        volume=volume,
    )


def _last_decimal(values: Values, counter: str) -> Decimal:
    names = [f"{counter}_{end}_{side}" for end in ("start", "end") for side in "ab"]
    numbers = (values.get(name) for name in (*names, *(("volume_a", "volume_b") if counter == "converted" else ())))
    return Decimal(1).scaleb(
        min((int(trimmed(each).as_tuple().exponent) for each in numbers if each is not None), default=0)
    )


def _two_places(number: Decimal) -> Decimal:
    return number.quantize(Decimal("0.01"))
