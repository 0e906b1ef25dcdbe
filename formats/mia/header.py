"""The tagged lines above a message's body."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from common.faults import BadValue, Refused
from common.messages import say
from common.text import fold
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.field_types import Choice, Ean, FieldType, Moment, Text, quoted
from formats.mia.layout import LINE_BYTES, Field, read_cell, split

VERSION = "2.0.0"
_TAG = re.compile(r'[ \t"]*\[([^\]]{1,40})\]"?(.*)')


@dataclass(frozen=True, slots=True)
class Original:
    """The message that a FAULTMESSAGE answers."""

    subject: str
    name: str
    received_at: datetime


@dataclass(frozen=True, slots=True)
class Header:
    """A message's header. Its first four fields can be empty only in a message that is refused."""

    created_at: datetime | None
    sender: str  # a GLN, as `receiver` and `dso` are
    receiver: str
    dso: str
    original: Original | None = None


@dataclass(frozen=True, slots=True)
class Tag:
    name: str
    kinds: tuple[FieldType, ...]
    missing: Code
    invalid: Code | None = None  # where the contract has one code for whatever is wrong

    def read(self, cells: list[str]) -> list[Any]:
        if isinstance(self.kinds[0], Moment):
            cells = [" ".join(cells)]
        cells = cells or [""]
        if len(cells) != len(self.kinds):
            message = say("The line has {count} fields instead of {width}.", count=len(cells), width=len(self.kinds))
            raise BadValue(message, Code.FIELD_COUNT)
        return [read_cell(kind, cell) for kind, cell in zip(self.kinds, cells, strict=True)]

    def write(self, *values: Any) -> str:
        try:
            text = ";".join(Field("", kind).write(value) for kind, value in zip(self.kinds, values, strict=True))
        except BadValue as cause:
            raise Refused.because(cause.message, self.name) from None
        return f"[{self.name}];{text.replace(' ', ';') if isinstance(self.kinds[0], Moment) else text};"


TAGS = (
    Tag("SUBJECT", (Text(40), Choice((VERSION, "2.1.0"))), Code.NO_SUBJECT),
    Tag("TIME ZONE", (Choice(("+0100", "100")),), Code.NO_TIME_ZONE),  # the second as a spreadsheet saves it
    Tag("CREATED ON", (Moment(),), Code.NO_CREATED_ON),
    Tag("MARKET", (Choice(("27",)),), Code.NO_MARKET),
    Tag("TO", (Ean(13),), Code.NO_TO),
    Tag("FROM", (Ean(13),), Code.NO_FROM),
    Tag("MS", (Ean(13),), Code.NO_MS, invalid=Code.MS),
)
ORIGINAL_TAGS = (
    Tag("ORIGINAL TYPE", (Text(40),), Code.MISSING_FIELD),
    Tag("ORIGINAL REFERENCE", (Text(),), Code.MISSING_FIELD),
    Tag("ORIGINAL RECEPTION", (Moment(),), Code.MISSING_FIELD),
)
BY_NAME = {fold(tag.name): tag for tag in TAGS}
BY_NAME["matket"] = BY_NAME["market"]  # as in the contract's own examples


def parse_tag(line: bytes) -> tuple[str, list[str] | None]:
    """Return a line's folded tag, if any, and its cells up to the last filled one.

    The cells are None if no semicolon follows the tag.
    """
    first, *cells = split(line[:LINE_BYTES])
    match = _TAG.match(first)
    while cells and not cells[-1]:
        cells.pop()
    return (fold(match[1]), None if match[2].strip(', \t"') else cells) if match else ("", cells)


def tag_cells(cells: list[str] | None) -> list[str]:
    if cells is None:
        raise BadValue(say("The fields are not separated by semicolons."), Code.SEPARATOR)
    return cells


def read_header(lines: Iterable[tuple[int, bytes]], subject: str, faults: Faults) -> Header:
    extra = _extra_tags(subject)
    by_name = BY_NAME | {fold(tag.name): tag for tag in extra}
    values: dict[str, Any] = {}
    for number, line in lines:
        name, cells = parse_tag(line)
        if not (tag := by_name.get(name)):
            message = say("“{value}” is not a tag of the header.", value=quoted(split(line[:200])[0]))
            raise faults.refusal(BadValue(message, Code.UNKNOWN_TAG), number)
        if tag.name in values:
            raise faults.refusal(BadValue(say("The tag comes twice."), Code.CONTENT), number, tag.name)
        try:
            values[tag.name] = tag.read(tag_cells(cells))[0]
        except BadValue as cause:
            raise faults.refusal(BadValue(cause.message, tag.invalid or cause.code), number, tag.name) from None
        if warning := tag.kinds[0].warning(values[tag.name]):
            faults.warn(warning, number, tag.name)
    for tag in (*TAGS, *extra):
        if tag.name not in values:
            raise faults.refusal(BadValue(say("The header has no [{tag}].", tag=tag.name), tag.missing), None, tag.name)
    return _header(values, Original(*(values[tag.name] for tag in extra)) if extra else None)


def read_partial_header(lines: Iterable[bytes]) -> Header:
    """Read as much of a damaged header as possible, to know whom to answer."""
    values: dict[str, Any] = {}
    for name, cells in map(parse_tag, lines):
        if tag := BY_NAME.get(name):
            with suppress(BadValue):
                values.setdefault(tag.name, tag.read(tag_cells(cells))[0])
    return _header(values, None)


def _header(values: dict[str, Any], original: Original | None) -> Header:
    return Header(
        values.get("CREATED ON"), values.get("FROM", ""), values.get("TO", ""), values.get("MS", ""), original
    )


def _extra_tags(subject: str) -> tuple[Tag, ...]:
    return ORIGINAL_TAGS if fold(subject) == "faultmessage" else ()


def write_header(subject: str, header: Header) -> list[str]:
    values = [(subject, VERSION), ("+0100",), (header.created_at,), ("27",)]
    values += [(header.receiver,), (header.sender,), (header.dso,)]
    if extra := _extra_tags(subject):
        values += [(getattr(header.original, name, None),) for name in ("subject", "name", "received_at")]
    return [tag.write(*each) for tag, each in zip((*TAGS, *extra), values, strict=True)]
