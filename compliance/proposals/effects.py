"""Previewing the effect of proposals or of a move on statuses, due dates and costs. Nothing is written."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial, reduce

from common.dates import today
from compliance import rules
from compliance.assessments.effects import Effect, of_stations
from compliance.proposals.models import Proposal
from compliance.proposals.services.moving import Move
from stations.amendments import CHANGE, STATION, VOLUME, Amendment
from stations.columns import TIMED


def of_proposals(proposals: Sequence[Proposal], day: date) -> Effect:
    """Return the combined effect of these proposals. The caller leaves out those that cannot be confirmed."""
    amendments = defaultdict(list)
    for proposal in proposals:
        amendments[proposal.station_id].append(proposal.amendment)
    return of_stations({pk: partial(reduce, _amended, own) for pk, own in amendments.items()}, day)


def of_proposal(proposal: Proposal) -> Effect:
    """Return the effect today or, if it has none yet, on the later day from which it counts."""
    effect = of_proposals([proposal], today())
    if effect.moves_a_date or (start := _start(proposal.amendment)) <= today():
        return effect
    return of_proposals([proposal], start)


def of_move(move: Move) -> Effect:
    """Return the effect on the day of the move, or today if that day has passed."""
    change = partial(_with_change, day=move.day, fields={"dso": move.taker.code})
    return of_stations({station.pk: change for station in move.stations}, max(move.day, today()))


def _start(amendment: Amendment) -> date:
    if amendment.subject == VOLUME:
        return date(amendment.key + 1, 1, 1)
    values = [amendment.key, *(amendment.old or {}).values(), *(amendment.new or {}).values()]
    return min((each for each in values if isinstance(each, date) and each > today()), default=date.min)


def _amended(station: rules.Station, amendment: Amendment) -> rules.Station:
    key, new = amendment.key, amendment.new
    if amendment.subject == STATION:
        return replace(station, **new) if new and hasattr(station, key) else station
    if amendment.subject == CHANGE:
        if new is None:
            return replace(station, changes=[each for each in station.changes if each.since != key])
        return _with_change(
            station, key, {"since" if name == "from" else name: new[name] for name in ("from", *TIMED) if name in new}
        )
    volumes = dict(station.volumes)
    volume = volumes.pop(key, 0)
    return replace(station, volumes=volumes | ({new.get("year", key): new.get("volume", volume)} if new else {}))


def _with_change(station: rules.Station, day: date, fields: dict) -> rules.Station:
    changes = {each.since: each for each in station.changes}
    changes[day] = replace(changes.get(day, rules.Change(day)), **fields)
    return replace(station, changes=list(changes.values()))
