"""Where apps say which files they read in bulk: too many values for one transaction, or for an audit entry each.

Such a file is staged in chunks that nothing reads, and published with the one short transaction that marks it loaded.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from common.faults import Fault
from common.messages import Message
from core.exchange.importers import Options
from core.exchange.models import InboxFile
from formats.tables.sources import InputFile


@dataclass(frozen=True, slots=True)
class LoadPreview:
    """What loading a file would do, for the current viewer. Unless it is `refused`, an error refuses only its part."""

    type: str
    rows: int
    faults: list[Fault]
    refused: bool
    has_news: bool
    # For people: a label and its value. And the same for programs, as JSON.
    summary: list[tuple[Message, Message]]
    figures: dict[str, object]


class Content(Protocol):
    """A file that has been read. Its methods run as the file's sender."""

    def outlook(self) -> LoadPreview: ...

    def stage(self, file: InboxFile, progress: Callable[[float], None]) -> None:
        """Outside any transaction. It calls `progress`, with the share that is done, between its chunks."""

    def publish(self, file: InboxFile) -> None:
        """In the transaction that marks the file loaded."""


@runtime_checkable
class Answered(Protocol):
    """A message whose sender gets an answer, also if it is refused. What counts is how things stand at `settle`."""

    def outlook(self) -> LoadPreview: ...

    def stage(self, file: InboxFile, progress: Callable[[float], None]) -> None: ...

    def settle(self, file: InboxFile) -> LoadPreview:
        """Judge, store and answer it, in the transaction that records the outcome."""

    def turn_down(self, file: InboxFile) -> LoadPreview:
        """The same for a refused preview, which nobody can confirm. If it is acceptable by now, nothing is done."""


@dataclass(frozen=True, slots=True)
class BulkImporter:
    recognises: Callable[[InputFile], bool]
    read: Callable[[InputFile, Options], Content | Answered]
    # Removes what was staged for a file and never published.
    unstage: Callable[[InboxFile], None] = lambda file: None
    # Derives what follows from published files. A worker does that too, so it may be left out or cut short.
    follow_up: Callable[[], object] = lambda: None
    # Where a loaded file's content can be seen, for the current viewer: labels with their addresses.
    links: Callable[[InboxFile], list[tuple[Message, str]]] = lambda file: []
    # Otherwise the inbox ignores bytes that it has loaded before, without reading them.
    judges_repeats: bool = False


_importers: list[BulkImporter] = []


def register(importer: BulkImporter) -> None:
    _importers.append(importer)


def registered() -> list[BulkImporter]:
    return list(_importers)


def importer_for(source: InputFile) -> BulkImporter | None:
    """The last to register goes first, so that a higher app can take over a lower one's files."""
    return next((each for each in reversed(_importers) if each.recognises(source)), None)
