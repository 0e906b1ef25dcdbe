"""Places, swaps and takes out instruments. `compliance.instruments.states` refuses placements that overlap."""

from common.dates import today
from common.faults import Refused, Stale
from common.messages import say
from common.rough_dates import earliest
from common.types import Values
from compliance.columns.instruments import CHROMATOGRAPH, IDENTITY, INSTRUMENT_KIND, OF_A_TESTED_ONE, OWNER, STANDARD
from compliance.instruments.services.instruments import (
    instrument_for,
    known_instrument,
    require_keeper,
    save_instrument,
)
from compliance.models import Instrument, InstrumentPlacement, InstrumentState
from core.parties.sides import require_side, side_of
from core.writing import Batch
from formats.tables.kinds import Date
from formats.tables.schema import Column
from stations.models import Change
from stations.services.lookups import line_named, picked, station_for, values_after
from stations.validation import check_placement_dates

# The details that a form takes along for an instrument that is new to the register.
IF_NEW = (*IDENTITY, OWNER, *(column for column in OF_A_TESTED_ONE if column.name != "seal"))
SWAP_DAY = Column("installed_on", say("Day of the swap"), Date(past=True), required=True)


def save_placement(batch: Batch, placement: InstrumentPlacement | None, values: Values) -> InstrumentPlacement:
    station, instrument = station_for(batch, placement, values), instrument_for(batch, placement, values)
    fields: Values = {"station": station, "instrument": instrument}
    fields |= picked(values, "installed_on", "removed_on", "serves_gos", "remark")
    if "line" in values:
        fields["line"] = line_named(batch, station, values["line"]) if values["line"] else None
    differing, side = batch.differing(placement, fields), side_of(batch.viewer)
    if placement is None:
        require_keeper(batch, instrument)
        fields["author"] = side
    else:
        _require_own(batch, placement, differing)
    if "removed_on" in differing and fields["removed_on"]:
        fields["removal_author"] = side
    _check_place(instrument, *values_after(placement, fields, "line", "serves_gos"))
    check_placement_dates(*values_after(placement, fields, "installed_on", "removed_on"))
    return batch.save(InstrumentPlacement, placement, fields)


def _require_own(batch: Batch, placement: InstrumentPlacement, differing: set[str]) -> None:
    """Refuse to change what the other side recorded. Either side may fill in a gap, or end a placement."""
    for name in differing:
        if getattr(placement, name) not in (None, ""):
            require_side(batch.viewer, placement.removal_author if name == "removed_on" else placement.author, name)
    if placement.removed_on and differing & {"installed_on", "removed_on"}:
        require_keeper(batch, placement.instrument)


def _check_place(instrument: Instrument, line: object, serves_gos: bool | None) -> None:
    if instrument.kind == STANDARD:
        raise Refused.because(say("A reference standard is not placed at a station."), "instrument")
    if instrument.kind == CHROMATOGRAPH and line:
        raise Refused.because(say("A chromatograph serves the whole station. Leave the line empty."), "line")
    if instrument.kind != CHROMATOGRAPH and not line:
        raise Refused.because(say("A value is required here."), "line")
    if instrument.kind != CHROMATOGRAPH and serves_gos:
        raise Refused.because(say("Only a chromatograph can serve a GOS."), "serves_gos")


def place_instrument(batch: Batch, _row: None, values: Values) -> InstrumentPlacement:
    """Place an instrument of this `kind` with its `seal`, and add it to the register if it is new."""
    batch.require_writer()
    details = {name: x for name, x in picked(values, *(each.name for each in IF_NEW)).items() if x not in (None, "")}
    if (instrument := known_instrument(batch, values["instrument"])) is None:
        instrument = save_instrument(batch, None, picked(values, "instrument", "kind", "seal") | details)
    elif instrument.kind != values["kind"]:
        message = say(
            "{serial} is on record as another kind of instrument: {kind}.",
            serial=instrument.serial,
            kind=INSTRUMENT_KIND.labels[instrument.kind],
        )
        raise Refused.because(message, "instrument")
    else:
        save_instrument(batch, instrument, details)
        _ask_if_unfit(batch, instrument)
        if values.get("seal"):
            batch.save(Instrument, instrument, picked(values, "seal"))
    return save_placement(batch, None, values)


def _ask_if_unfit(batch: Batch, instrument: Instrument) -> None:
    state = InstrumentState.objects.filter(instrument=instrument, placement=None).first()
    if state and state.due and (state.failed or state.due < today()):
        message = say("{serial} needs a test first. {reason}", serial=instrument.serial, reason=state.reason)
        batch.question(message, "instrument")


def take_out(batch: Batch, placement: InstrumentPlacement, values: Values) -> InstrumentPlacement:
    if placement.removed_on:
        serial = placement.instrument.serial
        raise Stale.because(say("{serial} was already taken out on {date}.", serial=serial, date=placement.removed_on))
    return save_placement(batch, placement, picked(values, "removed_on"))


def swap(batch: Batch, placement: InstrumentPlacement, values: Values) -> InstrumentPlacement:
    """Take the standing instrument out and put the one that `values` describes in its place, on one day."""
    try:
        take_out(batch, placement, {"removed_on": values["installed_on"]})
    except Stale:
        raise
    except Refused as refusal:
        raise type(refusal).because(refusal.faults[0].message, "installed_on") from None
    if values["instrument"].casefold() == placement.instrument.key:
        raise Refused.because(say("This is the same instrument as the one that is taken out."), "instrument")
    where = {"station": placement.station.code, "line": placement.line.name if placement.line else ""}
    same = {"kind": placement.instrument.kind, "serves_gos": placement.serves_gos}
    return place_instrument(batch, None, values | where | same)


def swapped_out(placement: InstrumentPlacement) -> InstrumentPlacement | None:
    """Return the placement that this standing one followed on the same day, if one side recorded both."""
    if placement.removed_on or not placement.installed_on:
        return None
    here = InstrumentPlacement.objects.filter(station=placement.station_id, line=placement.line_id)
    ended = here.filter(removed_on=earliest(placement.installed_on), removal_author=placement.author)
    return ended.filter(instrument__kind=placement.instrument.kind).order_by("pk").last()


def delete_placement(batch: Batch, placement: InstrumentPlacement) -> None:
    """Delete a placement that was entered by mistake. If it was a swap, the earlier instrument stands there again."""
    station_for(batch, placement, {})
    require_side(batch.viewer, placement.author)
    require_keeper(batch, placement.instrument)
    if earlier := swapped_out(placement):
        save_placement(batch, earlier, {"removed_on": None})
    keep_with_its_station(batch, [placement])
    batch.delete(placement)


def keep_with_its_station(batch: Batch, going: list[InstrumentPlacement]) -> None:
    """Stage that an instrument which loses its last placement does not fall back to a DSO that its station has left."""
    ids = [each.pk for each in going]
    for placement in {each.instrument_id: each for each in going}.values():
        instrument, station = placement.instrument, placement.station
        has_moved = Change._base_manager.filter(station=station, dso__isnull=False).exists()
        if has_moved and instrument.stock_id and not instrument.placements.exclude(pk__in=ids).exists():
            batch.save(Instrument, instrument, {"stock": station.current_dso})
