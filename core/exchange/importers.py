"""Defines an importer, and finds the one that reads a file. citygate/hooks.py lists them all, in order."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

from common.faults import Fault
from common.messages import Message
from common.questions import Questions
from core.exchange.instructions import AS_IT_IS, Findings, Instructions
from core.exchange.models import InboxFile
from core.hooks import HOOKS
from core.writing import Batch
from formats.tables import limits
from formats.tables.sources import InputFile


@dataclass(frozen=True, slots=True)
class Options:
    """How to read a file."""

    decimal: str | None = None
    max_rows: int = limits.ROWS
    questions: Questions = field(default_factory=Questions)
    # Set during a request. An importer that would read more stored records than this raises `TooHeavy`.
    max_stored: int | None = None
    instructions: Instructions = AS_IT_IS
    found: Findings = field(default_factory=Findings)


@dataclass(frozen=True, slots=True)
class LoadPreview:
    """What loading a bulk file would do. Unless the file is `refused`, an error refuses only its line or value."""

    type: str
    rows: int
    faults: list[Fault]
    refused: bool
    has_news: bool
    # Labels with their values, for the file's page. `figures` gives the same to the API.
    summary: list[tuple[Message, Message]]
    figures: dict[str, object]


class Content(Protocol):
    """A bulk file that has been read. Its methods run with the rights of the file's sender."""

    def preview(self) -> LoadPreview: ...

    def stage(self, file: InboxFile, progress: Callable[[float], None]) -> None:
        """Write the values in chunks that no query sees yet, and call `progress` with the share that is done."""

    def publish(self, file: InboxFile) -> None:
        """Make the staged values visible, in the transaction that marks the file loaded."""


@runtime_checkable
class AnsweredContent(Protocol):
    """A bulk file whose sender gets an answer, even if it is refused."""

    def preview(self) -> LoadPreview: ...

    def stage(self, file: InboxFile, progress: Callable[[float], None]) -> None: ...

    def store_and_answer(self, file: InboxFile) -> LoadPreview:
        """Check the file again, store it and answer it, in the transaction that records the outcome."""

    def answer_refusal(self, file: InboxFile) -> LoadPreview:
        """Answer a file whose preview was refused. Do nothing if it has become acceptable since."""


@dataclass(frozen=True, kw_only=True)
class Importer:
    """Reads one kind of file. Make a `BatchImporter`, unless the file is too large for one transaction."""

    # Every upload may pass here, so it should look only at the start of the file.
    recognises: Callable[[InputFile], bool]
    # The market process that must be switched on, if any.
    process: str = ""


@dataclass(frozen=True, kw_only=True)
class BatchImporter(Importer):
    """Stores a file in one transaction, with an audit entry for each record."""

    # A key of `file_types.TYPES`.
    type: str
    # Puts the file's changes on the batch without committing it. Returns the number of rows, and the faults.
    stage: Callable[[Batch, InputFile, Options], tuple[int, list[Fault]]]


@dataclass(frozen=True, kw_only=True)
class BulkImporter(Importer):
    """Stores a file in chunks and then publishes them at once, or stores a message and answers its sender."""

    read: Callable[[InputFile, Options], Content | AnsweredContent]
    # Deletes what was staged for a file and never published.
    unstage: Callable[[InboxFile], None] = lambda file: None
    # Updates derived data after a file is published. A worker does the same, so this may be skipped or interrupted.
    follow_up: Callable[[], object] = lambda: None
    # Gives the label and URL of each page where the current viewer can see a loaded file's content.
    links: Callable[[InboxFile], list[tuple[Message, str]]] = lambda file: []
    # A bulk file cannot be undone. This may say what to do instead, with the label and URL of the page for that.
    instead_of_undo: Callable[[InboxFile], tuple[Message, tuple[Message, str]] | None] = lambda file: None
    # By default the inbox skips bytes that it has loaded before. With this, the importer reads them and decides.
    reads_repeats: bool = False


def importer_for(source: InputFile) -> BatchImporter | BulkImporter:
    """Return the first importer that is switched on and recognises the file. The last in the list takes any file."""
    on = {"", *HOOKS["processes_on"]()}
    importers: list[BatchImporter | BulkImporter] = HOOKS["importers"]
    return next(each for each in importers if each.process in on and each.recognises(source))


def bulk_importers() -> list[BulkImporter]:
    return [each for each in HOOKS["importers"] if isinstance(each, BulkImporter)]
