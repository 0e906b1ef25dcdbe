"""Moving stations to another DSO from a date, as in a merger."""

from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

from common.dates import today
from common.faults import Fault, Forbidden, Place, Refused, Stale
from common.messages import say
from common.text import shorten, tidy
from compliance.instruments.services.instruments import save_instrument
from compliance.models import Instrument
from compliance.proposals.ownership import Timeline, dso_on, timelines
from core.database import snapshot
from core.parties.models import Party
from core.parties.services import find_dso
from core.writing import Batch
from stations import services as stations
from stations.models import Change, Meter, Station

_NAMED_FAULTS = 20


@dataclass(frozen=True, slots=True)
class Move:
    """Stations and spares that pass from one DSO to another. `timelines` are the stations' before the move."""

    giver: Party
    taker: Party
    day: date
    stations: list[Station]
    spares: list[Meter]
    instruments: list[Instrument]
    timelines: dict[int, Timeline]


def move_stations(batch: Batch, values: dict[str, Any]) -> Move:
    """Stage a change of DSO for each station. Without `stations`, move all that `from_dso` has on the day `from`."""
    if not batch.viewer.is_admin:
        raise Forbidden.because(say("Only the TSO’s admin moves a station to another DSO."))
    with snapshot():
        move = _plan_move(batch, values)
        that_day = {each.station_id: each for each in Change.objects.filter(since=move.day).select_related("station")}
        batch.preload(Station, move.stations)
        for station in move.stations:
            change = {"station": station.code, "from": move.day, "dso": move.taker.code}
            stations.save_change(batch, that_day.get(station.pk), change)
        for meter in move.spares:
            stations.save_meter(batch, meter, {"dso": move.taker.code})
        for instrument in move.instruments:
            save_instrument(batch, instrument, {"dso": move.taker.code})
    batch.after_write(partial(_require_no_other_move, move))
    return move


def _plan_move(batch: Batch, values: dict[str, Any]) -> Move:
    giver, taker, day = _dso(batch, values, "from_dso"), _dso(batch, values, "to_dso"), values["from"]
    if giver == taker:
        raise Refused.because(say("Choose another DSO than the one that has the stations."), "to_dso")
    if values.get("spares") and day > today():
        message = say("Stock cannot be handed over ahead of time. Leave it now, and repeat this move on its day.")
        raise Refused.because(message, "spares")
    everything = list(Station.objects.order_by("code"))
    owners = timelines(each.pk for each in everything)
    moving = [each for each in everything if dso_on(owners[each.pk], day) == giver.pk]
    if codes := values.get("stations"):
        moving = _chosen(moving, codes, giver, day)
    stock = Meter.objects.filter(keeper=giver, placements=None).order_by("serial")
    spares = list(stock) if values.get("spares") else []
    unplaced = Instrument.objects.filter(stock=giver, placements=None).order_by("serial")
    instruments = list(unplaced) if values.get("spares") else []
    if not (moving or spares or instruments):
        raise Refused.because(say("{dso} has no stations on {date}.", dso=giver.name, date=day), "from_dso")
    return Move(giver, taker, day, moving, spares, instruments, {each.pk: owners[each.pk] for each in moving})


def _dso(batch: Batch, values: dict[str, Any], column: str) -> Party:
    try:
        return find_dso(batch, values[column])
    except Refused as refusal:
        raise Refused.because(refusal.faults[0].message, column) from None


def _chosen(own: list[Station], codes: list[str], giver: Party, day: date) -> list[Station]:
    wanted, known = {tidy(code).casefold(): tidy(code) for code in codes}, {each.key for each in own}
    if unknown := [code for key, code in wanted.items() if key not in known]:
        raise Refused(
            Fault(
                say("{dso} has no station {code} on {date}.", dso=giver.name, code=shorten(code), date=day),
                Place(column="stations"),
            )
            for code in unknown[:_NAMED_FAULTS]
        )
    return [each for each in own if each.key in wanted]


def _require_no_other_move(move: Move) -> None:
    """Refuse as stale if another move came first. One on another day shares no row with this one."""
    if timelines(move.timelines) != {pk: own | {move.day: move.taker.pk} for pk, own in move.timelines.items()}:
        raise Stale
