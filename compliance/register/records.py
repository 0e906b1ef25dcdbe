"""The register in memory: each thing once, under the column names of the files, referring to others by code."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

from compliance import rules
from formats.tables.reader import Row
from parties.columns import DSO

# In the order in which they refer to each other. A file's `meters` table is spread over lines, meters and placements.
KINDS = (
    "parties",
    "stations",
    "changes",
    "volumes",
    "lines",
    "meters",
    "placements",
    "techniques",
    "controls",
    "series_checks",
    "costs",
)
# Nine rows in ten are of these kinds. With each are the tables of a file that can change or contradict it.
HISTORY = {
    "volumes": {"volumes"},
    "series_checks": {"series_checks", "stations", "lines", "meters", "spares"},
    "costs": {"costs"},
}


@dataclass(slots=True, eq=False)
class Record:
    """`id` is set if it is stored, `row` if the file has it, and `changed` holds what the file makes different."""

    values: dict[str, Any]
    id: int | None = None
    row: Row | None = None
    changed: dict[str, Any] | None = None


@dataclass(slots=True)
class Register:
    """With `fetch`, the kinds of `HISTORY` are empty until `fetch_for` has been told what a file holds."""

    records: dict[str, list[Record]] = field(default_factory=lambda: {kind: [] for kind in KINDS})
    fetch: Callable[[str], list[Record]] | None = None

    def fetch_for(self, tables: Collection[str]) -> None:
        for kind, reached_by in HISTORY.items():
            if self.fetch and not reached_by.isdisjoint(tables):
                self.records[kind] = self.fetch(kind)
        self.fetch = None

    def __getitem__(self, kind: str) -> list[Record]:
        return self.records[kind]

    def values(self, kind: str) -> list[dict[str, Any]]:
        return [record.values for record in self.records[kind]]

    def facts(self) -> rules.Facts:
        """What the rules need. Placements, controls and series checks keep the order of their records."""
        return facts_from({kind: self.values(kind) for kind in KINDS})


def facts_from(tables: dict[str, list[dict[str, Any]]]) -> rules.Facts:
    changes, volumes = defaultdict(list), defaultdict[str, dict[int, int]](dict)
    for each in tables["changes"]:
        change = rules.Change(each["from"], each["dso"] or "", each["series"], each["operator"], each["metering_owner"])
        changes[each["station"]].append(change)
    for each in tables["volumes"]:
        volumes[each["station"]][each["year"]] = each["volume"]
    measured = defaultdict[str, dict[int, rules.Measured]](dict)
    for each in tables.get("measured", ()):  # only the database has these
        measured[each["station"]][each["year"]] = measured_from(each)
    return rules.Facts(
        stations=[
            rules.Station(
                each["station"],
                each["dso"],
                each["series"],
                each["operator"],
                each["metering_owner"],
                each["closed_on"],
                changes[each["station"]],
                volumes[each["station"]],
                measured[each["station"]],
            )
            for each in tables["stations"]
        ],
        placements=[placement_from(each) for each in tables["placements"]],
        meters=[rules.Meter(each["serial"], each["year_built"]) for each in tables["meters"]],
        controls=[control_from(each) for each in tables["controls"]],
        recognitions=[
            rules.Recognition(
                each["technique"], each["dso"], each["accuracy"], each["tso_recognised_on"], each["dso_recognised_on"]
            )
            for each in tables["techniques"]
        ],
        series_checks=[series_check_from(each) for each in tables["series_checks"]],
        agreements={
            each["code"]: rules.Agreement(each["series_interval"], each["corrective_days"])
            for each in tables["parties"]
            if each["role"] == DSO and each["series_interval"]
        },
    )


def measured_from(values: dict[str, Any]) -> rules.Measured:
    return rules.Measured(*(values[name] for name in ("volume", "hours", "complete", "last_day", "passed_on")))


def placement_from(values: dict[str, Any]) -> rules.Placement:
    return rules.Placement(
        values["station"], values["line"], values["serial"], values["installed_on"], values["removed_on"]
    )


def control_from(values: dict[str, Any]) -> rules.Control:
    return rules.Control(*(values[name] for name in ("serial", "date", "kind", "outcome", "accredited", "technique")))


def series_check_from(values: dict[str, Any]) -> rules.SeriesCheck:
    return rules.SeriesCheck(values["station"], values["date"], _readings(values))


def _readings(check: dict[str, Any]) -> tuple[rules.Reading, ...]:
    if check["volume_a"] is None:
        return ()
    return (
        rules.Reading(check["line_a"], check["serial_a"], check["volume_a"]),
        rules.Reading(check["line_b"], check["serial_b"], check["volume_b"]),
    )
