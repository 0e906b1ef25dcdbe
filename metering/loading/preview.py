"""What loading a metering file would do, in words and in figures."""

from collections import Counter
from datetime import date, datetime
from decimal import Decimal
from functools import reduce

import numpy as np

from common.faults import Fault, Place
from common.messages import Message, say
from core.exchange.importers import LoadPreview
from formats.readings import MISSING, UNIT_NAMES, Readings, Status, Unit
from formats.readings.summary import summarise
from metering.loading.naming import Names, links_by_itself
from metering.loading.overlap import Comparison, Obstacle, Overlap
from metering.models import Delivery, Point
from metering.models.points import Link
from metering.queries.matching import match
from metering.queries.periods import days_from
from metering.queries.sequences import faults_for

# The code of “Bijlage II” for a value that may not overwrite the one on record.
NOT_OVERWRITTEN = "2.2.3"
_LISTED_POINTS = 10


def preview_of(readings: Readings, names: Names, file: str, issued_at: datetime) -> LoadPreview:
    if readings.refused or not names.points:
        is_refused = readings.refused or any(fault.level == "error" for fault in readings.faults)
        faults, has_news = _sequence(readings, file)
        return LoadPreview(
            readings.type,
            readings.records,
            [*readings.faults, *faults],
            is_refused,
            has_news and not is_refused,
            [],
            {},
        )
    points = names.on_record()
    links, about_points = _links(names.sender, points, file)
    comparison = Comparison(points, links, names.viewer.is_tso, issued_at)
    for block, numbers in zip(readings.blocks, names.of_blocks, strict=True):
        comparison.add_block(block, numbers)
    comparison.add_totals(readings.totals, names.of_totals)
    overlap = comparison.result
    about_sequence, is_new_number = _sequence(readings, file)
    faults = [
        *readings.faults,
        *about_sequence,
        *_outranked(overlap, file),
        *_said_twice(readings, names, comparison, file),
        *about_points,
    ]
    summary, figures = _describe(readings, points, links, overlap)
    return LoadPreview(
        readings.type, readings.records, faults, False, overlap.has_news or is_new_number, summary, figures
    )


def _sequence(readings: Readings, file: str) -> tuple[list[Fault], bool]:
    """A number that is not on record is news, or it would show as a gap."""
    if (sequence := readings.sequence) is None or readings.refused:
        return [], False
    same = {"sender_gln": sequence.sender, "receiver_gln": sequence.receiver, "number": sequence.number}
    return faults_for(sequence, file), not Delivery.objects.filter(published=True, **same).exists()


def _links(sender: int | None, points: list[Point], file: str) -> tuple[list[Link | None], list[Fault]]:
    links, waiting, doubts = [], [], []
    for point, found in zip(points, match(sender, points), strict=True):
        links.append(link := found.link if links_by_itself(point) else point.link)
        if link is None and not point.set_aside:
            reason = found.reason or say("Its link was undone.")
            waiting.append(say("The values of {point} wait for a link. {reason}", point=str(point), reason=reason))
        elif link and found.link and link.target != found.link.target and not point.by_hand:
            doubts.append(say("The register now puts {point} elsewhere. Check its link.", point=str(point)))
        elif not (point.ean or point.station_name or point.node_name) and point.station:
            message = say(
                "The file names no station for line {line}. As before, its values go to station {code}.",
                line=point.line_name,
                code=point.station.code,
            )
            doubts.append(message)
    if (more := len(waiting) - _LISTED_POINTS) > 0:
        waiting[_LISTED_POINTS:] = [say("More points that wait for a link: {count}.", count=Decimal(more))]
    return links, [Fault(message, Place(file), "warning") for message in (*doubts, *waiting)]


def _outranked(overlap: Overlap, file: str) -> list[Fault]:
    causes = {
        Obstacle.HIGHER_STATUS: say("A value of higher status is on record, and stays."),
        Obstacle.OF_THE_TSO: say("The TSO’s value is on record, and stays."),
        Obstacle.LATER_FILE: say("The value of a later file is on record, and stays."),
    }
    return [
        Fault(
            say(
                "{cause} Such values in this file, from this row on: {count}, of which {differing} differ.",
                cause=causes[obstacle],
                count=Decimal(overlap.outranked[obstacle]),
                differing=Decimal(overlap.outranked_differing[obstacle]),
            ),
            Place(file, row=row),
            "warning",
            NOT_OVERWRITTEN,
        )
        for obstacle, row in sorted(overlap.first_row.items())
    ]


def _said_twice(readings: Readings, names: Names, comparison: Comparison, file: str) -> list[Fault]:
    """A reader sees a repeated name, but not two names with one link."""
    shared = np.bincount(comparison.series)[comparison.series] > 1
    seen: dict[tuple[object, ...], int] = {}
    faults = {}
    for block, numbers in zip(readings.blocks, names.of_blocks, strict=True):
        for row in np.flatnonzero(shared[numbers]):
            number = numbers[row]
            key = comparison.series[number], block.registers[row], block.days[row], *block.values
            if (other := seen.setdefault(key, number)) != number and number not in faults:
                message = say(
                    "{point} and {other} have the same link and the same days. They are not added up: one holds.",
                    point=str(names.points[number]),
                    other=str(names.points[other]),
                )
                faults[number] = Fault(message, Place(file, row=int(block.lines[row])), "warning", NOT_OVERWRITTEN)
    return list(faults.values())


def _describe(
    readings: Readings, points: list[Point], links: list[Link | None], overlap: Overlap
) -> tuple[list[tuple[Message, Message]], dict[str, object]]:
    days = [date.fromordinal(day) for block in readings.blocks for day in (block.days.min(), block.days.max())]
    days += (day for total in readings.totals for day in days_from(total.clock, total.start, total.end))
    totals, statuses = summarise(readings).totals, _statuses(readings)
    set_aside = sum(point.set_aside for point in points)
    counts = {
        "known_points": (say("Known points"), len(links) - links.count(None)),
        "waiting_points": (say("Points that wait for a link"), links.count(None) - set_aside),
        "set_aside_points": (say("Points set aside"), set_aside),
        "replaced": (say("Values that replace one on record"), overlap.replaced),
        "changed": (say("Of those, with another figure"), overlap.changed),
        "not_holding": (say("Values that give way to one on record"), overlap.outranked.total()),
    }
    shown = {"known_points", *(name for name, (_label, count) in counts.items() if count)}
    shown |= {"changed"} if overlap.replaced else set()
    summary = [
        (say("Period"), say("{first} to {last}", first=min(days), last=max(days))),
        *(
            (say("Total in {unit}", unit=UNIT_NAMES[Unit(unit)]), _number(total))
            for unit, total in totals.items()
            if unit not in (Unit.KWT, Unit.KVR)  # a sum of mean powers checks a file, but means nothing to people
        ),
        *((say("Values: {status}", status=status.label), _number(count)) for status, count in statuses.items()),
        *((label, _number(count)) for name, (label, count) in counts.items() if name in shown),
    ]
    figures: dict[str, object] = {
        "first_day": min(days).isoformat(),
        "last_day": max(days).isoformat(),
        "totals": {unit: f"{total:f}" for unit, total in totals.items()},
        "statuses": {status.name.lower(): count for status, count in statuses.items()},
    }
    return summary, figures | {name: count for name, (_label, count) in counts.items()}


def _number(number: int | Decimal) -> Message:
    return Message("{text}", (("text", Decimal(number)),))


def _statuses(readings: Readings) -> dict[Status, int]:
    """How many intervals and period totals have each status."""
    counts = Counter(total.status for total in readings.totals)
    for block in readings.blocks:
        present = reduce(np.logical_or, (values != MISSING for values in block.values.values()))
        days, rows = np.unique(block.days, return_counts=True)
        intervals = int(np.dot([block.clock.length(date.fromordinal(day)) for day in days], rows))
        counts.update({Status(status): int(count) for status, count in enumerate(np.bincount(block.status[present]))})
        counts[Status.NO_DATA] += intervals - int(present.sum())
    return {status: counts[status] for status in reversed(Status) if counts[status]}
