"""Makes a month's files, one at a time, each checked against the schema."""

import re
import secrets
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date, datetime
from uuid import UUID

import numpy as np

from common.dates import BELGIUM
from formats.toe import schema
from formats.toe.file_types import AGGREGATED, ELEMENTS, FILE_TYPES, VERSION, FileType, Level
from formats.toe.months import quarters_in, start_of
from formats.toe.volumes import PASS_THROUGH, PLACES, Series

_ROUNDING_UNIT = 10 ** (PLACES - 3)
_QUANTITY = re.compile(rb"<Quantity>(\d+)")
_OBSERVATION = b"<Observation><Position>%d</Position><Quantity>%d.%03d</Quantity></Observation>\n"


@dataclass(frozen=True, slots=True)
class ToeFile:
    """A file that has been written.

    `total` is the sum of the quantities in its text, read back from that, in thousandths of a kW.
    """

    type: str
    receiver: str
    name: str
    parts: list[bytes]
    total: int


def write_files(
    volumes: Sequence[Series], month: date, transaction: UUID, now: datetime, also: Collection[tuple[str, str]] = ()
) -> Iterator[ToeFile]:
    """Yield the month's files.

    A receiver without volumes gets no file, unless its type and number are in `also`: then an empty one. It raises if a
    file fails a check, perhaps after giving it: send none before the last has come.
    """
    totals = Counter[str]()
    # The check of one file runs beside the writing of the next.
    with ThreadPoolExecutor(1) as pool:
        checked = pool.submit(lambda: None)
        for kind, receiver, parts in _texts(volumes, month, transaction, now, also):
            checked.result()
            checked = pool.submit(schema.require_valid, parts)
            total = sum(sum(map(int, _QUANTITY.findall(part.replace(b".", b"")))) for part in parts)
            totals[kind.code] += total
            name = f"{kind.code}-{VERSION}-{receiver}-{month:%Y%m}-{secrets.token_hex(6).upper()}.xml"
            yield ToeFile(kind.code, receiver, name, parts, total)
        checked.result()
    if not agree(totals):
        raise RuntimeError(f"The aggregated files do not sum to the same total: {totals}")


def agree(totals: Mapping[str, int]) -> bool:
    return len({totals.get(code, 0) for code in AGGREGATED}) == 1


def _texts(
    volumes: Sequence[Series], month: date, transaction: UUID, now: datetime, also: Collection[tuple[str, str]]
) -> Iterator[tuple[FileType, str, list[bytes]]]:
    for kind in FILE_TYPES:
        own = [each for each in volumes if (each.key.regime != PASS_THROUGH) == kind.is_aggregated]
        by_receiver = {receiver: series for (receiver,), series in _grouped(own, (kind.receiver,))}
        for receiver in sorted(by_receiver.keys() | {number for code, number in also if code == kind.code}):
            count, body = _children(kind.levels, by_receiver.get(receiver, []), month, 1)
            if count or (kind.code, receiver) in also:
                yield (
                    kind,
                    receiver,
                    [_head(kind, receiver, transaction, now, count), *body, f"</{kind.root}>\n".encode()],
                )


def _head(kind: FileType, receiver: str, transaction: UUID, now: datetime, count: int) -> bytes:
    values = {
        "TransactionID": transaction,
        "MessageCreationDateTime": _moment(now),
        "ReceiverID": receiver,
        kind.levels[0].counter: count,
    }
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<{kind.root}>\n'.encode() + _elements(values.items(), 1)


def _grouped(volumes: Iterable[Series], fields: tuple[str, ...]) -> list[tuple[tuple[str, ...], list[Series]]]:
    groups = defaultdict(list)
    for each in volumes:
        groups[tuple(getattr(each.key, name) for name in fields)].append(each)
    return sorted(groups.items())


def _children(levels: Sequence[Level], volumes: list[Series], month: date, depth: int) -> tuple[int, list[bytes]]:
    """Return how many elements of the first level have a quantity, and their text."""
    level, *deeper = levels
    count, parts, indent = 0, [], "  " * depth
    for values, own in _grouped(volumes, level.fields):
        inner, body = _children(deeper, own, month, depth + 1) if deeper else _observations(own, month, depth + 1)
        if inner:
            count += 1
            named: list[tuple[str, object]] = [*zip(map(ELEMENTS.__getitem__, level.fields), values, strict=True)]
            named += [(deeper[0].counter, inner)] if deeper else [("UnitType", "KWT"), ("ObservationCounter", inner)]
            parts += [f"{indent}<{level.element}>\n".encode(), _elements(named, depth + 1)]
            parts += [*body, f"{indent}</{level.element}>\n".encode()]
    return count, parts


def _observations(volumes: list[Series], month: date, depth: int) -> tuple[int, list[bytes]]:
    sums = np.zeros(quarters_in(month) + 1, np.int64)
    for each in volumes:
        sums[each.positions] += each.powers
    quantities = (sums + _ROUNDING_UNIT // 2) // _ROUNDING_UNIT
    positions = np.flatnonzero(quantities)
    numbers = np.column_stack([positions, *np.divmod(quantities[positions], 1000)])
    period = {
        "PeriodStart": _moment(start_of(month, 1)),
        "PeriodEnd": _moment(start_of(month, len(sums))),
        "PeriodResolution": "PT15M",
    }
    indent = b"  " * depth
    return len(positions), [
        b"%b<TimeSeriesPeriod>\n%b%b</TimeSeriesPeriod>\n" % (indent, _elements(period.items(), depth + 1), indent),
        (indent + _OBSERVATION) * len(positions) % tuple(numbers.ravel().tolist()),
    ]


def _elements(values: Iterable[tuple[str, object]], depth: int) -> bytes:
    """Write simple elements. No value needs escaping, since the schema allows only letters, digits and a few signs."""
    return "".join(f"{'  ' * depth}<{name}>{value}</{name}>\n" for name, value in values).encode()


def _moment(moment: datetime) -> str:
    return moment.astimezone(BELGIUM).isoformat(timespec="milliseconds")
