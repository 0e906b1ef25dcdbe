"""Parses XML into a tree in the schema's own spelling and order. Observations are checked and taken out on the way."""

import io
import re
from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import TypeAlias

from lxml import etree

from common.faults import Fault, Place, Refused
from common.messages import Message, say
from common.text import fold, shorten, tidy
from formats.tables import limits
from formats.tables.sources import InputFile
from formats.toe import schema
from formats.toe.file_types import ELEMENTS, FILE_TYPES, TIME_SERIES

Element: TypeAlias = etree._Element

MOST_DEPTH = 16
MOST_ELEMENTS = 500_000  # besides the observations

_LEVELS = [level for kind in FILE_TYPES for level in kind.levels]
_ORDER = (
    *("TransactionID", "MessageCreationDateTime", "ReceiverID", *ELEMENTS.values(), "UnitType"),
    *(*(level.counter for level in _LEVELS), "ObservationCounter", "TimeSeriesPeriod"),
    *("PeriodStart", "PeriodEnd", "PeriodResolution", *(level.element for level in _LEVELS)),
    *("Observation", "Position", "Quantity"),
)
_RANK = {name: _ORDER.index(name) for name in _ORDER}
# C8-05 itself spells some names in two ways.
_NAMES = {fold(name): name for name in (*_ORDER, *(kind.root for kind in FILE_TYPES))} | {
    "messagecreatedatetime": "MessageCreationDateTime",
    "aggregatedtoevolumesforbrp": FILE_TYPES[3].root,
    "aggregatedtoevolumesforsup": FILE_TYPES[1].root,
    "individualtoevolumesforsup": FILE_TYPES[2].root,
}
_NO_ENTITIES = say("A document type or an entity is not allowed here.")
# Section 4 writes times without seconds.
_NO_SECONDS = re.compile(r"(?<=T\d\d:\d\d)(?=[Z+-])")


@dataclass(slots=True)
class Observations:
    """The observations of one series.

    `count` counts all, and the arrays have those that fit the schema. Quantities are thousandths.
    """

    count: int = 0
    positions: "array[int]" = field(default_factory=lambda: array("q"))
    quantities: "array[int]" = field(default_factory=lambda: array("q"))
    lines: "array[int]" = field(default_factory=lambda: array("q"))


@lru_cache(maxsize=256)
def _plain_name(tag: str) -> str:
    """Return a tag without its namespace, in the schema's spelling."""
    local = tag.rpartition("}")[2].rpartition(":")[2]
    return _NAMES.get(fold(local), local)


def parse(source: InputFile, faults: list[Fault]) -> tuple[Element, dict[Element, Observations]]:
    """Return the root, and the observations of each time series. Raises `Refused`."""
    limits.check_size(len(source.data), source.name, limits.BULK_BYTES)
    validator, found = schema.validator(), defaultdict[Element, Observations](Observations)
    held = 0
    for element in _closed_elements(source):
        if (held := held + 1) > MOST_ELEMENTS:
            raise _refusal(say("The file has more than {limit} elements.", limit=Decimal(MOST_ELEMENTS)), source)
        if element.tag == "Observation" and (parent := element.getparent()) is not None and parent.tag == TIME_SERIES:
            own = found[parent]
            own.count += 1
            _add(element, own, validator, source.name, faults)
            held -= 1 + len(element)
            if own.count > 1:
                parent.remove(element)
            else:
                # One valid observation stays, so that the rest of the tree can be checked against the schema.
                element.clear(keep_tail=True)
                element.extend(etree.fromstring("<a><Position>1</Position><Quantity>1</Quantity></a>"))
    if not validator.validate(element):
        faults += _schema_errors(validator, source.name)
    return element, found


def _closed_elements(source: InputFile) -> Iterator[Element]:
    """Yield each element as it ends."""
    # A document type is refused before the parser sees it, and again below for encodings in which it does not show.
    if b"<!DOCTYPE" in source.data.replace(b"\0", b""):
        raise _refusal(_NO_ENTITIES, source)
    events = etree.iterparse(
        io.BytesIO(source.data),
        ("start", "end"),
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    depth = 0
    try:
        for event, element in events:
            if event == "start":
                if not depth and element.getroottree().docinfo.doctype:
                    raise _refusal(_NO_ENTITIES, source)
                if (depth := depth + 1) > MOST_DEPTH:
                    raise _refusal(say("Elements are nested more than {limit} deep.", limit=MOST_DEPTH), source)
                if (name := _plain_name(str(element.tag))) != element.tag:
                    element.tag = name
            else:
                depth -= 1
                _normalise(element)
                yield element
    except (etree.XMLSyntaxError, ValueError) as error:
        message = say(
            "This is not well-formed XML: {cause}", cause=shorten(tidy(getattr(error, "msg", str(error))), 200)
        )
        raise _refusal(message, source, getattr(error, "lineno", None)) from None


def _normalise(element: Element) -> None:
    for name in element.keys():  # noqa: SIM118
        if name.startswith("{"):
            del element.attrib[name]
    if len(element):
        ranks = [_RANK.get(str(child.tag), len(_ORDER)) for child in element]
        if ranks != sorted(ranks):
            element[:] = sorted(element, key=lambda child: _RANK.get(str(child.tag), len(_ORDER)))
    elif text := element.text:
        plain = text.strip().replace(",", ".") if element.tag == "Quantity" else _NO_SECONDS.sub(":00", text.strip())
        if plain != text:
            element.text = plain


def _add(element: Element, own: Observations, validator: etree.XMLSchema, file: str, faults: list[Fault]) -> None:
    if validator.validate(element):
        own.positions.append(int(Decimal(element[0].text or "")))
        own.quantities.append(int(Decimal(element[1].text or "").scaleb(3)))
        own.lines.append(element[0].sourceline or 0)
    else:
        faults += _schema_errors(validator, file)
        if len(faults) > limits.FAULTS_PER_COLUMN:
            raise Refused([Fault(limits.TOO_MANY_FAULTS, faults[-1].place)])


def _schema_errors(validator: etree.XMLSchema, file: str) -> Iterator[Fault]:
    for error in list(validator.error_log)[: limits.FAULTS_PER_COLUMN]:
        message = say("This does not fit the schema: {cause}", cause=shorten(tidy(error.message), 300))
        yield Fault(message, Place(file, row=error.line or None), code="schema")


def _refusal(message: Message, source: InputFile, line: int | None = None) -> Refused:
    return Refused([Fault(message, Place(source.name, row=line or None))])
