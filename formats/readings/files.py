"""Tells a metering file by its content, and reads it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from formats.readings.content import Readings
from formats.tables.sources import Source

# Each has a `READER`. Those that a file's first line tells come first.
_PACKAGES = ("formats.nps", "formats.mia", "formats.hourly")


@dataclass(frozen=True, slots=True)
class Reader:
    """`read` takes the decimal mark, if the user gave one. It reports what is wrong, and raises nothing."""

    recognises: Callable[[Source], bool]
    read: Callable[[Source, str | None], Readings]


@cache
def _reader(package: str) -> Reader:
    reader: Reader = import_module(package).READER
    return reader


def reader_for(source: Source) -> Reader | None:
    return next((reader for reader in map(_reader, _PACKAGES) if reader.recognises(source)), None)
