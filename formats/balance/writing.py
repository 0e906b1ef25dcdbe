"""Writes the balance as JSON, CSV, a workbook or text.

A month has millions of rows, so JSON and CSV are joined from prepared pieces of text.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.dates import BELGIUM
from common.faults import Refused
from common.messages import say
from formats.balance.reading import Gos
from formats.tables.writers import Output, to_csv, to_xlsx

ALLOCATIONS = ("gos", "start", "dso", "shipper", "energy")
RESIDUES = ("gos", "start", "energy")
_TAILS = 10_000
_SHEET_ROWS = 2**20 - 1


@dataclass(frozen=True, slots=True)
class Result:
    """The balance of one GOS. `allocated` is laid out as the GOS's `metered`; `residues` has a value per hour."""

    gos: Gos
    allocated: NDArray[Any]
    residues: NDArray[Any]


def as_json(results: Sequence[Result]) -> Iterator[bytes]:
    quoted = cache(partial(json.dumps, ensure_ascii=False))
    yield b'{"allocations": ['
    for index, result in enumerate(result for result in results if result.gos.listed.any()):
        part = _joined(
            result,
            lambda gos, start: f',\n{{"gos": {quoted(gos)}, "start": "{start}", ',
            lambda dso, shipper: f'"dso": {quoted(dso)}, "shipper": {quoted(shipper)}, "energy": "',
            '"}',
        )
        yield part if index else part.removeprefix(b",")
    residues = [dict(zip(RESIDUES, map(str, row), strict=True)) for row in _residues(results)]
    yield f'\n], "residues": {json.dumps(residues, ensure_ascii=False)}}}\n'.encode()


def as_csv(results: Sequence[Result]) -> Iterator[bytes]:
    """Write CSV. A residue is a row without a DSO or a shipper, so that each hour still adds up."""

    @cache
    def cells(*texts: str) -> str:
        return to_csv(Output("", texts, ())).decode("utf-8-sig").removesuffix("\r\n") + ","

    yield to_csv(Output("", ALLOCATIONS, ()))
    for result in results:
        yield _joined(result, lambda gos, start: f"{cells(gos)}{start},", cells, "\r\n")
    yield "".join(f"{cells(gos)}{start},,,{energy}\r\n" for gos, start, energy in _residues(results)).encode()


def as_xlsx(results: Sequence[Result]) -> bytes:
    if sum(int(result.gos.listed.sum()) for result in results) > _SHEET_ROWS:
        raise Refused.because(
            say("A sheet holds {limit} rows at most. Choose CSV or JSON.", limit=Decimal(_SHEET_ROWS))
        )
    return to_xlsx(
        [Output("allocations", ALLOCATIONS, _allocations(results)), Output("residues", RESIDUES, _residues(results))]
    )


def as_text(results: Sequence[Result]) -> bytes:
    rows = [
        *_allocations(results),
        *((gos, start, "", "(residue)", energy) for gos, start, energy in _residues(results)),
    ]
    header = ("GOS", "Start", "DSO", "Shipper", "kWh")
    widths = [max(map(len, map(str, column))) for column in zip(header, *rows, strict=True)]
    line = "{{:{}}}  {{:{}}}  {{:{}}}  {{:{}}}  {{:>{}}}\n".format(*widths)
    return "".join(line.format(*row) for row in [header, *rows]).encode()


WRITERS: dict[str, Callable[[Sequence[Result]], bytes | Iterator[bytes]]] = {
    "table": as_text,
    "json": as_json,
    "csv": as_csv,
    "xlsx": as_xlsx,
}


@cache
def iso(start: datetime) -> str:
    return start.astimezone(BELGIUM).isoformat()


def _joined(result: Result, hour: Callable[[str, str], str], holder: Callable[[str, str], str], end: str) -> bytes:
    """Write each allocation as the text of its hour, that of its holder, its energy, and then `end`."""
    gos = result.gos
    rows, columns = np.nonzero(gos.listed)
    energy = result.allocated[rows, columns]
    holders = [holder(*each) + sign for sign in ("", "-") for each in gos.holders]
    parts = np.empty((len(rows), 4), object)
    parts[:, 0] = np.array([hour(gos.name, iso(start)) for start in gos.starts], object)[rows]
    parts[:, 1] = np.array(holders, object)[columns + (energy < 0) * len(gos.holders)]
    hundreds, codes = np.unique(abs(energy) // _TAILS, return_inverse=True)
    parts[:, 2] = np.array([str(each or "") for each in hundreds.tolist()], object)[codes]
    parts[:, 3] = _tails(end)[(abs(energy) % _TAILS + (abs(energy) >= _TAILS) * _TAILS).astype(np.int64)]
    return "".join(parts.ravel().tolist()).encode()


@cache
def _tails(end: str) -> NDArray[Any]:
    """List the texts for a number's last four digits: first as a number of their own, then padded to follow others."""
    return np.array(
        [f"{each // 100:0{width}}.{each % 100:02}{end}" for width in (1, 2) for each in range(_TAILS)], object
    )


def _allocations(results: Sequence[Result]) -> Iterator[tuple[str, str, str, str, Decimal]]:
    for result in results:
        gos = result.gos
        for (row, column), energy in zip(
            np.argwhere(gos.listed).tolist(), result.allocated[gos.listed].tolist(), strict=True
        ):
            yield gos.name, iso(gos.starts[row]), *gos.holders[column], Decimal(energy).scaleb(-2)


def _residues(results: Sequence[Result]) -> Iterator[tuple[str, str, Decimal]]:
    for result in results:
        for row in np.flatnonzero(result.residues).tolist():
            yield result.gos.name, iso(result.gos.starts[row]), Decimal(int(result.residues[row])).scaleb(-2)
