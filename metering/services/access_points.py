from functools import partial
from typing import Any

from common.faults import Refused
from common.messages import Message, say
from core.parties.models import Party
from core.parties.services import find_dso
from core.writing import Batch
from metering.models import AccessPoint, Point
from metering.models.points import Commodity
from stations.models import Gos
from stations.services.lookups import picked


def save_access_point(batch: Batch, access_point: AccessPoint | None, values: dict[str, Any]) -> AccessPoint:
    batch.require_writer()
    dso = dso_for(batch, values.get("dso"), access_point.dso_id if access_point else batch.viewer.dso_id)
    fields = picked(values, "ean", "name") | {"dso": dso}
    if values.get("commodity") or access_point is None:
        fields["commodity"] = values.get("commodity") or Commodity.GAS.value
    if "gos" in values:
        fields["gos"] = _gos(access_point, dso, values["gos"])
    differing = batch.differing(access_point, fields)
    if "gos" in differing and fields["gos"]:
        batch.check(partial(_gos, None, dso, values["gos"]))
    if access_point and "dso" in differing:
        raise Refused.because(say("An access point cannot move to another DSO. Add it there."), "dso")
    if access_point and "commodity" in differing:
        refusal = say("This access point has values, so its commodity cannot change.")
        batch.check(partial(_require_unused, access_point, refusal, "commodity"))
    return batch.save(AccessPoint, access_point, fields)


def delete_access_point(batch: Batch, access_point: AccessPoint) -> None:
    batch.require_writer()
    refusal = say("This access point has values. Whoever loaded them must first undo their link.")
    batch.check(partial(_require_unused, access_point, refusal))
    batch.delete(access_point)


def dso_for(batch: Batch, name: str | None, otherwise: int | None) -> Party:
    if name:
        return find_dso(batch, name)
    if otherwise is None:
        raise Refused.because(say("A value is required here."), "dso")
    return Party.objects.get(pk=otherwise)


def goses_of(dso: Party) -> list[Gos]:
    """Return the GOS that a DSO can see.

    The TSO is held to these too, because the DSO reads its access point and the audit entries about it.
    """
    return list(Gos.objects.filter(Gos.visible_to(dso.pk)).order_by("name"))


def _gos(access_point: AccessPoint | None, dso: Party, name: str) -> Gos | None:
    stored = access_point.gos if access_point else None
    visible_key = stored.key if stored and Gos.objects.filter(pk=stored.pk).exists() else ""
    if name.casefold() == visible_key:  # also where the DSO's last station on it has moved since
        return stored
    if not name:
        return None
    for gos in goses_of(dso):
        if gos.key == name.casefold():
            return gos
    raise Refused.because(say("{dso} has no station on a GOS called “{name}”.", dso=dso.name, name=name), "gos")


def _require_unused(access_point: AccessPoint, refusal: Message, column: str = "") -> None:
    if Point._base_manager.filter(access_point=access_point).exists():
        raise Refused.because(refusal, column)
