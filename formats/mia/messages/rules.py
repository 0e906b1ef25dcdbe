"""Checks across a record's fields, and across a message's records. None of them needs master data."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import Any

from common.faults import BadValue
from common.gas_time import days_between, last_of_month, month_of
from common.messages import say
from formats.mia.checks import last_of_each, overlap
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.header import Header
from formats.mia.messages.spec import Rule


def each_line(column: str, fault_of: Callable[[Any, Header], BadValue | None]) -> Rule:
    def rule(records: list[Any], header: Header, faults: Faults) -> list[Any]:
        kept = []
        for record in records:
            if cause := fault_of(record, header):
                faults.add(cause, "line", record.line, column)
            else:
                kept.append(record)
        return kept

    return rule


def one_month(first: str, last: str) -> Rule:
    """Make a rule that all records lie in one month: that of the earliest day (6.1.3)."""

    def rule(records: list[Any], header: Header, faults: Faults) -> list[Any]:
        end = last_of_month(min(map(attrgetter(first), records), default=date.min))
        for record in records:
            if (day := getattr(record, last)) > end:
                message = say("{day} is outside the message’s gas month, which ends with {end}.", day=day, end=end)
                raise faults.refusal(BadValue(message, Code.MONTH_BORDER), record.line)
        return records

    return rule


def one_version(attribute: str, column: str, code: Code, per_gos: bool = False) -> Rule:
    def rule(records: list[Any], header: Header, faults: Faults) -> list[Any]:
        firsts: dict[Hashable, Any] = {}
        months = {day: month_of(day) for day in set(map(attrgetter("day"), records))}
        for record in records:
            first = firsts.setdefault(per_gos and (record.gos, months[record.day]), record)
            if (version := getattr(record, attribute)) != (expected := getattr(first, attribute)):
                message = say(
                    "The version is {version} here, but {expected} in line {line}.",
                    version=str(version),
                    expected=str(expected),
                    line=first.line,
                )
                raise faults.refusal(BadValue(message, code), record.line, column)
        return records

    return rule


def no_repeats(key: str, code: Code = Code.OVERLAP) -> Rule:
    def rule(records: list[Any], header: Header, faults: Faults) -> list[Any]:
        keys, lines = list(map(attrgetter(*key.split()), records)), [record.line for record in records]
        return [records[row] for row in last_of_each(keys, lines, code, faults)]

    return rule


def no_overlaps(key: str, code: Code) -> Rule:
    return lambda records, header, faults: without_overlaps(records, key, code, faults)


def without_overlaps(records: Iterable[Any], key: str, code: Code, faults: Faults) -> list[Any]:
    """Resolve overlapping periods in favour of the later line, with a warning.

    The earlier line keeps its other days, as two records if need be.
    """
    alike, key_of = defaultdict(list), attrgetter(*key.split())
    for record in records:
        alike[key_of(record)].append(record)
    kept = [each for same in alike.values() for each in (_trimmed(same, code, faults) if same[1:] else same)]
    return sorted(kept, key=attrgetter("line"))


def _trimmed(records: list[Any], code: Code, faults: Faults) -> list[Any]:
    holders: dict[date, Any] = {}
    for record in records:
        days = days_between(record.first_day, record.last_day)
        if earlier := next((holders[day] for day in days if day in holders), None):
            faults.warn(overlap(earlier.line, code), record.line)
        holders.update(dict.fromkeys(days, record))
    runs = [list(days) for _line, days in groupby(sorted(holders), key=lambda day: holders[day].line)]
    return [replace(holders[days[0]], first_day=days[0], last_day=days[-1]) for days in runs]
