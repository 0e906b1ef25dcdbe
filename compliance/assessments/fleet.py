"""Loads the facts of the affected stations for the rules, and maps codes and serial numbers back to row ids."""

from datetime import date
from functools import cached_property
from itertools import islice
from typing import Any

from django.db.models import Q

from compliance.assessments.affected import Affected
from compliance.models import Measurement
from compliance.queries import METER_TYPE_ROWS
from compliance.queries.register import REGISTER
from compliance.queries.volumes import MEASURED_ROWS
from compliance.register.facts import facts_from, placement_from
from compliance.rules import Assessment, Obligation, assess
from compliance.rules.history import History
from core.database import filter_in
from core.ui.rows import Row, RowSource
from stations.models import Placement

_NEEDED = {
    "stations": ("id", "station", "dso", "series", "operator", "metering_owner", "closed_on"),
    "volumes": ("station", "year", "volume"),
    "meters": ("id", "serial", "year_built", "technology", "make", "model", "size"),
    "placements": ("id", "station", "line", "serial", "installed_on", "removed_on"),
    "whereabouts": ("id", "serial", "from", "state"),
    "controls": (
        *("id", "serial", "date", "kind", "outcome", "accredited", "technique", "not_counted"),
        *("bench", "qmax", "as_found", "as_left"),
    ),
    "series_checks": (
        *("id", "station", "date", "declared", "deviation", "meter_deviation", "cause_accepted_on"),
        *("line_a", "serial_a", "volume_a", "line_b", "serial_b", "volume_b"),
    ),
}
_SOURCES = {
    kind: (REGISTER[kind].only(*_NEEDED[kind]) if kind in _NEEDED else REGISTER[kind]).but(order=(), finish=None)
    for kind in (*_NEEDED, "parties", "changes", "techniques", "benches")
} | {"measured": MEASURED_ROWS, "meter_types": METER_TYPE_ROWS}


def _rows(source: RowSource, condition: Q) -> list[Row]:
    """Read the rows, sharing equal strings and dates. That saves a third of the memory of a large fleet."""
    tuples, known, rows = source.select(condition).iterator(), dict[Any, Any](), list[Row]()
    while chunk := list(islice(tuples, 2_000)):
        rows += source.named([known.setdefault(x, x) if type(x) in (str, date) else x for x in own] for own in chunk)
    return rows


def _add_starting_times(checks: list[Row]) -> None:
    """Add `started_at` at the stations with an accepted cause. The rules need it nowhere else."""
    if stations := {row["station"] for row in checks if row["cause_accepted_on"]}:
        own = {row["id"]: row for row in checks if row["station"] in stations}
        for pk, start in filter_in(Measurement.objects.values_list("series_check", "started_at"), "series_check", own):
            own[pk]["started_at"] = start


class Fleet:
    """The facts of the affected stations and their assessments on one day.

    Build it unscoped: a DSO's due dates depend on what its meters did at other DSOs' stations.
    """

    def __init__(self, affected: Affected, day: date) -> None:
        self.day = day
        # Other stations where the meters stood are loaded but not assessed: their DSO decides if a technique counted.
        visited = Placement.objects.filter(affected.of_meters()).values("station")

        def affected_or_visited(path: str) -> Q:
            return Q() if affected.stations is None else affected.at_stations(path) | Q(**{f"{path}__in": visited})

        wanted = {
            "stations": affected_or_visited("pk"),
            "changes": affected_or_visited("station"),
            "volumes": affected.at_stations(),
            "measured": affected.at_stations(),
            "series_checks": affected.at_stations(),
            "meters": affected.of_meters("pk"),
            "placements": affected.of_meters(),
            "controls": affected.of_meters(),
            "whereabouts": affected.of_meters(),
        }
        self.tables = {kind: _rows(source, wanted.get(kind, Q())) for kind, source in _SOURCES.items()}
        _add_starting_times(self.tables["series_checks"])
        self.facts = facts_from(self.tables)
        self.station_ids: dict[str, int] = {
            row["station"]: row["id"]
            for row in self.tables["stations"]
            if affected.stations is None or row["id"] in affected.stations
        }
        self.meter_ids: dict[str | None, int] = {row["serial"]: row["id"] for row in self.tables["meters"]}
        self.party_ids: dict[str, int] = {row["code"]: row["id"] for row in self.tables["parties"]}

    @cached_property
    def assessments(self) -> list[Assessment]:
        return assess(self.facts, self.day, self.station_ids)

    @cached_property
    def history(self) -> History:
        return History(self.facts, self.day)

    @cached_property
    def standing(self) -> dict[str | None, Row]:
        """Return the placement of each meter that stands on a line, by serial number."""
        return {row["serial"]: row for row in self.tables["placements"] if placement_from(row).stands_on(self.day)}

    def obligation_row(self, obligation: Obligation) -> Row:
        return {
            "meter_id": self.meter_ids.get(obligation.serial),
            "serial": obligation.serial or "",
            "line": self.standing[obligation.serial]["line"] if obligation.serial else "",
            "kind": obligation.kind.value,
            "due": obligation.due,
            "status": obligation.status.value,
            "reason": obligation.reason,
        }


def status_row(assessment: Assessment) -> Row:
    return {
        "status": assessment.status.value,
        "in_doubt": assessment.in_doubt,
        "next_due": min((obligation.due for obligation in assessment.obligations), default=None),
    }
