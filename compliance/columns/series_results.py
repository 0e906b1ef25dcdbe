"""The result of a series check, which is two volumes, a deviation, or only the verdict `pass`."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from common.faults import Refused
from common.messages import say
from compliance.columns.series import READINGS
from compliance.rules import Outcome, Placement, deviation_percent, passes
from compliance.rules.consistency import meters_on
from compliance.rules.verdict import compared, furthest_apart

Cells = Mapping[str, Any]


def compared_in(values: Cells) -> tuple[Decimal, Decimal] | None:
    return compared(values.get("volume_a"), values.get("volume_b"), values.get("deviation"))


def judged_in(values: Cells) -> tuple[Decimal, Decimal] | None:
    return furthest_apart(compared_in(values), values.get("meter_deviation"))


def has_passed(values: Cells) -> bool:
    return (volumes := judged_in(values)) is None or passes(*volumes)


def check_readings(values: Cells) -> bool:
    """Return whether a series check names its lines. Refuse it if its result is incomplete or contradicts itself."""
    missing = [name for name in READINGS if values.get(name) in (None, "")]
    verdict, deviation = values.get("verdict"), values.get("deviation")
    is_bare = len(missing) == len(READINGS) and not (values.get("serial_a") or values.get("serial_b"))
    if deviation is not None and {"volume_a", "volume_b"} <= set(missing):
        if not is_bare and len(missing) > 2:
            raise Refused.because(say("Give both lines, or neither."), "line_b" if values.get("line_a") else "line_a")
    elif is_bare and verdict == Outcome.PASS:
        return False
    elif missing:
        message = say("Give both lines and both volumes, or the deviation, or only the verdict “pass”.")
        raise Refused.because(message, missing[0])
    if not is_bare and values["line_a"].casefold() == values["line_b"].casefold():
        raise Refused.because(say("A series check compares two different lines."), "line_b")

    volumes = compared_in(values)
    assert volumes
    if not missing and deviation is not None and not agree(deviation, *volumes):
        message = say(
            "The volumes are {deviation}% apart, which contradicts this deviation.",
            deviation=deviation_percent(*volumes),
        )
        raise Refused.because(message, "deviation")
    volumes = judged_in(values) or volumes
    if verdict and (verdict == Outcome.PASS) != passes(*volumes):
        if missing and deviation is not None:
            raise Refused.because(
                say("A deviation of {deviation}% contradicts this verdict.", deviation=deviation), "verdict"
            )
        message = say(
            "The volumes are {deviation}% apart, which contradicts this verdict.", deviation=deviation_percent(*volumes)
        )
        raise Refused.because(message, "verdict")
    return not is_bare


def agree(deviation: Decimal, volume_a: Decimal, volume_b: Decimal) -> bool:
    """Tell whether a deviation can be that of these volumes: rounded, of either sign, and divided by either."""
    exact = abs(volume_a - volume_b) * 100 / min(volume_a, volume_b)
    margin = Decimal(1).scaleb(min(int(deviation.as_tuple().exponent), -1)) / 2 + exact**2 / 100
    return has_passed({"deviation": deviation}) == passes(volume_a, volume_b) and abs(exact - abs(deviation)) <= margin


def meters_of_deviation(values: Cells, placements: Iterable[Placement]) -> dict[str, str]:
    """Return the lines and meters of a deviation that names none, if the station's placements leave only one pair.

    Otherwise a pass counts for all lines, as one without readings does. A failure is refused, since it must put two
    meters in doubt.
    """
    standing = meters_on(placements, values["date"])
    readings = [(line, serial) for line, serials in standing.items() for serial in serials]
    if len(standing) == len(readings) == 2:
        (line_a, serial_a), (line_b, serial_b) = readings
        return {"line_a": line_a, "serial_a": serial_a, "line_b": line_b, "serial_b": serial_b}
    if has_passed(values):
        return {}
    if len(standing) < 2:
        message = say(
            "This check failed, but the register has no two meters here on {date} to put in doubt. Add the earlier "
            "meter, if need be without its serial number.",
            date=values["date"],
        )
    else:
        message = say(
            "This check failed, and any of these meters may have been in it: {serials}. Give its lines and serial "
            "numbers.",
            serials=", ".join(sorted(serial for _line, serial in readings)),
        )
    raise Refused.because(message, "deviation")
