"""Renders the filters and the sortable header of a list. A template takes five times as long."""

from collections.abc import Mapping, Sequence
from html import escape
from urllib.parse import urlencode

from django.utils.safestring import SafeString

from common.dates import iso_date
from common.messages import Translator, say
from core.ui.cells import ListColumn
from core.ui.i18n import display_value
from core.ui.selection import Choices, Filter
from core.ui.station_fields import station_filter, suggesting

_ALL = say("All")


def filter_controls(
    filters: Sequence[Filter], query: Mapping[str, str], words: Translator, free_text: bool = False
) -> SafeString:
    """Render the filters. Without `free_text`, one that takes any text shows only once a link has set it."""
    return SafeString("".join(_control(each, query.get(each.name, ""), words, free_text) for each in filters))


def shows(query: Mapping[str, str], column: ListColumn) -> bool:
    return bool(query.get(f"show_{column.name}"))


def column_controls(columns: Sequence[ListColumn], query: Mapping[str, str], words: Translator) -> SafeString:
    boxes = (
        f'<label><span>{escape(words(column.label))}</span><input type="checkbox" name="show_{column.name}"'
        f"{' checked' if shows(query, column) else ''}></label>"
        for column in columns
    )
    return SafeString("".join(boxes))


def _control(each: Filter, value: str, words: Translator, free_text: bool) -> str:
    if choices := each.offered():
        field = f'<select name="{each.name}">{_options(choices, value, words)}</select>'
    elif each.parse is station_filter and not each.hidden:
        attributes = "".join(f' {name}="{escape(text)}"' for name, text in suggesting(words).items())
        field = f'<input type="text" name="{each.name}" value="{escape(value)}"{attributes}>'
    elif value or (not each.hidden and (free_text or each.parse is iso_date)):
        kind = "hidden" if each.hidden else "date" if each.parse is iso_date else "text"
        field = f'<input type="{kind}" name="{each.name}" value="{escape(value)}">'
    else:
        return ""
    return field if each.hidden else f"<label><span>{escape(words(each.label))}</span>{field}</label>"


def _options(choices: Choices, value: str, words: Translator) -> str:
    options = {"": words(_ALL)} | {key: display_value(label, words) for key, label in choices.items()}
    if value not in options and all(key in options for key in value.split(",")):
        options[value] = " + ".join(options[key] for key in value.split(","))
    return "".join(
        f'<option value="{escape(key)}"{" selected" if key == value else ""}>{escape(label)}</option>'
        for key, label in options.items()
    )


def sortable_head(columns: Sequence[ListColumn], query: Mapping[str, str], words: Translator) -> SafeString:
    others = urlencode({name: value for name, value in query.items() if name != "sort"})
    cells = []
    for column in columns:
        order = {column.name: "ascending", f"-{column.name}": "descending"}.get(query.get("sort", ""), "none")
        label = escape(words(column.label))
        if column.sort != "":
            target = f"?{others}{'&' if others else ''}sort={'-' if order == 'ascending' else ''}{column.name}"
            label = f'<a href="{escape(target)}">{label}</a>'
        cells.append(f'<th scope="col" class="{column.style}" aria-sort="{order}">{label}</th>')
    return SafeString("".join(cells))
