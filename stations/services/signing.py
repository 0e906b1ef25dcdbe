"""Turning a DSO's change to what both parties sign for in annex 1 into a proposal for the TSO."""

from typing import Any, Protocol

from common.messages import Message, say
from common.types import Values
from core.hooks import HOOKS
from core.writing import Batch
from stations.amendments import CHANGE, VOLUME, Amendment
from stations.models import Change, Station, Volume

SUBJECT_OF: dict[type, str] = {Change: CHANGE, Volume: VOLUME}
# The signed fields of a dated fact, by column. A change's DSO is not among them: that is the admin's alone.
_FIELDS: dict[type, dict[str, str]] = {
    Change: {
        "from": "since",
        "series": "series",
        "operator": "operator",
        "metering_owner": "metering_owner",
        "gos": "gos",
        "leaves_gos": "leaves_gos",
    },
    Volume: {"year": "year", "volume": "volume"},
}


class Waiting(Protocol):
    """A proposal, as far as this package needs to know it."""

    pk: Any

    @property
    def amendment(self) -> Amendment: ...


def needs_the_tso(batch: Batch, station: Station) -> bool:
    """Return whether a change to this station's signed facts must wait for the TSO."""
    return not batch.viewer.is_tso and not batch.is_new(station)


def propose(batch: Batch, station: Station, amendment: Amendment) -> None:
    batch.pending.append(HOOKS["stage_proposal"](batch, station, amendment))


def pending_message(waiting: Waiting) -> Message:
    return say("This waits for the TSO’s confirmation. {what}", what=waiting.amendment.in_words)


def signed_values(fact: Change | Volume, **instead: Any) -> Values:
    """Return the signed values of a change or volume by column. `instead` overrides fields."""
    return {
        name: as_signed(field, instead.get(field, getattr(fact, field))) for name, field in _FIELDS[type(fact)].items()
    }


def station_value(station: Station, name: str) -> Any:
    return as_signed(name, getattr(station, name))


def as_signed(field: str, value: Any) -> Any:
    """Return a value as a proposal holds it, which for a GOS is its name."""
    return (value.name if value else "") if field == "gos" else value
