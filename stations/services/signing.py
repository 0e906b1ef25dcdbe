"""Both parties sign annex 1. What a DSO cannot change alone is handed to whoever keeps the proposals."""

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
    pk: Any

    @property
    def amendment(self) -> Amendment: ...


def needs_the_tso(batch: Batch, station: Station) -> bool:
    return not batch.viewer.is_tso and not batch.is_new(station)


def propose(batch: Batch, station: Station, amendment: Amendment) -> None:
    batch.pending.append(HOOKS["stage_proposal"](batch, station, amendment))


def pending_message(waiting: Waiting) -> Message:
    return say("This waits for the TSO’s confirmation. {what}", what=waiting.amendment.in_words)


def signed_values(fact: Change | Volume, **instead: Any) -> Values:
    """By column. `instead` replaces fields."""
    return {
        name: as_signed(field, instead.get(field, getattr(fact, field))) for name, field in _FIELDS[type(fact)].items()
    }


def station_value(station: Station, name: str) -> Any:
    return as_signed(name, getattr(station, name))


def as_signed(field: str, value: Any) -> Any:
    """A GOS goes by its name."""
    return (value.name if value else "") if field == "gos" else value
