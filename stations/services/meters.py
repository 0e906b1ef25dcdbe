"""Writes to lines, meters and placements."""

from datetime import date
from typing import Any

from common.faults import Refused, Stale
from common.messages import say
from common.rough_dates import sharpens
from core.database import chunks
from core.parties.models import Party
from core.parties.services import find_dso
from core.parties.sides import require_side, side_of
from core.scope import unscoped
from core.writing import Batch
from stations.columns import AT_PLACING, AT_REMOVAL, HANDOVER, METER_DETAILS, is_stand_in, stand_in_serial
from stations.columns.custom_fields import custom_among
from stations.models import Line, Meter, Placement
from stations.services.custom_values import differing_values, save_custom_values
from stations.services.external_ids import require_free_external_id
from stations.services.lookups import (
    in_any_case,
    known_line,
    known_meter,
    line_named,
    meter_named,
    picked,
    require_keeper,
    station_for,
    values_after,
)
from stations.services.questions import (
    ask_if_built_later,
    ask_if_closed,
    ask_if_far_ahead,
    ask_if_index_fell,
    first_placed,
)
from stations.validation import check_placement_dates, two_makes

_DETAILS = [column.name for column in METER_DETAILS]
_HANDOVER = [column.name for column in HANDOVER]


def save_line(batch: Batch, line: Line | None, values: dict[str, Any]) -> Line:
    fields = {field: values[name] for name, field in (("line", "name"), ("line_ean", "ean")) if name in values}
    return batch.save(Line, line, {"station": station_for(batch, line, values)} | fields)


def save_meter(batch: Batch, meter: Meter | None, values: dict[str, Any], beside: Placement | None = None) -> Meter:
    """Add or change a meter. Another `serial` renames it.

    `dso` says whose stock a spare is in; a DSO always adds to its own. `beside` is a placement that the caller saves
    next and compares with the year of construction itself.
    """
    batch.require_writer()
    fields = picked(values, "serial", *_DETAILS)
    if not batch.viewer.is_tso:
        if values.get("dso"):
            find_dso(batch, values["dso"])
        if meter is None:
            fields["keeper"] = Party.objects.get(pk=batch.viewer.dso_id or 0)
    elif "dso" in values:
        fields["keeper"] = find_dso(batch, values["dso"]) if values["dso"] else None

    differing = batch.differing(meter, fields)
    if meter and differing:
        require_keeper(batch, meter)
    if meter and not batch.is_new(meter):
        if "keeper" in differing:
            _require_unplaced({meter.pk})
            batch.check_all(_require_unplaced, meter.pk)
            fields["stock"] = fields["keeper"]
        if "year_built" in differing:
            placed = first_placed(batch, meter, apart_from=beside)
            ask_if_built_later(batch, fields.get("serial", meter.serial), fields["year_built"], placed, "year_built")
    if "serial" in differing and not batch.viewer.is_tso:
        _check_serial_is_free(batch, fields["serial"], meter)
    if "external_id" in differing:
        require_free_external_id(batch, Meter, fields["external_id"], meter)
    meter = batch.save(Meter, meter, fields)
    save_custom_values(batch, meter, values)
    return meter


def _require_unplaced(meters: set[int]) -> None:
    if any(Placement.objects.filter(meter__in=ids).exists() for ids in chunks(meters)):
        raise Refused.because(say("A meter that has been placed belongs with its latest station."), "dso")


def _check_serial_is_free(batch: Batch, serial: str, meter: Meter | None) -> None:
    """Refuse a serial that another meter has.

    For a file, only other parties' meters count: it was checked against the DSO's own, and may rename one of them.
    """
    with unscoped():
        others = Meter.objects.filter(in_any_case("serial", serial)).exclude(pk=meter.pk if meter else 0)
        if (others.exclude(keeper=batch.viewer.dso_id) if batch.file else others).exists():
            message = say(
                "Serial number {serial} is in use. If it is another meter, give it a prefix, such as its make. If it "
                "is the same meter, ask the TSO to place it.",
                serial=serial,
            )
            raise Refused.because(message, "serial")


def save_placement(batch: Batch, placement: Placement | None, values: dict[str, Any]) -> Placement:
    """Add or change a placement. Its line and its meter must exist or be staged."""
    station = station_for(batch, placement, values)
    fields: dict[str, Any] = {"station": station}
    if "line" in values:
        fields["line"] = line_named(batch, station, values["line"])
    if "serial" in values:
        fields["meter"] = meter_named(batch, values["serial"])
    fields |= picked(values, "installed_on", "removed_on", "placement_remark", *_HANDOVER)
    fields |= _without_removal(placement, fields)
    differing = batch.differing(placement, fields)
    # Either side may sharpen a date, which stays its author's.
    sharpened = {name for name in differing if sharpens(fields[name], getattr(placement, name, None))}
    if placement is None:
        fields["author"] = side_of(batch.viewer)
    else:
        _require_own(batch, placement, differing - sharpened)
        if "installed_on" in differing and placement.installed_on is None:  # Whoever dates it becomes its author.
            fields["author"] = side_of(batch.viewer)
    if "removed_on" in differing - sharpened and fields["removed_on"]:
        fields["removal_author"] = side_of(batch.viewer)
    if "meter" in differing:
        require_keeper(batch, fields["meter"])
    check_placement_dates(*values_after(placement, fields, "installed_on", "removed_on"))
    placement = batch.save(Placement, placement, fields)
    _ask_about_dates(batch, placement, differing)
    return placement


def _without_removal(placement: Placement | None, fields: dict[str, Any]) -> dict[str, Any]:
    """Return what clears the details of a removal that is taken back. Refuse new ones for a meter that stands."""
    if values_after(placement, fields, "removed_on")[0]:
        return {}
    for name in (column.name for column in AT_REMOVAL):
        if fields.get(name) not in (None, "", getattr(placement, name, None)):
            raise Refused.because(say("This is only for a meter that was taken out. Give the removal date too."), name)
    return {column.name: column.kind.empty for column in AT_REMOVAL} if placement else {}


def _require_own(batch: Batch, placement: Placement, differing: set[str]) -> None:
    """Refuse to change what the other side recorded. Either side may fill in a gap, or end a placement."""
    if "meter" in differing:
        batch.rely_on(placement.meter)  # its serial may be filled in meanwhile
    recorded = (
        ("line", "line", True, placement.author),
        ("meter", "serial", "meter" in differing and not is_stand_in(placement.meter.serial), placement.author),
        ("installed_on", "installed_on", placement.installed_on, placement.author),
        ("removed_on", "removed_on", placement.removed_on, placement.removal_author),
        ("placement_remark", "placement_remark", placement.placement_remark, placement.author),
        *(
            (each.name, each.name, getattr(placement, each.name) != each.kind.empty, side)
            for columns, side in ((AT_PLACING, placement.author), (AT_REMOVAL, placement.removal_author))
            for each in columns
        ),
    )
    for field, column, is_known, side in recorded:
        if field in differing and is_known:
            require_side(batch.viewer, side, column)


def _ask_about_dates(batch: Batch, placement: Placement, differing: set[str]) -> None:
    meter, station, placed = placement.meter, placement.station, placement.installed_on
    for name in ("installed_on", "removed_on"):
        if name in differing:
            ask_if_far_ahead(batch, getattr(placement, name), name)
    if differing & {"installed_on", "meter"}:
        ask_if_built_later(batch, meter.serial, meter.year_built, placed, "installed_on")
    if differing & {"opening_index", "closing_index"}:
        ask_if_index_fell(batch, placement.opening_index, placement.closing_index, "closing_index")
    if "installed_on" in differing:
        ask_if_closed(batch, station.code, station.closed_on, placed, "installed_on")


def save_meter_row(batch: Batch, placement: Placement | None, values: dict[str, Any]) -> Placement:
    """Save a row of the `meters` table: the placement, and its line and its meter, which are added if they are new.

    Another `serial` means that another meter stood here. `save_meter` is what renames one.
    """
    station = station_for(batch, placement, values)
    name = values["line"] if placement is None else values.get("line", placement.line.name)
    line = known_line(batch, station, name)
    about_line = picked(values, "line_ean") if placement or values.get("line_ean") else {}
    save_line(batch, line, {"station": station.code, "line": line.name if line else name} | about_line)

    serial = values.get("serial") or (placement and placement.meter.serial)
    serial = serial or stand_in_serial(station.code, name, values.get("installed_on"))
    meter, details = known_meter(batch, serial), picked(values, *_DETAILS, *custom_among(values))
    if placement and meter == placement.meter:
        if batch.differing(meter, picked(details, "year_built")):
            (placed,) = values_after(placement, values, "installed_on")
            ask_if_built_later(batch, serial, details["year_built"], placed, "year_built")
        meter = save_meter(batch, meter, details | {"serial": serial}, beside=placement)
    else:
        if placement:
            # Details that the form sent back unchanged describe the wrong meter, so they are dropped.
            details = differing_details(batch, placement.meter, details)
        if meter is None:
            meter = save_meter(batch, None, details | {"serial": serial})
        else:
            batch.rely_on(meter)
            _check_same_make(meter, details.get("make", ""))
            save_meter(batch, meter, {name: value for name, value in details.items() if value not in (None, "")})
    return save_placement(batch, placement, values | {"line": name, "serial": meter.serial})


def differing_details(batch: Batch, meter: Meter, values: dict[str, Any]) -> dict[str, Any]:
    """Return the details and the values of custom fields in which `values` differ from the meter."""
    return picked(values, *batch.differing(meter, picked(values, *_DETAILS))) | differing_values(batch, meter, values)


def _check_same_make(meter: Meter, make: str) -> None:
    if make and meter.make and make.casefold() != meter.make.casefold():
        raise Refused.because(two_makes(meter.serial, make, meter.make), "make")


def remove_meter(batch: Batch, placement: Placement, day: date, values: dict[str, Any]) -> None:
    """Take a meter out. `values` may have its closing index, its seal and the reason."""
    if placement.removed_on is not None:
        message = say(
            "Meter {serial} was already removed on {date}.", serial=placement.meter.serial, date=placement.removed_on
        )
        raise Stale.because(message)
    save_placement(batch, placement, {"removed_on": day} | picked(values, *(column.name for column in AT_REMOVAL)))


def swap_meter(batch: Batch, placement: Placement, day: date, values: dict[str, Any]) -> Placement:
    """Take the standing meter out and put the one that `values` describes in, on one day."""
    remove_meter(batch, placement, day, values)
    if values["serial"].casefold() == placement.meter.key:
        raise Refused.because(say("This is the same meter as the one that is taken out."), "serial")
    where = {"station": placement.station.code, "line": placement.line.name, "installed_on": day}
    incoming = picked(values, "serial", *_DETAILS, *(column.name for column in AT_PLACING))
    return save_meter_row(batch, None, incoming | where)


def delete_placement(batch: Batch, placement: Placement) -> None:
    """Delete a placement that was entered by mistake. The meter stays, as a spare if it stood nowhere else."""
    station_for(batch, placement, {})
    require_side(batch.viewer, placement.author)
    if (earlier := placement.swapped_out()) and placement.installed_on:
        message = say(
            "This meter took the place of meter {serial}, so line {line} would have no meter from {date}. To put that "
            "one back, undo the swap instead.",
            serial=earlier.meter.serial,
            line=placement.line.name,
            date=placement.installed_on,
        )
        batch.question(message)
    batch.delete(placement)
