"""Finding or adding the aggregated station (GOS) that a write names.

The DSOs on a GOS share its hourly metering and its infeed, so a DSO cannot join another's without the TSO.
"""

from typing import Any

from common.faults import Forbidden, Stale
from common.messages import say
from core.database import chunks
from core.scope import current_viewer, unscoped
from core.writing import Batch
from stations.models import Gos, Membership


def names_a_gos(values: dict[str, Any]) -> bool:
    return "gos" in values or bool(values.get("gos_ean"))


def name_meant(stored: Gos | None, values: dict[str, Any]) -> str:
    """Return the name of the GOS that `values` mean, or an empty string for none.

    An EAN without a name serves as the name, unless it is the EAN of the stored GOS whose name was just emptied.
    """
    ean: str = values.get("gos_ean") or ""
    return values.get("gos", stored.name if stored else "") or ("" if stored and ean == stored.ean else ean)


def gos_named(batch: Batch, stored: Gos | None, values: dict[str, Any], *, is_proposed: bool) -> Gos | None:
    """Return the GOS that `values` name in place of `stored`.

    It gets the EAN in `values`, unless another DSO is on it. A new GOS is staged, unless it is only proposed.
    """
    ean = values.get("gos_ean") or ""
    if not (name := name_meant(stored, values)):
        return None
    with unscoped():  # a GOS is shared, so a DSO can be the second to name it
        gos = batch.find(Gos, name.casefold(), lambda: Gos.objects.filter(name__iexact=name).first())
    if gos is None:
        return Gos(name=name, ean=ean) if is_proposed else batch.save(Gos, None, {"name": name, "ean": ean})
    # A form still shows the EAN of the GOS that the station leaves.
    if gos != stored and (is_proposed or is_shared(batch, gos) or (stored and ean == stored.ean)):
        return gos
    if ean and gos.ean not in ("", ean) and not batch.viewer.is_tso:
        raise Forbidden.because(say("This GOS has another EAN. Ask the TSO to change it."), "gos_ean")
    return batch.save(Gos, gos, {"ean": ean} if ean else {})


def ean_to_propose(gos: Gos | None) -> dict[str, str]:
    """Return the EAN to keep in a proposal for a new GOS, which is only added when the TSO confirms."""
    return {"gos_ean": gos.ean} if gos and gos.pk is None and gos.ean else {}


def is_shared(batch: Batch, gos: Gos) -> bool:
    """Return whether the writer is a DSO and another DSO's station has fed this GOS or will feed it."""
    if (dso_id := batch.viewer.dso_id) is None:
        return False
    if batch.is_new(gos):
        return False
    if batch.cached(f"gos_fed_by_others:{gos.pk}", lambda: _is_fed_by_others(dso_id, {gos.pk})):
        return True
    batch.check_all(_still_open, gos.pk)
    return False


def _is_fed_by_others(dso_id: int | None, goses: set[int]) -> bool:
    with unscoped():
        others = Membership.objects.exclude(dso=dso_id, station__current_dso=dso_id)
        return any(others.filter(gos__in=ids).exists() for ids in chunks(goses))


def _still_open(goses: set[int]) -> None:
    if _is_fed_by_others(current_viewer().dso_id, goses):
        raise Stale
