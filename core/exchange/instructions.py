"""What a person has said about how to read a file, and what its importer reports back beyond rows and faults."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum
from typing import Any, Self

from common.faults import Fault, Place, Refused
from common.messages import say
from formats.tables.mends import MOST_MENDS, Mend


class Ask(StrEnum):
    """Whether the file waits for a person to say what its columns mean."""

    NEVER = ""
    IF_NEEDED = "if_needed"
    ALWAYS = "always"


@dataclass(frozen=True, slots=True)
class Instructions:
    """They stay with the file, so that its load and a worker read it as its preview did. An importer may ignore them.

    `mapping` is a document that only the importer understands. With `sound_only`, what is at fault is set aside.
    """

    mapping: dict[str, Any] | None = None
    mends: tuple[Mend, ...] = ()
    sound_only: bool = False
    ask: str = Ask.NEVER

    def with_mends(self, mends: list[Mend]) -> Self:
        """Add corrections. A second one of a cell replaces the first, and one back to the file's text ends it."""
        by_place = {each.place: each for each in self.mends}
        for mend in mends:
            by_place[mend.place] = replace(mend, was=by_place.get(mend.place, mend).was)
        if len(by_place) > MOST_MENDS:
            message = say(
                "A file can have {limit} corrections. Make the others in the file.", limit=Decimal(MOST_MENDS)
            )
            raise Refused.because(message, "mends")
        return replace(self, mends=tuple(each for each in by_place.values() if each.value != each.was or not each.was))

    def to_json(self) -> dict[str, Any]:
        mends = [each.to_json() for each in self.mends]
        data = {"mapping": self.mapping, "mends": mends, "sound_only": self.sound_only, "ask": str(self.ask)}
        return {name: value for name, value in data.items() if value}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return replace(cls(**data), mends=tuple(map(Mend.from_json, data.get("mends", ()))))


AS_IT_IS = Instructions()


@dataclass(slots=True)
class Findings:
    """An importer that takes instructions fills this in."""

    # What the mapping page needs, if the file waits for a mapping.
    draft: dict[str, Any] | None = None
    # The mapping that the file was read by, which may be a saved one.
    mapping: dict[str, Any] | None = None
    # The text of each cell at fault that can be mended, and for each row at fault what it is about.
    cells: dict[Place, str] = field(default_factory=dict)
    subjects: dict[Place, str] = field(default_factory=dict)
    # How many stations are `sound` and `faulty`, if the faulty ones can be set aside or have been.
    stations: dict[str, int] | None = None
    # The sheets with the rows that are set aside, as `formats.tables.rest` has them, and those rows' errors.
    rest: list[dict[str, Any]] = field(default_factory=list)
    set_aside: list[Fault] = field(default_factory=list)
