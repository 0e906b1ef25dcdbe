"""The points that a file names, and their rows in the database."""

import hashlib
from collections.abc import Iterator
from dataclasses import astuple
from datetime import date
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import Value
from django.db.models.functions import Concat

from common.faults import Stale
from common.gas_time import GAS, Clock
from common.messages import say
from common.text import shorten, tidy
from core.database import advisory_lock, chunks, insert_rows, update_rows
from core.parties.columns import DSO
from core.parties.models import Party
from core.scope import Viewer
from formats.readings import PointName, Readings
from metering import review
from metering.models import Point
from metering.models.points import METERING_LOCK, Commodity, Link
from metering.queries.matching import match
from metering.services import infeed_marks
from metering.services.auto_linking import save_links
from stations.models import Station

# In the order of `PointName`'s fields.
_NAME = {"ean": 18, "station_name": 40, "node_name": 40, "line_name": 40, "gos_ean": 18, "description": 200}
_NEW = ("sender_id", "name_key", "commodity", *_NAME, "node", "staged", "by_hand", "set_aside", "version")
_DESCRIBED = ("gos_ean", "description", "named_dso_id")


class Names:
    """`points` are unsaved, and numbered by their place. `of_blocks` and `of_totals` give each row's number."""

    def __init__(self, readings: Readings, viewer: Viewer) -> None:
        self.viewer, self.sender = viewer, viewer.dso_id
        self.points: list[Point] = []
        self._numbers: dict[str, int] = {}
        self._named_dso = _dso_named_by(readings) if viewer.is_tso else None
        self.of_blocks = [np.array(self._number_all(block.points, block.clock)) for block in readings.blocks]
        self.of_totals = [0] * len(readings.totals)
        for clock in {total.clock: None for total in readings.totals}:
            rows = [row for row, total in enumerate(readings.totals) if total.clock == clock]
            for row, number in zip(
                rows, self._number_all([readings.totals[row].point for row in rows], clock), strict=True
            ):
                self.of_totals[row] = number

    def _number_all(self, names: list[PointName], clock: Clock) -> list[int]:
        commodity = Commodity.GAS if clock == GAS else Commodity.ELECTRICITY
        numbers = {name: self._number(name, commodity.value) for name in dict.fromkeys(names)}
        return [numbers[name] for name in names]

    def _number(self, name: PointName, commodity: str) -> int:
        parts = [tidy(part) for part in (name.ean, name.station, name.node, name.line, name.gos, name.description)]
        # Stored, so it keeps this form for good. Another GOS or description does not make it another point.
        key = hashlib.sha256("\n".join([commodity, *parts[:4]]).casefold().encode()).hexdigest()[:32]
        if key not in self._numbers:
            self._numbers[key] = len(self.points)
            fields = {field: shorten(part, length) for (field, length), part in zip(_NAME.items(), parts, strict=True)}
            known = {"sender_id": self.sender, "named_dso_id": self._named_dso, "commodity": commodity}
            self.points.append(Point(name_key=key, staged=True, **known, **fields))
        return self._numbers[key]

    def _stored(self) -> Iterator[Point]:
        for keys in chunks(self._numbers):
            yield from Point._base_manager.filter(sender=self.sender, name_key__in=keys)

    def _moved_away(self, points: list[Point]) -> set[int]:
        """A station takes its values along to its new DSO. What the old one sends after that is no part of them."""
        if self.sender is None:
            return set()
        own = {None, *Station._base_manager.filter(current_dso=self.sender).values_list("pk", flat=True)}
        return {point.pk for point in points if point.station_id not in own}

    def on_record(self) -> list[Point]:
        """Each as it is stored if a loaded file has named it, and else as this file would add it."""
        stored = [point for point in self._stored() if not point.staged]
        gone = self._moved_away(stored)
        by_key = {point.name_key: point for point in stored if point.pk not in gone}
        return [by_key.get(point.name_key, point) for point in self.points]

    def stage(self) -> list[int]:
        """The ids. A new point is hidden until a file that names it is published, which may be another than this."""
        with transaction.atomic():
            advisory_lock(METERING_LOCK)
            stored = list(self._stored())
            gone = self._moved_away(stored)
            for ids in chunks(gone):
                Point._base_manager.filter(pk__in=ids).update(
                    name_key=Concat("name_key", Value(" "), "id", output_field=Point._meta.get_field("name_key"))
                )
            kept = {point.name_key for point in stored if point.pk not in gone}
            insert_rows(Point, _NEW, (_values(point, _NEW) for point in self.points if point.name_key not in kept))
            rows = Point._base_manager.filter(sender=self.sender).values_list("name_key", "pk")
            found = {key: pk for keys in chunks(self._numbers) for key, pk in rows.filter(name_key__in=keys)}
        return [found[key] for key in self._numbers]

    def publish(self, ids: list[int], file: str) -> list[Link | None]:
        """Matches with the register as it is now. The file's own audit entry stands for its new points."""
        advisory_lock(METERING_LOCK)
        stored = Point._base_manager.in_bulk(ids)
        points = [stored[pk] for pk in ids]
        if self._moved_away(points):
            raise Stale.because(say("A station moved to another DSO while this file was loading. Load it again."))
        for point, named in zip(points, self.points, strict=True):
            for field in _DESCRIBED if point.staged else ():
                setattr(point, field, getattr(named, field))
        undecided = [point for point in points if links_by_itself(point)]
        links = {point.pk: found.link for point, found in zip(undecided, match(self.sender, undecided), strict=True)}
        update_rows(
            Point,
            ("staged", *_DESCRIBED, "station_id", "line_id", "access_point_id", "node"),
            [
                (False, *_values(each, _DESCRIBED), *(links[each.pk] or Link()), each.pk)
                for each in points
                if each.staged
            ],
        )
        # A new point can put a line at another node, which bears on that line's earlier values too.
        joined = {link.station for each in points if each.staged and (link := links[each.pk]) and link.station}
        review.mark(sorted(joined), date.min, date.max)
        infeed_marks.after_topology_change(joined)
        save_links(
            self.viewer, ((each, link) for each in undecided if not each.staged and (link := links[each.pk])), file
        )
        return [links.get(point.pk) or point.link for point in points]


def links_by_itself(point: Point) -> bool:
    return point.is_waiting and not (point.by_hand or point.set_aside)


def _values(point: Point, fields: tuple[str, ...]) -> list[Any]:
    return [getattr(point, field) for field in fields]


def _dso_named_by(readings: Readings) -> int | None:
    glns = {readings.sender, readings.receiver, *(astuple(readings.sequence)[:2] if readings.sequence else ())} - {""}
    dsos = Party._base_manager.filter(role=DSO, gln__in=glns).values_list("pk", flat=True)
    return dsos[0] if len(dsos) == 1 else None
