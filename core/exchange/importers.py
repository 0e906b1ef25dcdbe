"""Where apps say which files they can read."""

from collections.abc import Callable
from dataclasses import dataclass, field

from common.faults import Fault
from common.questions import Questions
from core.writing import Batch
from formats.tables import limits
from formats.tables.sources import InputFile


@dataclass(frozen=True, slots=True)
class Options:
    decimal: str | None = None
    max_rows: int = limits.ROWS
    questions: Questions = field(default_factory=Questions)
    # In a request: an importer that would read more stored records raises `TooHeavy`.
    max_stored: int | None = None


@dataclass(frozen=True, slots=True)
class Importer:
    """`stage` puts the file's changes on the batch and writes nothing. It returns the number of rows and the faults."""

    type: str
    stage: Callable[[Batch, InputFile, Options], tuple[int, list[Fault]]]
    # Without it, the importer gets every file that no other recognises, and says what is wrong with it.
    recognises: Callable[[InputFile], bool] | None = None


_importers: dict[str, Importer] = {}


def register(importer: Importer) -> None:
    _importers[importer.type] = importer


def registered() -> list[Importer]:
    return list(_importers.values())


def importer_for(source: InputFile) -> Importer:
    fallback_last = sorted(_importers.values(), key=lambda importer: importer.recognises is None)
    return next(each for each in fallback_last if each.recognises is None or each.recognises(source))
