"""What must hold within one row of the register. Services and register files share these checks. No Django."""

from datetime import date
from decimal import Decimal

from common.faults import Refused
from common.messages import Message, say
from common.rough_dates import latest


def check_pressures(maximum: Decimal | None, minimum: Decimal | None) -> None:
    if maximum is not None and minimum is not None and minimum > maximum:
        raise Refused.because(say("The minimum pressure is above the maximum."), "pressure_min")


def check_change(
    dso: object, series: bool | None, operator: str, metering_owner: str, gos: object, leaves_gos: bool | None
) -> None:
    if gos and leaves_gos:
        message = say("Name the new GOS, or say that the station is in none from that day on, but not both.")
        raise Refused.because(message, "leaves_gos")
    if not (dso or operator or metering_owner or gos or leaves_gos) and series is None:
        raise Refused.because(say("This change changes nothing. Fill in what is different from that day on."), "from")


def check_placement_dates(installed_on: date | None, removed_on: date | None) -> None:
    if installed_on and removed_on and latest(removed_on) < installed_on:
        message = say(
            "The removal on {removed} is before the placement on {placed}.", removed=removed_on, placed=installed_on
        )
        raise Refused.because(message, "removed_on")


def two_makes(serial: str, make: str, other: str) -> Message:
    """Return the refusal for a serial number that occurs under two makes."""
    return say(
        "Serial number {serial} occurs under two makes: {make} and {other}. If these are two meters, give each "
        "serial number a prefix, such as its make.",
        serial=serial,
        make=make,
        other=other,
    )
