"""The index readings that a party takes on site (annex 4, §3)."""

from common.dates import require_past
from common.types import Values
from core.parties.sides import require_side, side_of
from core.writing import Batch
from operations.columns import INDEX_READING
from operations.models import IndexReading
from operations.queries.readings import placement_at, placements_by_line
from stations.services.lookups import line_named, picked, station_for
from stations.services.questions import ask_if_index_fell


def save_reading(batch: Batch, reading: IndexReading | None, values: Values, column: str = "index") -> IndexReading:
    """Save one line's reading. A question about its index is asked at `column`."""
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
        _ask_if_out_of_order(batch, reading, column)
    return reading


def _ask_if_out_of_order(batch: Batch, reading: IndexReading, column: str) -> None:
    placements = placements_by_line({reading.line.pk})[reading.line.pk]
    if (own := placement_at(placements, reading.read_at)) is None:
        return
    others = IndexReading.objects.filter(line=reading.line).exclude(pk=reading.pk or 0).order_by("read_at")
    around = others.filter(read_at__lt=reading.read_at).last(), others.filter(read_at__gt=reading.read_at).first()
    before, after = (each.index if each and placement_at(placements, each.read_at) is own else None for each in around)
    ask_if_index_fell(batch, own["opening_index"] if before is None else before, reading.index, column)
    ask_if_index_fell(batch, reading.index, after, column)


def delete_reading(batch: Batch, reading: IndexReading) -> None:
    batch.require_writer()
    require_side(batch.viewer, reading.author)
    batch.delete(reading)
