"""Reads a JSON file with the same columns as a table. A fault names its path, such as `rninfo[0].month`."""

import json
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from common.dates import today
from common.faults import BadValue, Place, Refused
from common.messages import Message, say
from common.text import shorten, tidy
from formats.decoding import decode_head
from formats.tables import limits
from formats.tables.kinds import Whole
from formats.tables.schema import Column
from formats.tables.sources import InputFile
from formats.tables.style import Style
from market.reconciliation.rules.codes import Code

_START = re.compile(r'\s*\{\s*"(\w+)"')
_MOST_VALUES = 5_000_000


def kind_of(source: InputFile) -> str:
    """Return the first key of a JSON file, which names its kind of message. It is empty for any other file."""
    match = _START.match(decode_head(source.data, 400))
    return match[1].lower() if match else ""


@dataclass(frozen=True, slots=True)
class Node:
    """A value in a JSON file, with its path."""

    value: Any
    file: str
    path: str
    # A cache of parsed cells, because a message repeats the same values many times.
    known: dict[tuple[str, Any], Any]

    @classmethod
    def messages(cls, source: InputFile, kind: str) -> list["Node"]:
        """Return the messages in the list under the file's only key, `kind`."""
        if source.data.count(b",") + source.data.count(b"[") > _MOST_VALUES:
            text = say("The file has more cells than the limit of {limit}.", limit=Decimal(_MOST_VALUES))
            raise Refused([Code.SYNTAX.because(text, Place(source.name))])
        try:
            document = json.loads(source.data, parse_int=str, parse_float=_exact, object_pairs_hook=_object)
        except (ValueError, RecursionError) as error:
            text = say("This is not valid JSON: {cause}.", cause=shorten(tidy(getattr(error, "msg", str(error))), 100))
            raise Refused([Code.SYNTAX.because(text, Place(source.name, row=getattr(error, "lineno", None)))]) from None
        root = cls(document, source.name, "", {})
        if not (found := root.each(kind)) or len(document) > 1:
            raise root.refusal(say("The file must hold one list, “{name}”, with at least one message.", name=kind))
        if len(found) > limits.ROWS // 50:
            raise root.refusal(say("It holds more than {limit} messages.", limit=Decimal(limits.ROWS // 50)))
        return found

    def place(self, name: str = "") -> Place:
        return Place(self.file, column=".".join(filter(None, (self.path, name))))

    def refusal(self, message: Message, name: str = "", code: Code = Code.SYNTAX) -> Refused:
        return Refused([code.because(message, self.place(name))])

    def each(self, name: str) -> list["Node"]:
        if not isinstance(items := self._field(name), list):
            raise self.refusal(say("A list is required here."), name)
        path = self.place(name).column
        return [Node(item, self.file, f"{path}[{index}]", self.known) for index, item in enumerate(items)]

    def __getitem__(self, column: Column) -> Any:
        """Read a field. Every field is required."""
        if not isinstance(cell := self._field(column.name), str | Decimal):
            raise self.refusal(say("A text or a number is required here."), column.name)
        if (key := (column.name, cell)) not in self.known:
            try:
                self.known[key] = _read(column, cell)
            except BadValue as error:
                raise self.refusal(error.message, column.name) from None
        return self.known[key]

    def _field(self, name: str) -> Any:
        if not isinstance(self.value, dict):
            raise self.refusal(say("An object is required here."))
        if (found := self.value.get(name)) is None:
            raise self.refusal(say("A value is required here."), name)
        return found


def _read(column: Column, cell: str | Decimal) -> Any:
    if isinstance(column.kind, Whole) and isinstance(cell, str):
        if (number := column.kind.plain(cell)) is not None:
            return number
        if "." in cell or "," in cell:  # a table would take these for thousands
            raise BadValue(say("{value} is not a whole number.", value=shorten(tidy(cell))))
    value = column.kind.read(cell, Style(today(), decimal_mark=".", typed=True))
    if value is None or value == "":
        raise BadValue(say("A value is required here."))
    return value


def _exact(text: str) -> Decimal | str:
    return Decimal(text) if len(text) < 40 and len(text.lower().partition("e")[2].lstrip("+-")) < 3 else text


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("an object has the same name twice")
    return found
