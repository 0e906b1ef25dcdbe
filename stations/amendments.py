"""One change to what both parties sign for in annex 1, and how it is put in words. No Django."""

from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from typing import Any

from common.messages import Message, Value, say
from common.types import Values
from formats.tables.kinds import Choice
from stations.columns import CHANGES, STATIONS, VOLUMES

SIGNED_FACTS = ("series", "operator", "metering_owner", "regulation_owner", "odorisation_owner", "closed_on", "gos")

STATION, CHANGE, VOLUME = "station", "change", "volume"
SUBJECTS = {STATION: say("Station"), CHANGE: say("Change over time"), VOLUME: say("Annual volume")}
# The column that tells a station's dated facts apart.
KEYS = {CHANGE: "from", VOLUME: "year"}

_TABLES = {STATION: STATIONS, CHANGE: CHANGES, VOLUME: VOLUMES}
_NONE = say("none")


@dataclass(frozen=True, slots=True)
class Amendment:
    """A change to one signed fact. `key` is a column of the station, the day of a change, or the year of a volume.

    `old` and `new` hold the values that differ, by column. `old` is None for a record to add, `new` for one to delete.
    """

    subject: str
    key: Any
    old: Values | None
    new: Values | None

    @classmethod
    def between(cls, subject: str, before: Values | None, after: Values | None) -> "Amendment":
        """Return the amendment that turns all the values of a change or volume from `before` into `after`."""
        key = (before or after or {})[KEYS[subject]]
        if before is None or after is None:
            return cls(subject, key, before, after)
        differing = [name for name in before if before[name] != after[name]]
        return cls(subject, key, *({name: side[name] for name in differing} for side in (before, after)))

    @property
    def column(self) -> str:
        """The column that holds this fact in a file, or an empty string for a whole row."""
        return {STATION: str(self.key), VOLUME: "volume"}.get(self.subject, "")

    @property
    def fact(self) -> Message:
        if self.subject == STATION:
            return STATIONS[self.key].label
        if self.subject == VOLUME:
            return say("Annual volume of {year}", year=self.key)
        return say("Change from {date}", date=self.key)

    @property
    def in_words(self) -> Message:
        return say("{fact}: {old} → {new}", fact=self.fact, old=self.worded(self.old), new=self.worded(self.new))

    def worded(self, values: Values | None) -> Value:
        """Return the old or the new values as they are shown to a reader."""
        if values is None:
            return _NONE
        if self.old is None or self.new is None:
            values = {
                name: value for name, value in values.items() if name != KEYS[self.subject] and value not in (None, "")
            }
        if list(values) == [self.column]:
            return self._value(self.column, values[self.column])
        parts = [
            say("{label} “{value}”", label=column.label, value=self._value(column.name, values[column.name]))
            for column in _TABLES[self.subject].columns
            if column.name in values
        ]
        return reduce(lambda first, second: say("{first}, {second}", first=first, second=second), parts or [_NONE])

    def _value(self, name: str, value: Any) -> Value:
        if value is None or value == "":
            return _NONE
        if isinstance(kind := _TABLES[self.subject][name].kind, Choice):
            return kind.labels[value]
        return Decimal(value) if name == "volume" else value


def at_station(station: str, what: Amendment | Message) -> Message:
    return say("Station {station} – {what}", station=station, what=what if isinstance(what, Message) else what.in_words)
