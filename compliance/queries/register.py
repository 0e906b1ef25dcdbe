"""Loads the whole register as the viewer sees it, to export it or to merge a file into it."""

from compliance.models.signable import COUNTS
from compliance.queries import CONTROL_DETAIL_ROWS, COST_ROWS, MEASURED_CHECK_ROWS, METER_TYPE_ROWS, TECHNIQUE_ROWS
from compliance.queries.volumes import MEASURED_ROWS
from compliance.register.records import HISTORY, Past, Record, Register
from core.database import snapshot
from core.parties.queries import PARTY_ROWS
from core.scope import current_viewer
from stations import queries as stations
from stations.custom_fields.queries import FIELD_ROWS, VALUE_ROWS

# The row source of each kind of record. Voided records are no part of the register.
REGISTER = {
    "parties": PARTY_ROWS,
    "fields": FIELD_ROWS,
    "stations": stations.STATION_ROWS,
    "changes": stations.CHANGE_ROWS,
    "volumes": stations.VOLUME_ROWS,
    "measured": MEASURED_ROWS.plus(id="id"),
    "lines": stations.LINE_ROWS,
    "meters": stations.METER_ROWS,
    "placements": stations.PLACEMENT_ROWS,
    "meter_types": METER_TYPE_ROWS,
    "techniques": TECHNIQUE_ROWS,
    "controls": CONTROL_DETAIL_ROWS.but(where=lambda: COUNTS),
    "series_checks": MEASURED_CHECK_ROWS.but(where=lambda: COUNTS),
    "costs": COST_ROWS.but(finish=None),
    "custom_values": VALUE_ROWS,
}


def _stored(kind: str) -> list[Record]:
    source = REGISTER[kind] if kind == "measured" else REGISTER[kind].plus(version="version")
    return [Record(row, row["id"]) for row in source.but(order=("id",)).rows()]


def stored_register() -> Register:
    """Return all that the viewer sees, as of one moment. Each record's values hold its `version` too."""
    with snapshot():
        register = register_to_merge_into(None)
        register.fetch_for(set().union(*HISTORY.values()))
        return register


def register_to_merge_into(past: Past | None) -> Register:
    """Return a register that fetches its history only if the file needs it. Use it within one `snapshot`."""
    records = {kind: [] if kind in HISTORY else _stored(kind) for kind in REGISTER}
    return _of_viewer(Register(records, _stored, past))


def register_for_mapping() -> Register:
    """Return a register with only what a mapping can name: the parties and the custom fields."""
    return _of_viewer(Register({kind: _stored(kind) for kind in ("parties", "fields")}))


def _of_viewer(register: Register) -> Register:
    viewer = current_viewer()
    register.dso = next((each.values["code"] for each in register["parties"] if each.id == viewer.dso_id), "")
    register.may_add_dso = viewer.is_admin
    return register
