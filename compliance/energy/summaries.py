"""Stores each correction's status and figures, in the transaction that can change them. It runs unscoped."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from common.gas_time import GAS
from compliance.energy import emails
from compliance.energy.models import Answer, Correction, Status, Summary, Version
from compliance.energy.standing import Standing
from compliance.models import Control
from core.database import filter_in
from core.edits import Edit
from core.scope import Viewer
from stations.models import Change, Meter, Station

_OF_A_STATION = {"dso", "gos", "leaves_gos", "since"}


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    by: dict[str, set[int]] = {"pk": set(), "control": set(), "control__meter": set(), "station": set()}
    for edit in edits:
        match edit.instance:
            case Correction(pk=pk) | Answer(correction_id=pk) | Version(correction_id=pk):
                by["pk"].add(pk)
            case Control(pk=pk) if edit.old:
                by["control"].add(pk)
            case Meter(pk=pk) if "size" in edit.old:
                by["control__meter"].add(pk)
            case Station(pk=pk) | Change(station_id=pk) if _OF_A_STATION & {*edit.old, *edit.new}:
                by["station"].add(pk)
    if by["pk"]:
        Summary.objects.filter(pk__in=by["pk"]).exclude(pk__in=Correction.objects.values("pk")).delete()
    rewrite({each for path, ids in by.items() for each in filter_in(Correction.objects.all(), path, ids)})


def after_review(marked: Mapping[int, Sequence[tuple[date, date]]]) -> None:
    """Calculate anew where a station has other hourly values on one of a correction's gas days."""
    rewrite(
        each
        for each in filter_in(Correction.objects.all(), "station", marked)
        if any(
            first <= GAS.day_of(each.end) and GAS.day_of(each.start) <= last for first, last in marked[each.station_id]
        )
    )


def after_renewal(stations: Collection[int]) -> None:
    """Look again at the open answers at these stations, which may have passed to another DSO today."""
    answered = Correction.objects.filter(summary__status__in=(Status.AWAITING_TSO, Status.DISPUTED))
    rewrite(filter_in(answered, "station", stations))


def rewrite(corrections: Iterable[Correction]) -> None:
    for correction in corrections:
        standing, stored = Standing(correction), Summary.objects.filter(correction=correction).first()
        fields = summary_of(standing)
        if stored is None or any(getattr(stored, name) != value for name, value in fields.items()):
            Summary(correction=correction, **fields).save()
        if stored and stored.status != Status.CHANGED and standing.status == Status.CHANGED:
            emails.changed(standing)


def summary_of(standing: Standing) -> dict[str, Any]:
    return {
        "status": standing.status.value,
        "number": standing.number,
        "checksum": standing.now.checksum,
        "correction_kwh": standing.now.total,
        "approved_kwh": standing.approved and standing.approved.correction_kwh,
        "months": standing.now.months,
    }
