"""A kind of thing that can need someone: which rows wait, who is told, and how they are worded."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from citygate.portal.today.items import Item
from core.parties.sides import side_of
from core.scope import Role, Viewer
from core.ui.rows import Row, RowSource
from market.processes import Process

# So many of one kind get a row of their own.
FEW = 3


@dataclass(frozen=True)
class Found:
    """What a kind's sources have. Each part is a source and its number of rows."""

    parts: Sequence[tuple[RowSource, int]]

    @property
    def number(self) -> int:
        return sum(number for _source, number in self.parts)

    def first(self, most: int | None = FEW) -> list[Row]:
        """Fetch the first rows of each source that has any."""
        return [row for source, number in self.parts if number for row in source.rows(limit=most)]


@dataclass(frozen=True)
class Kind:
    """`items` is called if any of the `sources` has a row, or if the kind has no sources.

    The sources are made `reusable`, so their `where` may use the day and the viewer, but not the time.
    """

    items: Callable[[Found], Iterable[Item]]
    sources: tuple[RowSource, ...]
    needs: Role
    side: str
    process: Process | None

    @property
    def name(self) -> str:
        return self.items.__name__

    def is_for(self, viewer: Viewer, processes: frozenset[Process]) -> bool:
        return (
            viewer.is_at_least(self.needs)
            and self.side in ("", side_of(viewer))
            and (self.process is None or self.process in processes)
        )


def kind(
    *sources: RowSource, needs: Role = Role.READER, side: str = "", process: Process | None = None
) -> Callable[[Callable[[Found], Iterable[Item]]], Kind]:
    """Make a function into a `Kind`, for viewers who have at least that role. The API names it after the function."""
    return lambda items: Kind(items, tuple(source.but(reusable=True) for source in sources), needs, side, process)
