"""The index readings that a party takes on site (annex 4, §3)."""

from datetime import timedelta

from common.dates import midnight, require_past
from common.rough_dates import earliest, latest
from common.types import Values
from core.parties.sides import require_side, side_of
from core.writing import Batch
from operations.columns import INDEX_READING
from operations.models import IndexReading
from operations.queries.readings import placement_at, placements_by_line
from stations.models import Placement
from stations.services.lookups import line_named, picked, station_for
from stations.services.questions import ask_if_index_fell


def save_reading(batch: Batch, reading: IndexReading | None, values: Values, suffix: str = "") -> IndexReading:
    """Save one line's reading. `suffix` ends the names of the fields at which its questions are asked."""
    station, fields = station_for(batch, reading, values), picked(values, *(each.name for each in INDEX_READING))
    if "line" in values:
        fields["line"] = line_named(batch, station, values["line"])
    require_past(values.get("read_at"), "read_at")
    differing = batch.differing(reading, fields)
    if reading is None:
        fields |= {"station": station, "author": side_of(batch.viewer)}
    elif differing:
        require_side(batch.viewer, reading.author)
    reading = batch.save(IndexReading, reading, fields)
    if differing & {"line", "read_at", "index"}:
        _ask_if_out_of_order(batch, reading, f"index{suffix}")
    if differing & {"line", "read_at", "converted"}:
        _ask_if_converted_fell(batch, reading, f"converted{suffix}")
    return reading


def _ask_if_out_of_order(batch: Batch, reading: IndexReading, column: str) -> None:
    placements = placements_by_line({reading.line.pk})[reading.line.pk]
    if (own := placement_at(placements, reading.read_at)) is None:
        return
    around = _around(reading)
    before, after = (each.index if each and placement_at(placements, each.read_at) is own else None for each in around)
    ask_if_index_fell(batch, own["opening_index"] if before is None else before, reading.index, column)
    ask_if_index_fell(batch, reading.index, own["closing_index"] if after is None else after, column)


def _ask_if_converted_fell(batch: Batch, reading: IndexReading, column: str) -> None:
    """The counter is the converter's, so it runs on through a swap of the meter."""
    before, after = (each.converted if each else None for each in _around(reading, converted__isnull=False))
    ask_if_index_fell(batch, before, reading.converted, column)
    ask_if_index_fell(batch, reading.converted, after, column)


def _around(reading: IndexReading, **lookup: bool) -> tuple[IndexReading | None, IndexReading | None]:
    others = IndexReading.objects.filter(line=reading.line, **lookup).exclude(pk=reading.pk or 0).order_by("read_at")
    return others.filter(read_at__lt=reading.read_at).last(), others.filter(read_at__gt=reading.read_at).first()


def ask_about_handovers(batch: Batch) -> None:
    """Ask about a staged opening index above its meter's first reading, and a closing index below the last one."""
    for edit in batch.edits:
        stay = edit.instance
        if not isinstance(stay, Placement) or edit.new.keys().isdisjoint(("opening_index", "closing_index")):
            continue
        # A reading on the day of a swap can be of either meter.
        own = IndexReading.objects.filter(line=stay.line_id).order_by("read_at").values_list("index", flat=True)
        if stay.installed_on:
            own = own.filter(read_at__gte=midnight(latest(stay.installed_on) + timedelta(1)))
        if stay.removed_on:
            own = own.filter(read_at__lt=midnight(earliest(stay.removed_on)))
        ask_if_index_fell(batch, edit.new.get("opening_index"), own.first(), "opening_index")
        ask_if_index_fell(batch, own.last(), edit.new.get("closing_index"), "closing_index")


def delete_reading(batch: Batch, reading: IndexReading) -> None:
    batch.require_writer()
    require_side(batch.viewer, reading.author)
    batch.delete(reading)
