"""Tick boxes on a list, to act on many rows at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from html import escape

from django.http import HttpRequest

from common.faults import BadValue, Refused
from common.messages import Message, Translator
from core.ui.cells import ListColumn
from core.ui.rows import Row
from core.ui.selection import whole_number


@dataclass(frozen=True)
class Ticks:
    """A box for each row, and a button for each action, which is a label and a URL.

    A button opens its URL with an `id` for each ticked row, and with `next` to come back to the list. `value` gives a
    row's `id`, or None if it gets no box. `label` names the row for a screen reader.
    """

    actions: Sequence[tuple[Message, str]]
    label: Callable[[Row, Translator], str]
    value: Callable[[Row], object] = lambda row: row["id"]

    def before(self, column: ListColumn) -> ListColumn:
        """Put the boxes in a list's first column. A column of their own would cost a phone a line for each row."""

        def html(row: Row, words: Translator) -> str:
            return f'<span class="tickable">{self._box(row, words)}<span>{column.content(row, words)}</span></span>'

        return replace(column, html=html)

    def _box(self, row: Row, words: Translator) -> str:
        if (value := self.value(row)) is None:
            return ""
        label = escape(self.label(row, words))
        return f'<input type="checkbox" form="ticked" name="id" value="{escape(str(value))}" aria-label="{label}">'


def ticked_ids(request: HttpRequest) -> list[int]:
    try:
        return list(dict.fromkeys(map(whole_number, request.GET.getlist("id"))))
    except BadValue as error:
        raise Refused.because(error.message) from None
