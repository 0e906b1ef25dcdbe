"""All that is due at one station: its obligations, its owners' inspections and the tests of its instruments."""

from django.db.models import Exists, OuterRef

from common.dates import today
from compliance.instruments.chain import Chains
from compliance.labels import INSTRUMENT_TEST
from compliance.models import InstrumentPlacement
from compliance.queries import OBLIGATION_ROWS
from compliance.rules import Status
from core.ui.rows import Row
from operations.queries.inspections import inspections_at, status_on

# What `chains_at` needs in a station's row.
ABOUT_INSTRUMENTS = {
    "has_instruments": Exists(InstrumentPlacement._base_manager.filter(station=OuterRef("pk"), removed_on=None))
}

_OBLIGATIONS = OBLIGATION_ROWS.only("due", "status", "kind", "serial", "meter_id", "reason").but(order=("due", "id"))


def chains_at(station: Row) -> Chains | None:
    return Chains([station["id"]]) if station["has_instruments"] else None


def obligations_at(station: Row) -> list[Row]:
    return _OBLIGATIONS.rows(station=station["id"])


def due_at(station: Row, chains: Chains | None) -> list[Row]:
    """Return the work by due date. A test is listed once it is due soon: until then the chain shows its state."""
    inspections = [] if station["status"] == Status.CLOSED else inspections_at(station["id"], today())
    tests = [
        row
        | {"kind": INSTRUMENT_TEST, "meter_id": None, "serial": row["instrument"]}
        | {"status": status_on(today(), row["due"])}
        for row in (chains.parts if chains else ())
        if row["placement_id"] and row["due"] and row["status"] != Status.OK
    ]
    here = {"station": station["station"], "station_id": station["id"]}
    return sorted((row | here for row in obligations_at(station) + inspections + tests), key=lambda row: row["due"])
