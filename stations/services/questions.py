"""Asking the writer to confirm values that are possible but unlikely. The services ask only about changed values."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from common.dates import add_months, today
from common.messages import Message, say
from core.rough_dates import rough_values
from core.writing import Batch
from stations.models import Meter, Placement, Station

YEARS_AHEAD = 2


def ask_if_far_ahead(batch: Batch, day: date | None, column: str) -> None:
    if day and day > add_months(today(), 12 * YEARS_AHEAD):
        _ask(batch, say("{date} is more than {years} years ahead.", date=day, years=YEARS_AHEAD), column)


def ask_if_built_later(batch: Batch, serial: str, year: int | None, placed: date | None, column: str) -> None:
    if year and placed and year > placed.year:
        message = say(
            "Meter {serial} would be built in {year}, after its placement on {date}.",
            serial=serial,
            year=year,
            date=placed,
        )
        _ask(batch, message, column)


def ask_if_closed(batch: Batch, code: str, closed: date | None, placed: date | None, column: str) -> None:
    if closed and placed and placed > closed:
        message = say(
            "Station {code} would get a meter on {placed}, after it closed on {closed}.",
            code=code,
            placed=placed,
            closed=closed,
        )
        _ask(batch, message, column)


def ask_if_index_fell(batch: Batch, earlier: Decimal | None, later: Decimal | None, column: str) -> None:
    if earlier is not None and later is not None and later < earlier:
        message = say(
            "The index would go back from {earlier} to {later}. Did it roll over?", earlier=earlier, later=later
        )
        _ask(batch, message, column)


def first_placed(batch: Batch, meter: Meter, apart_from: Placement | None) -> date | None:
    """Return the day of the meter's first placement that the viewer sees.

    A file can give every meter a year of construction, so for a large one all meters are read in one query.
    """
    if not batch.is_large:
        others = meter.placements.exclude(pk=apart_from.pk if apart_from else 0)
        return min(_days_placed(others), default=None)
    return batch.cached("first_placements", _first_days).get(meter.pk)


def last_placed(station: Station) -> date | None:
    return max(_days_placed(station.placements.all()), default=None)


def _days_placed(placements: QuerySet[Placement]) -> Iterator[date]:
    return (row["installed_on"] for row in rough_values(placements.exclude(installed_on=None), "installed_on"))


def _first_days() -> dict[int, date]:
    last_first = Placement.objects.exclude(installed_on=None).order_by("-installed_on")
    return {row["meter"]: row["installed_on"] for row in rough_values(last_first, "meter", "installed_on")}


def _ask(batch: Batch, message: Message, column: str) -> None:
    """Ask a question once, as one field of a form can fill many rows. For a file, ask it for every row."""
    if batch.file or all(each.message != message for each in batch.questions):
        batch.question(message, column)
