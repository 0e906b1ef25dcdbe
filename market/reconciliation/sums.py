"""Stores each shipper's sums per DSO, so that a month's page reads no messages. An RSINFO is made from the messages."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from django.db import transaction

from core.database import advisory_lock, filter_in, snapshot
from core.edits import Edit
from core.scope import Viewer, unscoped
from formats.tables.months import iso_month
from market.processes import Process
from market.reconciliation import packing
from market.reconciliation.models import AcceptedRnInfo, ShipperDelta
from market.reconciliation.rules.calendar import window
from market.reconciliation.rules.rsinfo import deltas


def of_month(month: date) -> dict[str, dict[date, int]]:
    """Return what `rules.rsinfo.deltas` gives for the messages that the viewer may see."""
    parts = defaultdict(list)
    for shipper, own in ShipperDelta.objects.filter(month=month).values_list("shipper", "deltas"):
        parts[shipper].append(own)
    return {
        shipper: dict(zip(window(month), map(sum, zip(*parts[shipper], strict=True)), strict=True))
        for shipper in sorted(parts)
    }


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """Only a new message matters: none is ever changed, and a network point with messages keeps its DSO."""
    if accepted := [edit.instance.pk for edit in edits if isinstance(edit.instance, AcceptedRnInfo)]:
        _rewrite(set(filter_in(AcceptedRnInfo.objects.values_list("month", "point__dso").distinct(), "pk", accepted)))


def rewrite_all() -> None:
    with transaction.atomic(), unscoped():
        advisory_lock(Process.RECONCILIATION)
        _rewrite(_everything())


def differences() -> Iterator[str]:
    with snapshot(), unscoped():
        wrong = {
            month
            for month, dso in _everything()
            if dict(ShipperDelta.objects.filter(month=month, dso=dso).values_list("shipper", "deltas"))
            != _fresh(month, dso)
        }
    for month in sorted(wrong):
        yield f"The stored sums of reconciliation month {iso_month(month)} differ from its RNINFO."


def _everything() -> set[tuple[date, int]]:
    """Return each month and DSO that has messages or sums."""
    with_messages = AcceptedRnInfo.objects.values_list("month", "point__dso").distinct()
    return {*with_messages, *ShipperDelta.objects.values_list("month", "dso")}


def _fresh(month: date, dso: int) -> dict[str, list[int]]:
    summed = deltas(packing.stored(month=month, point__dso=dso), month)
    return {shipper: list(own.values()) for shipper, own in summed.items()}


def _rewrite(months_and_dsos: Iterable[tuple[date, int]]) -> None:
    for month, dso in months_and_dsos:
        ShipperDelta.objects.filter(month=month, dso=dso).delete()
        ShipperDelta.objects.bulk_create(
            ShipperDelta(month=month, dso_id=dso, shipper=shipper, deltas=own)
            for shipper, own in _fresh(month, dso).items()
        )
