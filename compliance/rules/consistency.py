"""Finds facts that cannot all be true. Files, forms and the API are refused on the same grounds."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from operator import attrgetter

from common.faults import BadValue
from common.messages import Message, say
from common.rough_dates import RoughDate, latest
from compliance.rules.facts import Control, ControlKind, Facts, Placement, SeriesCheck
from compliance.rules.history import group, in_order


@dataclass(frozen=True, slots=True)
class Conflict:
    """Facts that contradict each other. `column` is the one to look at in the first of them."""

    facts: tuple[Placement | Control | SeriesCheck, ...]
    serial: str
    column: str
    message: Message


def conflicts(facts: Facts, may_name: Callable[[str], bool] = lambda station: True) -> Iterator[Conflict]:
    """Yield the conflicts among the facts. `may_name` tells which stations a message may mention."""
    placements = in_order(facts.placements)
    of_meter = group(placements, attrgetter("serial"))

    for on_line in group(placements, attrgetter("station", "line")).values():
        for earlier, later in _overlaps(on_line):
            message = say(
                "The placements of meters {first} and {second} overlap on line {line} of station {station}. A line "
                "holds one meter at a time: give the earlier one its removal date.",
                first=earlier.serial,
                second=later.serial,
                line=later.line,
                station=later.station,
            )
            yield Conflict((later, earlier), later.serial, "installed_on", message)

    for serial, own in of_meter.items():
        for earlier, later in _overlaps(own):
            if (earlier.station, earlier.line) != (later.station, later.line):
                message = say(
                    "The placements of meter {serial} overlap: it would stand {first} and {second} at once.",
                    serial=serial,
                    first=_where(earlier, may_name),
                    second=_where(later, may_name),
                )
                yield Conflict((later, earlier), serial, "serial", message)
        if serial.startswith("?") and (moved := [each for each in own if each.station != own[0].station]):
            message = say("A meter needs its serial number before it moves to another station.")
            yield Conflict((moved[-1], own[0]), serial, "serial", message)

    for control in facts.controls:
        if control.kind == ControlKind.IN_SERVICE_CHECK and not any(
            each.allows_check_on(control.date) for each in of_meter[control.serial]
        ):
            message = say(
                "Meter {serial} was not standing on {date}, the day of its in-service check.",
                serial=control.serial,
                date=control.date,
            )
            yield Conflict((control,), control.serial, "date", message)

    for check in facts.series_checks:
        # On the day that a meter changes line, it may be checked on either.
        if check.readings and (serial := check.readings[0].serial) == check.readings[1].serial:
            message = say(
                "A series check compares two different meters, but both readings are of {serial}.", serial=serial
            )
            yield Conflict((check,), serial, "serial_b", message)
        for line, serial, _volume in check.readings:
            for each in of_meter[serial]:
                if each.line == line and each.station == check.station and each.allows_check_on(check.date):
                    break
            else:
                yield Conflict((check,), serial, "date", _not_standing(serial, line, check.date))


def serial_on_line(placements: Iterable[Placement], line: str, day: date) -> str:
    """Return the meter that a series check measured when it names only the line. `placements` are that line's."""
    serials = _serials_on(placements, day)
    if not serials:
        raise BadValue(say("No meter was standing on line {line} on {date}.", line=line, date=day))
    if len(serials) > 1:
        raise BadValue(
            say(
                "The meter on line {line} was swapped on {date}. Give the serial number of the one that was measured: "
                "{serials}.",
                line=line,
                date=day,
                serials=", ".join(sorted(serials)),
            ),
            "swap",
        )
    return serials.pop()


def meters_on(placements: Iterable[Placement], day: date) -> dict[str, set[str]]:
    """Return the meters that may have stood on each line of a station that day, the first line first."""
    by_line = group(placements, attrgetter("line"))
    return {line: own for line in sorted(by_line, key=line_order) if (own := _serials_on(by_line[line], day))}


def line_order(line: str) -> str:
    return line.zfill(20) if line.isdigit() else line.casefold()


def _serials_on(placements: Iterable[Placement], day: date) -> set[str]:
    """Return the meters that may have stood on one line. A neighbour's date narrows down a rough one."""
    ordered, serials = in_order(placements), set()
    for before, each, after in zip([None, *ordered], ordered, [*ordered[1:], None], strict=False):
        too_early = before and isinstance(each.installed_on, RoughDate) and latest(day) < before.end
        too_late = after and isinstance(each.removed_on, RoughDate) and day > after.latest_start
        if each.allows_check_on(day) and not (too_early or too_late):
            serials.add(each.serial)
    return serials


def _overlaps(ordered: list[Placement]) -> Iterator[tuple[Placement, Placement]]:
    longest = None
    for placement in ordered:
        if longest and placement.latest_start < longest.end:
            yield longest, placement
        if longest is None or placement.end > longest.end:
            longest = placement


def _where(placement: Placement, may_name: Callable[[str], bool]) -> Message:
    if may_name(placement.station):
        return say("on line {line} of station {station}", line=placement.line, station=placement.station)
    return say("at a station that is not yours")


def _not_standing(serial: str, line: str, day: date) -> Message:
    return say(
        "Meter {serial} was not standing on line {line} on {date}, the day of its series check.",
        serial=serial,
        line=line,
        date=day,
    )
