"""Matching a file's name for a point with a line, station or access point. A doubtful one waits for a person."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from common.messages import Message, say
from core.database import filter_in
from metering.models import AccessPoint, Point
from metering.models.points import Commodity, Link, stations_open_to
from metering.nodes import name_key, node_meant, nodes_in
from metering.queries.conflicts import describe_conflict
from stations.models import Line, Station

_EAN = re.compile(r"\d{18}")
# For more points, reading the whole register is quicker than asking for their names.
_FEW_POINTS = 500


class Match(NamedTuple):
    """A link, or the reason why there is none. Without a link, `station` may hold the likeliest station's id."""

    link: Link | None
    reason: Message | None = None
    station: int | None = None


class _NoMatch(Exception):
    def __init__(self, reason: Message, station: Any = None) -> None:
        self.match = Match(None, reason, station and station.pk)


class Candidates:
    """The stations, lines and access points that some points can match, whoever sent them. It is unscoped."""

    def __init__(self, points: Sequence[Point]) -> None:
        eans = {point.ean for point in points if point.ean}
        stations = Station._base_manager.values_list("pk", "code", "ean", "node", "current_dso", named=True)
        lines = Line._base_manager.values_list("pk", "station", "name", "ean", named=True)
        if len(points) > _FEW_POINTS:
            self.stations, self.lines = list(stations), list(lines)
        else:
            by_ean = list(lines.filter(ean__in=eans))
            self.stations = _stations_named(stations, points, {line.station for line in by_ean})
            named = {each.pk for each in self.stations} if any(point.line_name for point in points) else ()
            self.lines = list({*by_ean, *filter_in(lines, "station", named)})
        access_points = AccessPoint._base_manager.values_list("pk", "ean", "dso", "commodity", named=True)
        self.access_points = filter_in(access_points, "ean", {point.ean for point in points if not point.line_name})


def _stations_named(stations: QuerySet, points: Sequence[Point], of_lines: set[int]) -> list[Any]:
    eans = {name for point in points for name in (point.ean, point.station_name) if name}
    codes = {point.station_name.casefold() for point in points if point.station_name}
    nodes = {name_key(point.node_name) for point in points if point.node_name}
    if not (codes or nodes):
        return list(stations.filter(Q(ean__in=eans) | Q(pk__in=of_lines)))
    # The database cannot compare codes and nodes as `_Register` does.
    return [
        each
        for each in stations
        if each.pk in of_lines
        or each.ean in eans
        or each.code.casefold() in codes
        or not nodes.isdisjoint(_nodes(each))
    ]


def match(sender: int | None, points: Sequence[Point], candidates: Candidates | None = None) -> list[Match]:
    """Match one sender's points, saved or not. A DSO's match only its own stations and access points."""
    if not points:
        return []
    register = _Register(sender, candidates or Candidates(points))
    matches = []
    for point in points:
        try:
            matches.append(Match(register.link_for(point)))
        except _NoMatch as no_match:
            matches.append(no_match.match)
    return list(map(_without_conflict, points, _without_shared_line_numbers(register, sender, points, matches)))


def _without_conflict(point: Point, result: Match) -> Match:
    """Withhold the link of a point that has waited, if its values conflict with those already there.

    A file's report tells what its own values replace, but nothing would report this.
    """
    has_waited = point.pk is not None and point.is_waiting and not point.staged
    if result.link and has_waited and (reason := describe_conflict(point, result.link)):
        return Match(None, reason, result.link.station)
    return result


def _nodes(station: Any) -> dict[str, str]:
    return {name_key(node): node for node in nodes_in(station.node)}


class _Register:
    """The stations, lines and access points that one sender's points can match, indexed by name and EAN."""

    def __init__(self, sender: int | None, candidates: Candidates) -> None:
        self.stations = {row.pk: row for row in candidates.stations if sender in (None, row.current_dso)}
        self.lines = {row.pk: row for row in candidates.lines if row.station in self.stations}
        # A DSO enters its own EANs, and must not get another DSO's values by entering theirs.
        self._open_to = cache(lambda dso: set(stations_open_to(dso).values_list("pk", flat=True)))
        self._index: defaultdict[tuple[Any, str], list[Any]] = defaultdict(list)
        for station in self.stations.values():
            self._index["code", station.code.casefold()].append(station)
            self._index["station", station.ean].append(station)
            for node in _nodes(station):
                self._index["node", node].append(station)
        for line in self.lines.values():
            self._index["line", line.ean].append(line)
            self._index[line.station, name_key(line.name)].append(line)
        for access_point in candidates.access_points:
            if sender in (None, access_point.dso):
                self._index["access point", access_point.ean].append(access_point)

    def _all(self, kind: Any, key: str) -> list[Any]:
        return self._index.get((kind, key), []) if key else []

    def link_for(self, point: Point) -> Link:
        is_gas = point.commodity == Commodity.GAS
        lines, stations = (self._all(kind, point.ean) if is_gas else [] for kind in ("line", "station"))
        has_place = is_gas and (point.station_name or point.node_name or point.line_name)
        access_points = [
            each
            for each in self._all("access point", point.ean)
            if not has_place and each.commodity == point.commodity and point.named_dso_id in (None, each.dso)
        ]
        if len(lines) + len(access_points) + (0 if lines and point.line_name else bool(stations)) > 1:
            raise _NoMatch(say("More than one line, station or access point has EAN {ean}.", ean=point.ean))
        if access_points:
            return Link(access_point=access_points[0].pk)
        if not (lines or stations or has_place):
            raise _NoMatch(say("No line, station or access point has this EAN."))
        station = self._station(point, [self.stations[lines[0].station]] if lines else stations)
        if point.named_dso_id and station.pk not in self._open_to(point.named_dso_id):
            reason = say("The file is for a DSO that is not active at station {code} or its GOS.", code=station.code)
            raise _NoMatch(reason, station)
        node = node_meant(station.node, point.node_name) or point.node_name
        if lines or point.line_name:
            return Link(station.pk, self._line(point, station, lines, eans_station=bool(stations)).pk, node=node)
        if point.ean and not stations:
            raise _NoMatch(say("Station {code} has no line with this EAN.", code=station.code), station)
        return Link(station.pk, node=node)

    def _station(self, point: Point, by_ean: list[Any]) -> Any:
        """Return the one station that agrees with all that the file says."""
        name = point.station_name
        by_name = self._all("code", name.casefold()) or self._all("station", name)
        by_node = self._all("node", name_key(point.node_name))
        clues = [each for each in (by_ean, by_name, by_node) if each]
        if not clues or (name and not (by_ean or by_name or _EAN.fullmatch(name))):
            likely = by_node[0] if len(by_node) == 1 else None
            if name or not point.node_name:
                unknown = say("Station {code} is not known.", code=name) if name else say("The file names no station.")
                raise _NoMatch(unknown, likely)
            raise _NoMatch(say("No station has node {node}.", node=point.node_name))
        agreed = [station for station in clues[0] if all(station in clue for clue in clues)]
        if len(agreed) != 1:
            codes = ", ".join(sorted({station.code for station in agreed or [clue[0] for clue in clues]})[:5])
            if agreed:
                raise _NoMatch(say("It could be at more than one station: {codes}.", codes=codes))
            raise _NoMatch(say("The file’s EANs, station and node point to different stations: {codes}.", codes=codes))
        (station,) = agreed
        if not by_name and station.ean and _EAN.fullmatch(name):
            reason = say("Station {code} has another EAN than the file’s {ean}.", code=station.code, ean=name)
            raise _NoMatch(reason, station)
        return station

    def _line(self, point: Point, station: Any, by_ean: list[Any], eans_station: bool) -> Any:
        by_name, code = self._all(station.pk, name_key(point.line_name)), station.code
        nodes = list(_nodes(station).values())
        if by_ean and by_name and by_ean[0] not in by_name:
            reason = say(
                "At station {code} this EAN is that of line {line}, but the file says line {other}.",
                code=code,
                line=by_ean[0].name,
                other=point.line_name,
            )
        elif by_ean:
            return by_ean[0]
        elif not by_name:
            reason = say("Station {code} has no line {line}.", code=code, line=point.line_name)
        elif len(by_name) > 1:
            reason = say("Station {code} has more than one line {line}.", code=code, line=point.line_name)
        elif point.ean and by_name[0].ean and not eans_station:
            reason = say("Line {line} of station {code} has another EAN.", code=code, line=by_name[0].name)
        elif point.node_name and nodes and [node_meant(station.node, point.node_name)] != nodes:
            # Each node numbers its lines from 1.
            reason = say(
                "The file says node {node}, and station {code} has {nodes}. Give its lines their EANs.",
                node=point.node_name,
                code=code,
                nodes=station.node,
            )
        else:
            return by_name[0]
        raise _NoMatch(reason, station)


def _without_shared_line_numbers(
    register: _Register, sender: int | None, points: Sequence[Point], matches: list[Match]
) -> list[Match]:
    """Withhold a link by line number if another point claims that line with another EAN or node.

    Two meter lines can have one number, and the values of one would then replace the other's.
    """
    by_number = {
        index: link
        for index, (point, (link, *_rest)) in enumerate(zip(points, matches, strict=True))
        if link and link.line and not (point.ean and point.ean == register.lines[link.line].ean)
    }
    if not by_number:
        return matches
    linked = Point._base_manager.filter(sender=sender, line__isnull=False).values_list("line", "ean", "node_name")
    matched = (
        (link.line, point.ean, point.node_name) for point, (link, *_rest) in zip(points, matches, strict=True) if link
    )
    claims = defaultdict(list)
    for line, ean, node in (*linked, *matched):
        claims[line].append((ean, name_key(node)))
    for index, link in by_number.items():
        own = points[index].ean, name_key(points[index].node_name)
        if any(a and b and a != b for claim in claims[link.line] for a, b in zip(own, claim, strict=True)):
            taken = register.lines[link.line or 0]
            code = register.stations[taken.station].code
            reason = say(
                "Another point, with another EAN or node, is also line {line} of {code}.", line=taken.name, code=code
            )
            matches[index] = Match(None, reason, link.station)
    return matches
