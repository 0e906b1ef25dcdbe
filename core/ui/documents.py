"""The columns of a list as blocks of a PDF."""

from collections.abc import Sequence

from common.messages import Translator
from core.ui.cells import ListColumn
from core.ui.rows import Row
from formats.pdf import Grid, Pairs


def grid(columns: Sequence[ListColumn], rows: list[Row], words: Translator) -> Grid:
    columns = [column for column in columns if column.exported]
    return Grid(
        [words(column.label) for column in columns],
        [[column.text(row, words) for column in columns] for row in rows],
        wide=[index for index, column in enumerate(columns) if "prose" in column.style],
        numbers=[index for index, column in enumerate(columns) if column.style == "number"],
    )


def pairs(columns: Sequence[ListColumn], row: Row, words: Translator) -> Pairs:
    """Return a row as labels and values, without the empty ones."""
    return Pairs([(words(column.label), text) for column in columns if (text := column.text(row, words))])
