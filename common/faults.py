"""Faults in an input, their places, and the exceptions that carry them."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal, Self

from common.messages import PLAIN, Message, Translator, say

Level = Literal["error", "warning", "note"]


@dataclass(frozen=True, slots=True)
class Place:
    """A cell of a file. For a form or an API payload only `column` is set: the field's name."""

    file: str = ""
    sheet: str = ""
    row: int | None = None
    column: str = ""

    def at(self, column: str) -> "Place":
        return replace(self, column=column)

    def describe(self, translator: Translator = PLAIN) -> str:
        parts = [
            self.file,
            self.sheet and translator(say("sheet “{sheet}”", sheet=self.sheet)),
            self.row and translator(say("row {row}", row=self.row)),
            self.column and translator(say("column “{column}”", column=self.column)),
        ]
        return ", ".join(part for part in parts if part)


NOWHERE = Place()


@dataclass(frozen=True, slots=True)
class Fault:
    """`others` are further cells that may as well be the wrong one. They are not stored."""

    message: Message
    place: Place = NOWHERE
    level: Level = "error"
    code: str = ""
    others: tuple[Place, ...] = field(default=(), kw_only=True)

    def __str__(self) -> str:
        place = self.place.describe()
        return f"{place}: {self.message}" if place else str(self.message)

    def to_json(self) -> dict[str, Any]:
        return {"level": self.level, "code": self.code, **asdict(self.place), "message": self.message.to_json()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Fault":
        place = Place(data["file"], data["sheet"], data["row"], data["column"])
        return cls(Message.from_json(data["message"]), place, data["level"], data["code"])


def has_errors(faults: Iterable[Fault]) -> bool:
    return any(fault.level == "error" for fault in faults)


def at_each_cell(faults: Iterable[Fault]) -> list[Fault]:
    """Repeat each fault at its other cells, so that any of them can be marked or mended."""
    return list(dict.fromkeys(replace(x, place=place, others=()) for x in faults for place in (x.place, *x.others)))


def by_cause(faults: Iterable[Fault]) -> list[list[Fault]]:
    """Group the faults that say the same of one column, whatever their values. The largest group comes first."""
    groups: dict[tuple[Place, str], list[Fault]] = {}
    for fault in faults:
        groups.setdefault((replace(fault.place, row=None), fault.message.text), []).append(fault)
    return sorted(groups.values(), key=len, reverse=True)


class BadValue(ValueError):
    """One value cannot be read. The caller knows its place."""

    def __init__(self, message: Message, code: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.code = code


class Refused(Exception):
    """The input as a whole is refused, and nothing of it is stored."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))

    @classmethod
    def because(cls, message: Message, column: str = "", *, file: str = "", sheet: str = "") -> Self:
        return cls([Fault(message, Place(file, sheet, None, column))])


class Forbidden(Refused):
    """The input is sound, but this user may not make the change."""


class Stale(Refused):
    """Someone else changed the same record first."""

    def __init__(self, faults: Iterable[Fault] = ()) -> None:
        message = say("Someone else changed this in the meantime. Nothing was saved: reload the page and try again.")
        super().__init__(faults or [Fault(message)])
