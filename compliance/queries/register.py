"""Loads the register as the viewer sees it: all of it to export it, or the part that a file needs."""

from collections.abc import Collection, Iterable
from operator import itemgetter

from django.db.models import Exists, OuterRef, Q

from compliance.instruments import queries as instruments
from compliance.models.instruments import kept_by
from compliance.models.signable import COUNTS
from compliance.queries import (
    CONTROL_DETAIL_ROWS,
    COST_ROWS,
    GAS_QUALITY_ROWS,
    MEASURED_CHECK_ROWS,
    METER_TYPE_ROWS,
    TECHNIQUE_ROWS,
)
from compliance.queries.register_part import Part, part_for
from compliance.queries.volumes import MEASURED_ROWS
from compliance.register.reach import Reach
from compliance.register.records import HISTORY, KINDS, SMALL, Past, Record, Register
from compliance.stock.queries import BENCH_ROWS, WHEREABOUTS_ROWS
from core.database import chunks, filter_in, snapshot
from core.exchange.weight import TooHeavy
from core.parties.queries import PARTY_ROWS
from core.scope import current_viewer
from core.ui.rows import Row
from stations import queries as stations
from stations.custom_fields.queries import FIELD_ROWS, VALUE_ROWS
from stations.models import Meter


def _of_own_instruments() -> Q:
    """Leave out the records of an instrument that has gone to another DSO, as a file could not name it."""
    return Q() if (dso := current_viewer().dso_id) is None else kept_by(dso, "instrument__")


def _of_known_meters() -> Q:
    """Leave out the whereabouts of a spare that has gone to another DSO, likewise."""
    return Q() if current_viewer().dso_id is None else Q(Exists(Meter.objects.filter(pk=OuterRef("meter"))))


# The row source of each kind of record. Voided records are no part of the register.
REGISTER = {
    "parties": PARTY_ROWS,
    "fields": FIELD_ROWS,
    "stations": stations.STATION_ROWS,
    "changes": stations.CHANGE_ROWS,
    "volumes": stations.VOLUME_ROWS,
    "measured": MEASURED_ROWS.plus(id="id"),
    "gas_qualities": GAS_QUALITY_ROWS,
    "lines": stations.LINE_ROWS,
    "meters": stations.METER_ROWS,
    "placements": stations.PLACEMENT_ROWS,
    "meter_types": METER_TYPE_ROWS,
    "techniques": TECHNIQUE_ROWS,
    "controls": CONTROL_DETAIL_ROWS.but(where=lambda: COUNTS),
    "series_checks": MEASURED_CHECK_ROWS.but(where=lambda: COUNTS),
    "costs": COST_ROWS.but(finish=None),
    "benches": BENCH_ROWS,
    "whereabouts": WHEREABOUTS_ROWS.but(where=_of_known_meters),
    "instrument_settings": instruments.SETTING_ROWS,
    "instruments": instruments.INSTRUMENT_ROWS,
    "instrument_placements": instruments.PLACEMENT_ROWS.but(where=_of_own_instruments),
    "instrument_tests": instruments.TEST_ROWS.but(where=lambda: COUNTS & _of_own_instruments(), finish=None),
    "custom_values": VALUE_ROWS,
}


class StoredRecords:
    """The database's implementation of `Store`. Use one for each file, within one `snapshot`.

    It raises `TooHeavy` instead of reading more than `most` records.
    """

    def __init__(self, most: int | None = None) -> None:
        self._most, self._read = most, 0
        self._part: Part | None = None

    def fetch(self, kinds: Collection[str], reach: Reach | None = None) -> dict[str, list[Record]]:
        self._part = part_for(reach) if reach else None
        if reach and self._part is None:
            self.require_room_for(kinds)
        return {kind: self._records(kind) for kind in kinds}

    def _records(self, kind: str) -> list[Record]:
        source = REGISTER[kind] if kind == "measured" else REGISTER[kind].plus(version="version")
        rows: list[Row] = []
        for condition in self.conditions(kind):
            rows += source.but(order=()).rows(condition, limit=None if self._most is None else self._most + 1)
            if self._most is not None and self._read + len(rows) > self._most:
                raise TooHeavy
        self._read += len(rows)
        return [Record(row, row["id"]) for row in sorted(rows, key=itemgetter("id"))]

    def conditions(self, kind: str) -> list[Q]:
        """Return the conditions that together select what is fetched of this kind."""
        if self._part is None:
            return [Q()]
        lookups = self._part.lookups(kind).items()
        return [Q(**{f"{field}__in": chunk}) for field, ids in lookups for chunk in chunks(ids)]

    def require_room_for(self, kinds: Collection[str]) -> None:
        """Raise `TooHeavy` if all records of these kinds are too many."""
        if self._most is not None and sum(map(self.count, kinds)) > self._most:
            raise TooHeavy

    def count(self, kind: str) -> int:
        return REGISTER[kind].queryset().count()

    def existing(self, kind: str, ids: Iterable[int]) -> set[int]:
        return set(filter_in(REGISTER[kind].queryset().values_list("pk", flat=True), "pk", ids))

    def stations_of(self, dso: str) -> list[str]:
        return list(REGISTER["stations"].queryset().filter(current_dso__code=dso).values_list("code", flat=True))

    def has_stations(self) -> bool:
        return REGISTER["stations"].queryset().exists()


def stored_register() -> Register:
    """Return all that the viewer sees, as of one moment. Each record's values hold its `version` too."""
    with snapshot():
        register = register_to_merge_into(StoredRecords())
        register.fetch(HISTORY)
        return register


def register_to_merge_into(store: StoredRecords, past: Past | None = None) -> Register:
    """Return a register that has only its small tables, until the rest is fetched."""
    records = {kind: list[Record]() for kind in KINDS} | store.fetch(SMALL)
    viewer = current_viewer()
    dso = next((each.values["code"] for each in records["parties"] if each.id == viewer.dso_id), "")
    return Register(records, store, past, dso, may_add_dso=viewer.is_admin)


def register_for_mapping() -> Register:
    """Return a register with only the small tables. A mapping names nothing but parties and custom fields."""
    return register_to_merge_into(StoredRecords())
