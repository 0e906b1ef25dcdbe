"""A station's gas quality over time."""

from datetime import date

from common.messages import say
from common.types import Values
from compliance import gas
from compliance.models import GasQuality
from compliance.queries import GAS_QUALITY_ROWS
from core.writing import Batch
from stations.models import Station
from stations.services.lookups import picked, station_for, values_after

_TSO_ONLY = say("The TSO determines the gas quality, so only the TSO records it.")


def save_gas_quality(batch: Batch, quality: GasQuality | None, values: Values) -> GasQuality:
    batch.require_tso(_TSO_ONLY)
    fields = {"station": station_for(batch, quality, values)} | picked(values, "method", "gas")
    if "from" in values:
        fields["since"] = values["from"]
    gas.check(gas.Gas(*values_after(quality, fields, "method", "gas")))
    return batch.save(GasQuality, quality, fields)


def delete_gas_quality(batch: Batch, quality: GasQuality) -> None:
    batch.require_tso(_TSO_ONLY)
    batch.delete(quality)


def gas_on(station: Station, day: date) -> gas.Gas:
    """Return the station's gas on that day, or else a typical one."""
    latest = GAS_QUALITY_ROWS.rows(station=station.pk or 0, since__lte=day, limit=1)
    return gas.in_force(latest, day, station.gas_type)
