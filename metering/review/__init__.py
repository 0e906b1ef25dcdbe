"""Derives what the hourly values show: measured years, series runs and flags."""

from collections.abc import Callable, Iterable
from datetime import date

from metering.models import Unreviewed
from parties.edits import Edit
from parties.scope import Viewer

_listeners: list[Callable[[set[int]], None]] = []


def on_new_years(listener: Callable[[set[int]], None]) -> None:
    """Call `listener`, unscoped and in the same transaction, with the stations whose measured years have changed."""
    _listeners.append(listener)


def mark(stations: Iterable[int], first: date, last: date) -> None:
    """Call it in the transaction that changes what these stations' values are, for these gas days."""
    Unreviewed._base_manager.bulk_create(Unreviewed(station_id=each, first=first, last=last) for each in stations)


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """Marks what a change to the register, or to a point's link, can alter."""


def catch_up() -> None:
    """Review all that is marked."""
