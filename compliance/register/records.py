"""The register in memory: each thing once, under the column names of the files, referring to others by code."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, Protocol

from common.text import fold
from compliance import rules
from compliance.register.facts import facts_from
from compliance.register.identity import Origin
from compliance.register.reach import Reach
from compliance.register.tables import OF_INSTRUMENTS
from core.parties.columns import TSO
from formats.tables.reader import Row
from stations.columns.custom_fields import FieldDefinition

# In the order in which they refer to each other. A file's `meters` table is spread over lines, meters and placements.
KINDS = (
    "parties",
    "fields",
    "stations",
    "changes",
    "volumes",
    "measured",
    "gas_qualities",
    "lines",
    "meters",
    "placements",
    "meter_types",
    "techniques",
    "controls",
    "series_checks",
    "costs",
    "benches",
    "whereabouts",
    "instrument_settings",
    *OF_INSTRUMENTS,
)

# These are few, and are always read whole.
SMALL = ("parties", "fields", "meter_types", "techniques", "benches", "instrument_settings")
# Nine rows in ten are of these kinds. With each are the tables of a file that can change or contradict it.
HISTORY = {
    "volumes": {"volumes"},
    "measured": {"measured_volumes"},
    "series_checks": {"series_checks", "stations", "lines", "meters", "spares"},
    "gas_qualities": {"gas_qualities", "series_checks", "instrument_tests"},
    "whereabouts": {"whereabouts"},
    **{kind: set(OF_INSTRUMENTS) for kind in OF_INSTRUMENTS},
    "costs": {"costs"},
    "custom_values": {"fields", "stations", "meters", "spares"},
}
# What makes a row the same as a record that was voided, or as a replaced version of a signed one.
SAME_IF = {
    "controls": ("serial", "date", "kind", "outcome"),
    "series_checks": ("station", "date", "serial_a", "volume_a", "serial_b", "volume_b", "deviation"),
    "instrument_tests": ("instrument", "date", "as_found", "as_left", "factors_as_found", "factors_as_left"),
}


class Past(Protocol):
    """What a database knows beyond the records that the viewer sees today."""

    def is_own(self, origin: Origin) -> bool:
        """Return whether an export of that origin has this register's ids."""

    def earlier_values(self, kind: str, pk: int) -> Iterable[Any]:
        """Return the values that the record's fields have had."""

    def count_placements(self, meter: int) -> int:
        """Count the meter's placements, including those at stations that the viewer does not see."""

    def withdrawn(self, kind: str) -> set[tuple[Any, ...]]:
        """Return the voided and replaced records as tuples of their `SAME_IF` columns, with None for an empty one."""


@dataclass(slots=True, eq=False)
class Record:
    """One party, station, meter, control or the like, from the database, from the file or from both.

    `id` is set if it is stored, `row` if the file has it, and `changed` holds what the file makes different. `cause` is
    the row of another record, whose change this one follows.
    """

    values: dict[str, Any]
    id: int | None = None
    row: Row | None = None
    changed: dict[str, Any] | None = None
    cause: Row | None = None


class Store(Protocol):
    """A database's records, as far as the viewer sees them."""

    def fetch(self, kinds: Collection[str], reach: Reach | None) -> dict[str, list[Record]]:
        """Return the records that a file with this reach can touch or contradict, or all, in the order of their ids."""

    def count(self, kind: str) -> int: ...

    def existing(self, kind: str, ids: Iterable[int]) -> set[int]: ...

    def stations_of(self, dso: str) -> list[str]: ...

    def has_stations(self) -> bool: ...


@dataclass(slots=True)
class Register:
    """The records by kind. With a `store`, all but the `SMALL` kinds stay empty until they are fetched.

    `dso` is the viewer's code, or empty for the TSO. A station or meter holds the value of a custom field under the
    name that the field's record has as its `column`.
    """

    records: dict[str, list[Record]] = field(default_factory=lambda: {kind: [] for kind in KINDS})
    store: Store | None = None
    past: Past | None = None
    dso: str = ""
    may_add_dso: bool = True
    fetched: tuple[str, ...] = SMALL

    def fetch_for(self, reach: Reach) -> None:
        """Fetch what a file can touch or contradict."""
        self.fetch([kind for kind, tables in HISTORY.items() if not tables.isdisjoint(reach.tables)], reach)

    def fetch(self, history: Collection[str], reach: Reach | None = None) -> None:
        """Fetch the stations, meters and controls, and these kinds of `HISTORY`."""
        if self.store:
            kinds = [*(kind for kind in KINDS if kind not in (*SMALL, *HISTORY)), *history]
            self.records |= self.store.fetch(kinds, reach)
            self.fetched = (*SMALL, *kinds)
            self._hand_out(self.records.pop("custom_values", []))

    def stations_of(self, dso: str) -> list[str]:
        """Return the codes of the stored stations that have this DSO, also before any is fetched."""
        return self.store.stations_of(dso) if self.store else []

    def has_stations(self) -> bool:
        return self.store.has_stations() if self.store else bool(self["stations"])

    def count(self, kind: str) -> int:
        """Count all stored records of a kind, also if only a part was fetched."""
        return self.store.count(kind) if self.store and kind in self.fetched else len(self[kind])

    def unfetched(self, kind: str, ids: set[int]) -> set[int]:
        """Return those of the ids whose records are stored, but were not fetched."""
        return self.store.existing(kind, ids - {record.id for record in self[kind]}) if self.store else set()

    def _hand_out(self, custom_values: list[Record]) -> None:
        columns = {record.id: record.values["column"] for record in self["fields"]}
        stations, meters = ({record.id: record for record in self[kind]} for kind in ("stations", "meters"))
        for each in (record.values for record in custom_values):
            subject = stations[each["station"]] if each["station"] else meters[each["meter"]]
            subject.values[columns[each["field"]]] = each["value"]

    def party_code(self, name: str = "") -> str:
        """Return the code of the party with this code or name, or of the viewer's. It is empty if there is none."""
        parties = self.values("parties")
        tso: str = next((party["code"] for party in parties if party["role"] == TSO), "")
        if not name:
            return self.dso or tso
        codes = {TSO: tso} | {fold(party[key]): party["code"] for key in ("name", "code") for party in parties}
        return str(codes.get(fold(name), ""))

    def fields(self) -> dict[str, FieldDefinition]:
        """Return the custom fields, by the name of their column."""
        own = self.party_code()
        return {each["column"]: FieldDefinition.from_row(each, own) for each in self.values("fields")}

    def writable_fields(self) -> list[FieldDefinition]:
        """Return the fields that the viewer fills in: its party's own, and those that the TSO shares."""
        return [each for each in self.fields().values() if each.is_writable]

    def __getitem__(self, kind: str) -> list[Record]:
        return self.records[kind]

    def values(self, kind: str) -> list[dict[str, Any]]:
        return [record.values for record in self.records[kind]]

    def facts(self) -> rules.Facts:
        """Return the facts for the rules. Placements, controls and series checks keep the order of their records."""
        return facts_from({kind: self.values(kind) for kind in KINDS})
