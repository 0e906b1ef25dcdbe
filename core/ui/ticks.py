"""Tick boxes on a list, to act on many rows at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from html import escape

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect

from common.faults import BadValue, Refused
from common.messages import Message, Translator, say
from core.ui.cells import ListColumn
from core.ui.forms import next_page
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.ui.selection import whole_number

# The ticked rows travel in a URL, which a server takes up to 8 kB.
MOST_TICKS = 200


@dataclass(frozen=True)
class Ticks:
    """A box for each row, and a button for each action, which is a label and a URL.

    A button opens its URL with an `id` for each ticked row, and with `next` to come back to the list. `value` gives a
    row's `id`, or None if it gets no box. `label` names the row for a screen reader.
    """

    actions: Sequence[tuple[Message, str]]
    label: Callable[[Row, Translator], str]
    value: Callable[[Row], object] = lambda row: row["id"]

    def before(self, column: ListColumn, checked: bool) -> ListColumn:
        """Put the boxes in a list's first column. A column of their own would cost a phone a line for each row."""

        def html(row: Row, words: Translator) -> str:
            box = self._box(row, words, checked)
            return f'<span class="tickable">{box}<span>{column.content(row, words)}</span></span>'

        return replace(column, html=html)

    def _box(self, row: Row, words: Translator, checked: bool) -> str:
        if (value := self.value(row)) is None:
            return ""
        own = f'value="{escape(str(value))}" aria-label="{escape(self.label(row, words))}"'
        return f'<input type="checkbox" form="ticked" name="id" {own}{" checked" if checked else ""}>'


def ticked(request: HttpRequest) -> list[str]:
    if len(values := request.GET.getlist("id")) > MOST_TICKS:
        raise Refused.because(say("Choose at most {limit} rows at a time.", limit=MOST_TICKS))
    return values


def ticked_ids(request: HttpRequest) -> list[int]:
    try:
        return list(dict.fromkeys(map(whole_number, ticked(request))))
    except BadValue as error:
        raise Refused.because(error.message) from None


def back_to_list(request: HttpRequest, default: str, advice: Message) -> HttpResponse:
    """Answer a request in which nothing suitable was ticked."""
    messages.warning(request, get_translator()(advice))
    return HttpResponseRedirect(next_page(request) or default)
