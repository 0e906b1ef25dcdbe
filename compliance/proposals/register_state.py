"""Comparing proposals with the register as it is now."""

from collections.abc import Sequence
from typing import Any

from common.messages import Message, say
from common.types import Values
from compliance.proposals.models import Proposal, State
from core.database import chunks
from stations.amendments import CHANGE, KEYS, STATION, VOLUME, Amendment
from stations.columns import TIMED
from stations.models import Change, Station, Volume
from stations.services.signing import signed_values, station_value

MOVED = say("The station has passed to another DSO, so this proposal has lapsed.")
DEALT_WITH = say("This proposal has been dealt with already.")


class RegisterState:
    """The stations of these proposals that the viewer sees, with their dated facts, read once."""

    def __init__(self, proposals: Sequence[Proposal]) -> None:
        self.stations: dict[int, Station] = {}
        self._dated: dict[tuple[int, str, Any], Change | Volume] = {}
        years = {year for each in proposals if each.subject == VOLUME for year in _keys(each.amendment)}
        for ids in chunks({each.station_id for each in proposals}):
            self.stations |= Station.objects.select_related("gos").in_bulk(ids)
            for change in Change.objects.filter(station__in=ids).select_related("station", "gos"):
                self._dated[change.station_id, CHANGE, change.since] = change
            for volume in Volume.objects.filter(station__in=ids, year__in=years).select_related("station"):
                self._dated[volume.station_id, VOLUME, volume.year] = volume

    def record(self, proposal: Proposal) -> Any:
        """Return the change or the volume that a proposal is about, if it exists."""
        return self._dated.get((proposal.station_id, proposal.subject, proposal.amendment.key))

    def is_fulfilled(self, proposal: Proposal) -> bool:
        """Return whether someone has made the same change meanwhile."""
        return _holds(proposal.amendment.new, self._values(proposal))

    def obstacle(self, proposal: Proposal) -> Message | None:
        """Return why a proposal cannot be confirmed, or None if it can."""
        if proposal.state != State.WAITING:
            return DEALT_WITH
        if (station := self.stations.get(proposal.station_id)) is None or station.current_dso_id != proposal.dso_id:
            return MOVED
        amendment, now = proposal.amendment, self._values(proposal)
        if self.is_fulfilled(proposal):
            return None
        if not _holds(amendment.old, now):
            current = now and {name: now[name] for name in amendment.old or now}
            return say(
                "The register has changed since this was proposed, and now has: {value}. The TSO can reject the "
                "proposal, or the DSO can send it again.",
                value=amendment.worded(current),
            )
        if any((station.pk, amendment.subject, key) in self._dated for key in _keys(amendment) - {amendment.key}):
            return (Change if amendment.subject == CHANGE else Volume).duplicate[1]
        return None

    def remark(self, proposal: Proposal) -> Message | None:
        """Return a consequence of the proposal that its old and new values do not show, if there is one."""
        amendment = proposal.amendment
        if amendment.key == "gos":
            return say(
                "This corrects the past too, so the infeed of past months changes. Every DSO with a station on a GOS "
                "reads the hourly metering of all its lines."
            )
        if (amendment.new or {}).get("gos"):
            return say("Every DSO with a station on a GOS reads the hourly metering of all its lines.")
        if amendment.subject == STATION and amendment.key in TIMED:
            later = [
                row.since
                for (station_id, *_key), row in self._dated.items()
                if station_id == proposal.station_id
                and isinstance(row, Change)
                and getattr(row, amendment.key) not in (None, "")
            ]
            if later:
                return say("This value holds only until the station’s change from {date}.", date=min(later))
        return None

    def _values(self, proposal: Proposal) -> Values | None:
        if proposal.subject == STATION:
            return {proposal.about: station_value(self.stations[proposal.station_id], proposal.about)}
        record = self.record(proposal)
        return signed_values(record) if record else None


def _holds(values: Values | None, now: Values | None) -> bool:
    if values is None or now is None:
        return values == now
    return all(now[name] == value for name, value in values.items() if name != "gos_ean")


def _keys(amendment: Amendment) -> set[Any]:
    """Return the amendment's day or year, and the one that it would change to."""
    return {amendment.key, (amendment.new or {}).get(KEYS.get(amendment.subject, ""), amendment.key)}
