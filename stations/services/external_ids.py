"""Keeping external ids unique: among stations, and among meters."""

from functools import partial

from common.faults import Refused
from common.messages import say
from core.scope import unscoped
from core.writing import Batch
from stations.models import Meter, Station
from stations.services.lookups import in_any_case


def require_free_external_id(
    batch: Batch, model: type[Station | Meter], text: str, *own: Station | Meter | None
) -> None:
    """Refuse an external id that a row other than `own` has, without saying which: it may be another party's.

    For a file, only rows that the viewer does not see count: it was checked against the others, and may change them.
    """
    if not text:
        return
    if not batch.file:
        batch.check(partial(_require_free, model, text, [row.pk for row in own if row and row.pk]))
    elif (dso := batch.viewer.dso_id) is not None:
        only = "" if batch.is_large else text
        hidden = batch.cached(f"external_ids:{model.__name__}:{only}", partial(_hidden_from, dso, model, only))
        if text.casefold() in hidden:
            raise _in_use(text)


def _require_free(model: type[Station | Meter], text: str, own: list[int]) -> None:
    with unscoped():
        if model.objects.exclude(external_id="").filter(in_any_case("external_id", text)).exclude(pk__in=own).exists():
            raise _in_use(text)


def _hidden_from(dso: int, model: type[Station | Meter], only: str) -> set[str]:
    with unscoped():
        hidden = model.objects.exclude(external_id="").exclude(model.visible_to(dso))
        hidden = hidden.filter(in_any_case("external_id", only)) if only else hidden
        return {text.casefold() for text in hidden.values_list("external_id", flat=True)}


def _in_use(text: str) -> Refused:
    return Refused.because(say("The external id {value} is in use.", value=text), "external_id")
