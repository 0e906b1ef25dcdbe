"""Reads a MIA file into its records."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import repeat
from operator import itemgetter
from typing import Any

from common.faults import Fault, Refused
from common.memory import without_cycle_collection
from formats.mia.checks import check_hours, day_lengths
from formats.mia.envelope import Envelope, header_of
from formats.mia.faults import Faults
from formats.mia.field_types import Choice
from formats.mia.header import Header
from formats.mia.layout import Field, Hours, Layout
from formats.mia.messages.catalogue import SPECS
from formats.mia.messages.spec import MessageSpec
from formats.mia.records import RecordReader, Records
from formats.mia.scan import Ints
from formats.mia.subjects import open_message, subject_in
from formats.readings import MISSING
from formats.tables.sources import InputFile


@dataclass(frozen=True, slots=True)
class MiaMessage:
    """A message as it was read.

    If it is `refused`, it has no records, and its last fault says why. Otherwise each fault refuses only its own line
    or value. `subject` is in capitals, and empty if it is unknown. Each of the faults is a `MiaFault`.
    """

    subject: str
    header: Header
    records: list[Any]
    faults: list[Fault]
    refused: bool


@without_cycle_collection()
def read_message(source: InputFile) -> MiaMessage:
    """Read any MIA message. Faults are reported in the result, and never raised."""
    subject, faults = subject_in(source) or "", Faults(source.name)
    try:
        envelope = open_message(source, faults)
        spec, header = SPECS[subject], envelope.header
        accepted = _accepted(spec, envelope, faults)
        del envelope
        columns = dict(_columns(spec.layout, accepted))
        rows = map(zip, repeat(list(columns)), zip(*columns.values(), strict=True))
        records = [spec.record(**dict(row)) for row in rows]
        for rule in spec.rules:
            records = rule(records, header, faults)
    except Refused as refusal:
        return MiaMessage(subject, header_of(source.data), [], refusal.faults, refused=True)
    return MiaMessage(subject, header, records, faults.listed(), refused=False)


def _accepted(spec: MessageSpec, envelope: Envelope, faults: Faults) -> Records:
    spec.check_count(envelope.numbers, faults)
    if spec.accepted:
        return spec.accepted(envelope, faults)
    records = RecordReader(spec.layout, envelope, faults).read()
    if records.hours:
        check_hours(records, faults)
    return records


def _columns(layout: Layout, records: Records) -> Iterator[tuple[str, Iterable[Any]]]:
    """Yield each attribute, with its value in every record."""
    yield "line", records.lines.tolist()
    for at, name in enumerate(layout.period.to):
        yield name, map(itemgetter(at), records.periods)
    singles = [field for field in layout.fields if isinstance(field, Field)][layout.period.width :]
    rows = list(map(tuple.__add__, records.names, records.rest))
    for at, single in enumerate(singles):
        names = single.to.split()
        for part, name in enumerate(names):
            values = map(itemgetter(at), rows)
            yield name, map(itemgetter(part), values) if names[1:] else values
    for field, hours in records.hours.items():
        if field.to:
            series = _series(field, hours, day_lengths(records))
            yield field.to, series if field.slots > 1 else map(itemgetter(0), series)


def _series(field: Hours, rows: Ints, lengths: Ints) -> Iterator[tuple[Any, ...]]:
    kind = field.kind
    for row, length in zip(rows, lengths.tolist(), strict=True):
        values = row[:length].tolist()
        if isinstance(kind, Choice):
            yield tuple(kind.options[value] for value in values)
        elif not field.scaled:
            yield tuple(None if value == MISSING else Decimal(value).scaleb(-kind.places) for value in values)
        elif min(values) == MISSING:
            yield tuple(None if value == MISSING else value for value in values)
        else:
            yield tuple(values)
