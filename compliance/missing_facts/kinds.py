"""The missing facts that a value can supply: the columns of each, and the service that stores them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from common.faults import Refused
from common.messages import say
from common.types import Values
from compliance.columns import CONTROLS
from compliance.models import Control
from compliance.register.tables import LAST_SERIES_CHECK
from compliance.rules import FindingCode, Outcome
from compliance.services import record_control, record_series_check
from core.writing import Batch
from formats.tables.schema import Column
from stations.columns import ANNUAL_VOLUME, INSTALLED_ON, METERS, SERIAL, STATIONS
from stations.models import Placement, Station
from stations.services import save_meter, save_placement, save_station_as_today
from stations.services.lookups import known_meter, picked


@dataclass(frozen=True)
class Kind:
    """`save` takes a row of `model` and the values. A `shared` fact is often the same for many rows."""

    model: type[Station | Placement | Control]
    columns: tuple[Column, ...]
    save: Callable[[Batch, Any, Values], object]
    shared: bool = True


def _save_start(batch: Batch, placement: Placement, values: Values) -> None:
    day = picked(values, "installed_on")
    save_meter(batch, placement.meter, picked(values, "year_built"), beside=placement if day else None)
    save_placement(batch, placement, day)


def _save_serial(batch: Batch, placement: Placement, values: Values) -> None:
    # Merging two meters is too much to assume from a pasted column.
    if known_meter(batch, values["serial"]):
        message = say(
            "Another meter has this serial number. If the two are one meter, merge them with Correct on its station’s "
            "page."
        )
        raise Refused.because(message, "serial")
    save_meter(batch, placement.meter, values)


def _save_series_check(batch: Batch, station: Station, values: Values) -> None:
    record_series_check(
        batch, None, {"station": station.code, "date": values["last_series_check"], "verdict": Outcome.PASS}
    )


KINDS: dict[str, Kind] = {
    FindingCode.UNKNOWN_START: Kind(Placement, (INSTALLED_ON, METERS["year_built"]), _save_start),
    FindingCode.UNKNOWN_SERIES_START: Kind(Station, (LAST_SERIES_CHECK,), _save_series_check),
    FindingCode.UNKNOWN_VOLUME: Kind(Station, (ANNUAL_VOLUME,), save_station_as_today, shared=False),
    FindingCode.UNKNOWN_SERIAL: Kind(Placement, (SERIAL.but(required=False),), _save_serial, shared=False),
    FindingCode.UNKNOWN_TECHNIQUE: Kind(Control, (CONTROLS["technique"],), record_control),
    FindingCode.UNKNOWN_ACCREDITATION: Kind(Control, (CONTROLS["accredited"],), record_control),
    FindingCode.UNKNOWN_PLACEMENT_DATE: Kind(Placement, (INSTALLED_ON,), _save_start),
    FindingCode.UNKNOWN_OWNER: Kind(Station, (STATIONS["metering_owner"],), save_station_as_today),
    FindingCode.UNKNOWN_OPERATOR: Kind(Station, (STATIONS["operator"],), save_station_as_today),
}
