"""Aggregated stations. One opens its hourly metering to every DSO on it, so a DSO cannot join another's by itself."""

from typing import Any
from weakref import WeakKeyDictionary

from common.faults import Forbidden, Stale
from common.messages import say
from parties.scope import current_viewer, unscoped
from parties.writing import Batch
from stations.models import Gos, Station
from stations.services.rechecks import recheck

_of_others: WeakKeyDictionary[Batch, set[int]] = WeakKeyDictionary()


def gos_named(batch: Batch, station: Station | None, values: dict[str, Any]) -> Gos | None:
    """Staged if it is new. It gets the EAN in `values`, unless it is only other DSOs'."""
    ean = values.get("gos_ean", "")
    name = values.get("gos", station.gos.name if station and station.gos else "") or ean
    if not name:
        return None
    with unscoped():  # a GOS is shared, so a DSO can be the second to name it
        gos = batch.find(Gos, name.casefold(), lambda: Gos.objects.filter(name__iexact=name).first())
    if gos is None:
        return batch.save(Gos, None, {"name": name, "ean": ean})
    if is_only_others(batch, gos):
        return gos
    if ean and gos.ean not in ("", ean) and not batch.viewer.is_tso:
        raise Forbidden.because(say("This GOS has another EAN. Ask the TSO to change it."), "gos_ean")
    return batch.save(Gos, gos, {"ean": ean} if ean else {})


def is_only_others(batch: Batch, gos: Gos) -> bool:
    """Whether other DSOs have stations on it, and the writing DSO has none."""
    if (dso_id := batch.viewer.dso_id) is None:
        return False
    if batch not in _of_others:
        _of_others[batch] = _only_others(dso_id)
    if gos.pk in _of_others[batch]:
        return True
    if not batch.is_new(gos):
        recheck(batch, _still_open, gos.pk)
    return False


def _only_others(dso_id: int | None) -> set[int]:
    with unscoped():
        pairs = set(Station.objects.exclude(gos=None).values_list("gos", "current_dso").distinct())
    return {pk for pk, _dso_id in pairs if (pk, dso_id) not in pairs}


def _still_open(goses: set[int]) -> None:
    if goses & _only_others(current_viewer().dso_id):
        raise Stale
