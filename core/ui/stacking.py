"""Several columns in one cell, for a list that is too wide for a laptop. An export keeps them apart."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape

from common.messages import Translator
from core.ui.cells import ListColumn
from core.ui.rows import Row


def stacked(columns: Sequence[ListColumn], *stacks: tuple[str, ...]) -> list[ListColumn]:
    """Combine columns. Each stack names its columns from the top down; one that `columns` lacks is left out."""
    by_name = {column.name: column for column in columns}
    for top, *others in stacks:
        below = [by_name[name] for name in others if name in by_name]
        by_name |= {column.name: replace(column, on_page=False) for column in below}
        by_name[top] = _with(by_name[top], below)
    return list(by_name.values())


def _with(top: ListColumn, below: list[ListColumn]) -> ListColumn:
    def line(column: ListColumn, row: Row, words: Translator) -> str:
        if not (content := column.content(row, words)):
            return ""
        # A bare figure or date needs its label, and a name or a badge does not.
        label = f"{escape(words(column.label))}: " if column.style in ("number", "date") else ""
        return f'<small class="below">{label}{content}</small>'

    def html(row: Row, words: Translator) -> str:
        return f"<div>{top.content(row, words)}{''.join(line(column, row, words) for column in below)}</div>"

    return replace(top, html=html)
