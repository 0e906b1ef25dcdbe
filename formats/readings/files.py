"""Recognises a market file by its content.

`inspect` takes all of them; only those with a `Reader` load as metering data.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from common.faults import Fault
from formats.readings.content import Readings
from formats.readings.summary import Summary
from formats.tables.sources import InputFile

# Each has a `READER`: a `Reader` or an `Inspector`. They are imported one by one until a file is recognised, so those
# that a file's first line tells come first, and an `Inspector` imports its heavy parts only when it inspects.
_MODULES = (
    "formats.nps",
    "formats.mia",
    "formats.mia.inspector",
    "formats.toe.inspector",
    "formats.hourly",
    "formats.mia.shippers",
)


@dataclass(frozen=True, slots=True)
class Reader:
    """A format of metering data.

    `read` takes the decimal mark, if the user gave one. It reports faults in its result, and never raises them.
    """

    recognises: Callable[[InputFile], bool]
    read: Callable[[InputFile, str | None], Readings]


@dataclass(frozen=True, slots=True)
class Report:
    summary: Summary
    faults: list[Fault]
    refused: bool


@dataclass(frozen=True, slots=True)
class Inspector:
    """A format that holds no metering data.

    `type_of` gives a type such as `mia/GRF`, or None for a file of another format.
    """

    type_of: Callable[[InputFile], str | None]
    inspect: Callable[[InputFile], Report]

    def recognises(self, source: InputFile) -> bool:
        return self.type_of(source) is not None


@cache
def _reader(module: str) -> Reader | Inspector:
    reader: Reader | Inspector = import_module(module).READER
    return reader


def format_of(source: InputFile) -> Reader | Inspector | None:
    return next((reader for reader in map(_reader, _MODULES) if reader.recognises(source)), None)
