from datetime import date
from typing import Any

from common.faults import Forbidden
from common.messages import say
from compliance.models import Cost
from core.parties.sides import require_side, side_of
from core.writing import Batch
from stations.models import Station
from stations.services.lookups import picked, station_for


def save_cost(batch: Batch, cost: Cost | None, values: dict[str, Any]) -> Cost:
    station = station_for(batch, cost, values)
    fields: dict[str, Any] = {"station": station} | picked(values, "date", "kind", "amount", "paid_by", "reference")
    if cost is None:
        fields |= {"dso": station.current_dso, "author": side_of(batch.viewer)}  # the commit settles the DSO
    elif batch.differing(cost, fields):
        require_side(batch.viewer, cost.author)
    if "date" in fields and not batch.viewer.is_tso and not batch.is_new(station):
        if _dso_on(station, fields["date"]) != batch.viewer.dso_id:
            raise Forbidden.because(say("On that day the station was another DSO’s, and so are its costs."), "date")
    return batch.save(Cost, cost, fields)


def delete_cost(batch: Batch, cost: Cost) -> None:
    station_for(batch, cost, {})
    require_side(batch.viewer, cost.author)
    batch.delete(cost)


def _dso_on(station: Station, day: date) -> int:
    moves = station.changes.filter(dso__isnull=False, since__lte=day).order_by("-since")
    return moves.values_list("dso", flat=True).first() or station.dso_id
