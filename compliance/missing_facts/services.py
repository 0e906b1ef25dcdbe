"""Stores many missing facts in one commit. A fault is at `<place>.<column>`, and the caller names the places."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from common.faults import Fault, Forbidden, Place, Refused, Stale
from common.messages import say
from common.types import Values
from compliance.missing_facts.gaps import Gap, still_missing
from core.models import REGISTER_LOCK
from core.ui.questions import Questioned
from core.writing import Batch, Result, commit


@dataclass(frozen=True)
class Entry:
    """The values for one gap. None of them is empty."""

    gap: Gap
    values: Values


def fill_in(entries: Mapping[str, Entry]) -> Result[None]:
    """Store all the entries, or none."""
    try:
        return commit(_stage_all, entries)
    except (Questioned, Stale):
        raise
    except Refused as refusal:
        raise type(refusal)(each for fault in refusal.faults for each in _traced(fault, entries)) from None


def _stage_all(batch: Batch, entries: Mapping[str, Entry]) -> None:
    batch.require_writer()
    batch.check(partial(_require_missing, {entry.gap.finding["key"] for entry in entries.values()}), REGISTER_LOCK)
    faults, questions, is_forbidden = list[Fault](), list[Fault](), False
    for place, entry in entries.items():
        try:
            _stage(batch, entry)
        except Stale:
            raise
        except Refused as refusal:
            faults += [_at(place, entry, fault) for fault in refusal.faults]
            is_forbidden = is_forbidden or isinstance(refusal, Forbidden)
        questions += [_at(place, entry, question) for question in batch.questions]
        batch.questions.clear()  # or the same question would not be asked for the next row
    if faults:
        raise (Forbidden if is_forbidden else Refused)(faults)
    batch.questions += questions


def _stage(batch: Batch, entry: Entry) -> None:
    wanted = [column.name for column in entry.gap.columns]
    if other := next((name for name in entry.values if name not in wanted), None):
        raise Refused.because(say("This is not what is missing here. Give {names}.", names=", ".join(wanted)), other)
    if entry.values.keys().isdisjoint(column.name for column in entry.gap.kind.columns):
        raise Refused.because(say("A value is required here."), wanted[0])
    entry.gap.kind.save(batch, entry.gap.record, entry.values)


def _require_missing(keys: set[str]) -> None:
    if {each["key"] for each in still_missing(keys)} != keys:
        raise Stale


def _at(place: str, entry: Entry, fault: Fault) -> Fault:
    names = [*entry.values, *(column.name for column in entry.gap.columns)]
    column = fault.place.column if fault.place.column in names else names[0]
    return replace(fault, place=Place(column=f"{place}.{column}"))


def _traced(fault: Fault, entries: Mapping[str, Entry]) -> Iterator[Fault]:
    """Put a contradiction that only the commit finds at the rows of the meters that it names."""
    named = {value for name, value in fault.message.values if name in ("serial", "first", "second")}
    own = {place: each for place, each in entries.items() if each.gap.finding["serial"] in named}
    if own and "." not in fault.place.column:
        yield from (_at(place, entry, fault) for place, entry in own.items())
    else:
        yield fault
