"""Gathers a correction's inputs, and freezes them with its result."""

import hashlib
import json
import zlib
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from common.gas_time import DAY
from common.text import canonical
from compliance import curves
from compliance.columns import POINTS
from compliance.energy.arithmetic import MILLION, Hours, Sum, Terms
from compliance.energy.columns import LARGEST_ERROR, SOURCES
from compliance.energy.models import Correction, Version
from compliance.models import Control
from core.scope import unscoped
from formats.readings import MISSING, Status, Unit
from metering import values
from metering.models import Point
from metering.spans import Span
from stations.models import Membership

# What the parties sign beside the terms. These are ids, since a name can change without changing the figures.
_ABOUT = ("line_id", "remark", "withdrawn", *(f"{column.name}_id" for column in SOURCES))


@dataclass(frozen=True)
class Calculation:
    """A correction's inputs and result. `validated` is not signed, so a value's new status makes no new version."""

    about: dict[str, Any]
    terms: Terms
    hours: Hours
    validated: bool = True

    @cached_property
    def sum(self) -> Sum:
        return Sum(self.terms, self.hours)

    @property
    def is_withdrawn(self) -> bool:
        return bool(self.about["withdrawn"])

    @property
    def months(self) -> list[dict[str, Any]]:
        return [] if self.is_withdrawn else self.sum.months

    @property
    def total(self) -> int | None:
        return 0 if self.is_withdrawn else self.sum.total

    @cached_property
    def packed_hours(self) -> bytes:
        return np.array(self.hours, "<i8").tobytes()

    @cached_property
    def content(self) -> str:
        hours = hashlib.sha256(self.packed_hours).hexdigest()
        content = {"about": self.about, "terms": vars(self.terms), "hours": hours, "months": self.months}
        return canonical(json.loads(json.dumps(content, default=_plain)))

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(self.content.encode()).hexdigest()

    def as_version(self) -> dict[str, Any]:
        """Return the fields of a `Version`. A withdrawn one covers no hours."""
        return {
            "start": self.terms.start,
            "end": self.terms.start if self.is_withdrawn else self.terms.end,
            "checksum": self.checksum,
            "correction_kwh": self.total,
            "content": self.content,
            "hours": zlib.compress(self.packed_hours, 1),
        }


def _plain(value: date | Decimal) -> str:
    return f"{value.normalize():f}" if isinstance(value, Decimal) else value.isoformat()


def frozen(version: Version) -> Calculation:
    content = json.loads(version.content)
    given = content["terms"]
    typed = {name: datetime.fromisoformat(given[name]) for name in ("start", "end")} | {
        "error": given["error"] and Decimal(given["error"]),
        "goses": tuple((gos, *map(date.fromisoformat, days)) for gos, *days in given["goses"]),
    }
    hours = np.frombuffer(zlib.decompress(version.hours), "<i8").reshape(len(Hours._fields), -1)
    return Calculation(content["about"], Terms(**given | typed), Hours(*hours))


def calculate(correction: Correction) -> Calculation:
    """Calculate from today's data. The caller has checked that the viewer may see the line: both see one figure."""
    about = {name: getattr(correction, name) for name in _ABOUT}
    terms = Terms(correction.start.astimezone(UTC), correction.end.astimezone(UTC), correction.shape, correction.error)
    if correction.withdrawn:
        return Calculation(about, terms, Hours(*np.full((len(Hours._fields), terms.size), MISSING)))
    first, last = terms.days
    fed = Membership._base_manager.filter(station=correction.station_id, first__lte=last, last__gte=first)
    goses: list[tuple[int, date, date]] = []
    for each in fed.order_by("first"):
        # A change of DSO splits a membership, and changes no figure.
        follows = goses and (goses[-1][0], goses[-1][2] + DAY) == (each.gos_id, each.first)
        goses.append((each.gos_id, goses.pop()[1] if follows else max(each.first, first), min(each.last, last)))
    terms = replace(terms, energy_only=correction.energy_only, typed_months=correction.typed_months, goses=tuple(goses))
    if correction.error is None and correction.control_id:
        curve, mean = curve_of(correction.control_id)
        terms = replace(terms, curve=curve, error=mean)
    return Calculation(about, terms, *read_hours(correction.line_id, terms))


def curve_of(control: int) -> tuple[str, Decimal | None]:
    """Return a control's curve as found, and its flow-weighted mean error. One beyond the limit counts as none."""
    row: Any = Control._base_manager.values("as_found", "as_left", "qmax", "meter__size").get(pk=control)
    if any(abs(point["error"]) > LARGEST_ERROR for point in POINTS.rows(row["as_found"])):
        return "", None
    return row["as_found"], curves.mean_error(row | {"size": row["meter__size"]}, "as_found")


def read_hours(line: int, terms: Terms) -> tuple[Hours, bool]:
    """Return the measured values of the period, and whether all its energy is validated."""
    span = Span(*terms.days)
    with unscoped():
        points = dict.fromkeys(Point.objects.filter(line=line).values_list("pk", flat=True), 0)
        grid = values.read(points, 1, span, bare=not terms.curve)
    within = slice(span.index(terms.start), span.index(terms.end))
    energy, volume, actual, weight = (
        grid[unit].values[0, within] for unit in (Unit.KWH, Unit.D90, Unit.MTQ, Unit.WEIGHT)
    )
    # A file's volumes include the line's weight, so in series the meter has counted twice as much.
    share = np.where((weight == MISSING) | (weight == 0), MILLION, weight) / MILLION
    known = (actual != MISSING) & bool(terms.curve)
    flow = np.where(known, np.rint(abs(np.where(known, actual, 0) / share)).astype(np.int64), MISSING)
    validated = (grid[Unit.KWH].status[0, within][energy != MISSING] == Status.VALIDATED).all()
    return Hours(energy, volume, flow), bool(validated)
