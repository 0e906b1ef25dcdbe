"""Writes records as a file that is exactly as the contract has it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from operator import attrgetter
from typing import Any

from common.faults import BadValue
from common.gas_time import GAS
from common.memory import without_cycle_collection
from common.messages import say
from formats.mia.codes import Code
from formats.mia.envelope import write_envelope
from formats.mia.faults import StrictFaults
from formats.mia.field_types import Choice, Moment
from formats.mia.header import Header
from formats.mia.layout import Field, Hours, Layout
from formats.mia.messages.catalogue import SPECS
from formats.mia.periods import Period

_Writer = Callable[[Any], str]


@without_cycle_collection()
def write_message(subject: str, header: Header, records: Iterable[Any]) -> bytes:
    """Write a message without rounding anything. Raises `Refused`, naming the record (from 1) and the field."""
    spec, faults = SPECS[subject.upper()], StrictFaults("")
    numbered = [replace(record, line=number) for number, record in enumerate(records, 1)]
    spec.check_count(range(1, len(numbered) + 1), faults)
    is_variant, variant = spec.variant or (lambda _record: False, spec.layout)
    usual, other, lines = _writers(spec.layout), _writers(variant), []
    for record in numbered:
        cells = []
        for column, write in other if is_variant(record) else usual:
            try:
                cells.append(write(record))
            except BadValue as cause:
                faults.add(cause, "line", record.line, column)
        lines.append(";".join(cells) + ";")
    for rule in (*spec.rules, *spec.strict):
        rule(numbered, header, faults)
    return write_envelope(spec.layout.subject, header, lines)


def _writers(layout: Layout) -> list[tuple[str, _Writer]]:
    period = layout.period
    writers = [("", _period_writer(period))] if period.width else []
    for field in layout.fields[period.width :]:
        writers.append((field.name, _hours_writer(field) if isinstance(field, Hours) else _field_writer(field)))
    return writers


def _period_writer(period: Period) -> _Writer:
    @cache
    def write(*values: Any) -> str:
        moments = period.write(*values)
        text = ";".join(map(Moment().write, moments))
        if period.read(*moments) != values:
            raise BadValue(say("This gas day has no such hour."), Code.TIME)
        return text

    return lambda record: write(*[getattr(record, name) for name in period.to])


def _field_writer(field: Field) -> _Writer:
    if not field.to:
        only = _only_choice(field)
        return lambda record: only
    write, value_of = cache(field.write), attrgetter(*field.to.split())
    return lambda record: write(value_of(record))


def _hours_writer(field: Hours) -> _Writer:
    length = cache(GAS.length)
    if not field.to:
        filled = cache(lambda day: field.write([_only_choice(field)] * length(day)))
        return lambda record: filled(record.day)
    if field.slots == 1:
        return lambda record: field.write([getattr(record, field.to)])

    def write(record: Any) -> str:
        values, hours = getattr(record, field.to), length(record.day)
        if len(values) != hours and (len(values) or not field.optional):
            message = say("The gas day {day} needs a value for each of its {hours} hours.", day=record.day, hours=hours)
            raise BadValue(message, Code.FIELD_COUNT)
        return field.write(values)

    return write


def _only_choice(field: Field | Hours) -> str:
    assert isinstance(field.kind, Choice)
    return field.kind.options[0]
