"""The columns of a list: how a value is shown on the page, and how it is exported."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from html import escape
from typing import Any

from django.urls import reverse
from django.utils.safestring import SafeString

from common.dates import BELGIUM
from common.messages import Message, Translator, say
from core.ui.i18n import display_value
from core.ui.rows import Row
from core.ui.selection import Choices
from formats.tables.kinds import Choice, Date, Number, Whole, Year
from formats.tables.moments import Moment
from formats.tables.schema import Column


@lru_cache(maxsize=8192)
def url(name: str, *args: Any) -> str:
    """Reverse a URL name, with a cache, because a list does this for every row."""
    return reverse(name, args=args)


@dataclass(frozen=True)
class ListColumn:
    """A column of a list.

    `sort` is the field to sort by: None for the column's own, and "" for none. `html` replaces the text on the page.
    """

    name: str
    label: Message
    labels: Choices | None = None
    link: Callable[[Row], str | None] | None = None
    style: str = ""
    sort: str | None = None
    html: Callable[[Row, Translator], str] | None = None
    exported: bool = True
    on_page: bool = True

    @classmethod
    def of(cls, column: Column, **changes: Any) -> "ListColumn":
        settings: dict[str, Any] = {"name": column.name, "label": with_unit(column)}
        if isinstance(column.kind, Choice):
            settings["labels"] = column.kind.labels
        elif isinstance(column.kind, Number | Whole) and not isinstance(column.kind, Year):
            settings["style"] = "number"
        elif isinstance(column.kind, Date | Moment):
            settings["style"] = "date"
        return cls(**settings | changes)

    def value(self, row: Row, words: Translator) -> Any:
        """Return the value for an export: labels in the reader's language, and dates and numbers as they are."""
        value = row[self.name]
        if self.labels and value in self.labels:
            return display_value(self.labels[value], words)
        if isinstance(value, datetime):
            return value.astimezone(BELGIUM).replace(microsecond=0, tzinfo=None)
        return words(value) if isinstance(value, Message) else value

    def text(self, row: Row, words: Translator) -> str:
        value = row[self.name]
        if self.labels:
            value = self.labels.get(value, value)
        elif self.style == "number" and type(value) is int:
            value = Decimal(value)
        return display_value(value, words)

    def content(self, row: Row, words: Translator) -> str:
        if self.html:
            return self.html(row, words)
        if self.style == "status":
            return badge(row[self.name], self.text(row, words)) if row[self.name] else ""
        text = escape(self.text(row, words))
        target = self.link(row) if self.link and text else None
        return f'<a href="{escape(target)}">{text}</a>' if target else text


def with_unit(column: Column) -> Message:
    return say("{label} ({unit})", label=column.label, unit=column.unit) if column.unit else column.label


def badge(status: str, label: str) -> SafeString:
    """Render a status. It has a word and a shape as well as a colour."""
    return SafeString(f'<span class="badge {escape(status)}">{escape(label)}</span>')


def action(label: Message, link: Callable[[Row], str | None]) -> ListColumn:
    """Make a last column with a link to where the row can be changed."""

    def html(row: Row, words: Translator) -> str:
        return f'<a href="{escape(target)}">{escape(words(label))}</a>' if (target := link(row)) else ""

    return ListColumn("action", say("Action"), style="action", sort="", html=html, exported=False)


def table_body(columns: Sequence[ListColumn], rows: list[Row], words: Translator) -> SafeString:
    """Render the rows. A template takes five times as long. `ListColumn.content` escapes every value."""
    openings = [f'<td class="{column.style}" data-label="{escape(words(column.label))}">' for column in columns]
    pairs = list(zip(openings, columns, strict=True))
    lines = ("".join([f"{opening}{column.content(row, words)}</td>" for opening, column in pairs]) for row in rows)
    return SafeString("".join([f"<tr>{line}</tr>\n" for line in lines]))


def table(columns: Sequence[ListColumn], rows: list[Row], words: Translator) -> SafeString:
    """Render a table without controls, for a part of a page, or nothing if there are no rows."""
    if not rows:
        return SafeString("")
    columns = [column for column in columns if column.on_page]
    head = "".join(f'<th scope="col" class="{column.style}">{escape(words(column.label))}</th>' for column in columns)
    body = table_body(columns, rows, words)
    return SafeString(f'<table class="rows"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>')


def facts(columns: Sequence[ListColumn], row: Row, words: Translator) -> SafeString:
    """Render one row as a list of labels and values, without the empty ones."""
    pairs = ((escape(words(column.label)), text) for column in columns if (text := column.content(row, words)))
    return SafeString("".join(f"<div><dt>{label}</dt><dd>{text}</dd></div>" for label, text in pairs))


def without(columns: tuple[ListColumn, ...], *names: str) -> list[ListColumn]:
    return [column for column in columns if column.name not in names]


DUE = ListColumn("due", say("Due"), style="date")
