"""INFEED-GCV, from the values that the TSO's own files give for a GOS's lines, with their corrections."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from common.faults import Refused
from common.messages import say
from core.parties.models import Party
from formats.mia.messages import LineDay, write_message
from formats.readings import MISSING, MOST_PLACES, PointName, Status, Unit
from market import outbox
from market.allocation.outgoing.calorific import GCV_PLACES, calorific_values
from market.allocation.outgoing.headers import header_to, require_glns
from market.calculations.exact import as_decimal, divide
from market.models import MarketMessage
from market.processes import Process
from metering.corrected import UNITS, amounts_in, corrected, read_corrected
from metering.models import Point
from metering.queries.unlinked import waiting_days
from metering.spans import Span
from metering.station_values import SeriesKey, StationValues, topology_of_gos
from stations.models import Gos, Line, Station

# The layout has no field for this, so the name of the file says it.
CORRECTED = "_corrected"
_PLACES = {Unit.D90: 2, Unit.GCV: GCV_PLACES, Unit.KWH: 2, Unit.WEIGHT: 1}
_NO_DATA, _NONE_VALIDATED, _SOME_VALIDATED, _ALL_VALIDATED = range(4)


def line_days(gos: Gos, span: Span, *, complete: bool) -> list[LineDay]:
    """Return the GOS's values by line and day. A day with a gap is marked “no data”, or refused if `complete`.

    A line without any data is left out.
    """
    topology = topology_of_gos(gos.pk, span)
    read = read_corrected(topology, span, tso_only=True)
    lines = Line.objects.filter(station__in=topology.member_days).select_related("station").in_bulk()
    found = []
    for row, series_key in enumerate(read.series_keys):
        if series_key.line is None or not (days := list(_days(read, row))):
            continue
        line = lines[series_key.line]
        if complete and (lacking := [each.day for each in days if each.status != _ALL_VALIDATED]):
            message = say(
                "Line {line} has no validated volume, calorific value and energy for all of gas day {day}.",
                line=str(line),
                day=lacking[0],
            )
            raise Refused.because(message)
        if any(each.status for each in days):
            name = _name(gos, line, series_key)
            found += [replace(each, point=name) for each in days]
    if complete and (totals := {each.station for each in read.series_keys} - {lines[pk].station_id for pk in lines}):
        station = Station.objects.get(pk=min(totals))
        raise Refused.because(say("Station {station} has a total, and INFEED-GCV needs lines.", station=station.code))
    return found + unlinked_lines(gos, span, found)


def name_ending(goses: Iterable[int], span: Span) -> str:
    """Return what follows the name of a file for these GOS, if a correction changes their lines' values."""
    for gos in goses:
        topology = topology_of_gos(gos, span)
        if amounts := amounts_in(span, topology.series_keys):
            read = corrected(topology.read(span, tso_only=True, bare=True), amounts)
            if any(read.added([row], unit).any() for row in range(len(read.series_keys)) for unit in UNITS):
                return CORRECTED
    return ""


def send(dso: Party, rows: Sequence[LineDay], name: str, month: date, topic: str = "") -> MarketMessage:
    require_glns([dso])
    data, name = write_message("INFEED-GCV", header_to(dso), rows), f"INFEED-GCV_{name}.txt"
    return outbox.send(Process.ALLOCATION, "INFEED-GCV", name, data, dso, dso_id=dso.pk, month=month, topic=topic)


def _days(read: StationValues, row: int) -> Iterator[LineDay]:
    span, expected = read.grid.span, read.expected(row)
    volume, gcv, energy, weight = (read.grid[unit].values[row] for unit in _PLACES)
    gcv = calorific_values(gcv, volume, energy)
    weight = np.where(weight == MISSING, 10**MOST_PLACES, weight)
    status = np.minimum(read.grid[Unit.D90].status[row], read.grid[Unit.KWH].status[row])
    for day, start, length in zip(span.days, span.day_starts.tolist(), span.lengths.tolist(), strict=True):
        if not expected[start]:
            continue
        hours = slice(start, start + length)
        series = [each[hours] for each in (volume, gcv, energy, weight)]
        if any((each == MISSING).any() for each in series):
            yield LineDay(PointName(), day, status=_NO_DATA)
            continue
        validated = status[hours] == Status.VALIDATED
        code = _ALL_VALIDATED if validated.all() else _SOME_VALIDATED if validated.any() else _NONE_VALIDATED
        volumes, gcvs, energies, weights = map(_rounded, series, _PLACES.values())
        yield LineDay(PointName(), day, volumes, gcvs, energies, weights, code)


def _rounded(millionths: NDArray[np.int64], places: int) -> list[Decimal]:
    return [as_decimal(divide(value, 10 ** (MOST_PLACES - places)), places) for value in millionths.tolist()]


def _name(gos: Gos, line: Line, series_key: SeriesKey) -> PointName:
    """Identify the line by the register's numbers, or else by those in the TSO's files."""
    points = [point.name for point in Point.objects.filter(line=line, sender=None).order_by("-pk")]

    def first(field: str, known: str, size: int = 0) -> str:
        given = (known, *(getattr(point, field) for point in points))
        return next((each for each in given if each.isascii() and each.isdigit() and size in (0, len(each))), "")

    name = PointName(
        first("ean", line.ean, 18),
        first("station", line.station.ean, 18),
        first("node", series_key.node),
        first("line", line.name),
        gos.ean,
    )
    if not (name.ean and name.station and name.node and name.line):
        message = say(
            "For INFEED-GCV, line {line} needs an EAN and a number, and its station an EAN and a node.", line=str(line)
        )
        raise Refused.because(message)
    return name


def unlinked_lines(gos: Gos, span: Span, linked: Sequence[LineDay]) -> list[LineDay]:
    """Return the lines that wait for a link, as lines without data.

    Refuse if one cannot be identified, because the other lines would then be taken for the whole GOS.
    """
    rows, taken = [], {each.point.ean for each in linked}
    for point, days in waiting_days(gos.pk, span).items():
        name = replace(point.name, gos=gos.ean, description="")
        is_numbered = all(each.isascii() and each.isdigit() for each in (name.ean, name.station, name.node, name.line))
        if not (is_numbered and len(name.ean) == len(name.station) == 18) or name.ean in taken:
            raise Refused.because(say("Link these metering points, or set them aside: {points}.", points=str(point)))
        taken.add(name.ean)
        rows += [LineDay(name, day, status=0) for day in days]
    return rows
