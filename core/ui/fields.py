"""The fields of a form, made from the same columns that describe the files."""

import hashlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from decimal import Decimal
from types import MappingProxyType
from typing import Any

from django import forms

from common.dates import BELGIUM, today
from common.faults import BadValue, Refused
from common.messages import Message, Translator, say
from common.types import Values
from core.ui.cells import with_unit
from core.ui.i18n import display_value, get_translator
from core.ui.selection import Choices
from core.ui.station_fields import read_stations, suggesting
from formats.tables.addresses import Email, Phone
from formats.tables.identifiers import Identifier, StationCode, StationCodes
from formats.tables.kinds import CellType, Choice, Date, Number, Text, Whole, YesNo
from formats.tables.limits import MIB
from formats.tables.moments import Moment
from formats.tables.named_numbers import NamedNumbers
from formats.tables.number_rows import NumberRows
from formats.tables.placeholders import is_word_for_unknown
from formats.tables.schema import Column
from formats.tables.sources import InputFile
from formats.tables.style import Style

_ROUGH_EXAMPLES = say("31/12/2019, Oct 2019 or 2019")


@dataclass(frozen=True)
class Upload(CellType):
    """The type of a file column, of at most `most` bytes. `accept` only guides the browser."""

    accept: str
    most: int

    @property
    def too_large(self) -> Message:
        return say("The file is larger than the limit of {limit} MiB.", limit=self.most // MIB)

    def read(self, cell: Any, style: Style) -> InputFile | None:
        if cell is None:
            return None
        if cell.size > self.most:
            raise BadValue(self.too_large)
        return InputFile(cell.name, cell.read())


@dataclass(frozen=True)
class Tick(YesNo):
    """A yes or no that a form shows as a tick box, and so never leaves open."""


class ColumnForm(forms.Form):
    """A Django form with a field for each column. `FormPage` explains the arguments."""

    def __init__(
        self,
        columns: Sequence[Column],
        data: Any = None,
        files: Any = None,
        *,
        values: Mapping[str, Any],
        choices: Mapping[str, Choices] = MappingProxyType({}),
        suggested: Collection[str] = (),
        fixed: Collection[str] = (),
        depends_on: object = None,
    ) -> None:
        self.columns, words = columns, get_translator()
        initial = {column.name: _as_typed(column.kind, values.get(column.name), words) for column in self.columns}
        super().__init__(data, files, initial=initial, label_suffix="")
        self.style, self._decimal_mark = typed_style(), words.decimal_mark
        self.values: Values = {}
        self._opened_with, self._choices = values, choices
        self.fingerprint = hashlib.sha256(repr([depends_on, *map(values.get, initial)]).encode()).hexdigest()
        for column in self.columns:
            # A tab before the first pasted number says that its row starts with an empty cell.
            unstripped: dict[str, Any] = {"strip": False} if isinstance(column.kind, NumberRows) else {}
            self.fields[column.name] = (forms.Field if isinstance(column.kind, Upload) else forms.CharField)(
                label=words(with_unit(column)),
                help_text=words(column.help) if column.help else "",
                required=column.must_be_filled and column.name not in fixed,
                disabled=column.name in fixed,
                widget=_widget(column, choices.get(column.name), column.name in suggested, bool(initial[column.name])),
                **unstripped,
            )

    def clean(self) -> Values:
        for column in self.columns:
            if column.name in self.cleaned_data and not self.fields[column.name].disabled:
                value = self.values[column.name] = self._read(column)
                if column.must_be_filled and value == column.kind.empty and column.name not in self.errors:
                    self.add_error(column.name, get_translator()(say("A value is required here.")))
                if isinstance(value, datetime) and self.cleaned_data[column.name] == self.initial[column.name]:
                    # The field has no offset, so it cannot tell the two passes of October's repeated hour apart.
                    self.values[column.name] = (
                        self._opened_with[column.name].astimezone(UTC).replace(second=0, microsecond=0)
                    )
        return self.cleaned_data

    def _read(self, column: Column) -> Any:
        text, style = self.cleaned_data[column.name], replace(self.style, unit=column.read_in)
        is_untouched = text == self.initial[column.name]
        if isinstance(column.kind, Identifier) and is_word_for_unknown(text):
            # A stored record may have a name that reads as a placeholder, such as "n/a". It must stay selectable.
            if is_untouched or text in self._choices.get(column.name, ()):
                return text
        elif is_untouched and isinstance(column.kind, Number):
            style.decimal_mark = self._decimal_mark
        return read_field(self, column.name, column.kind, style)


def typed_style() -> Style:
    """Return the style for typed values. It has no decimal mark: the page's language does not tell which is used."""
    return Style(today(), typed=True)


def read_field(form: forms.BaseForm, name: str, kind: CellType, style: Style | None = None) -> Any:
    """Read a field's value as its column does, and add any error to the form."""
    typed, style = form.cleaned_data[name], style or typed_style()
    try:
        return (
            read_stations(kind, typed, style)
            if isinstance(kind, StationCode | StationCodes)
            else kind.read(typed, style)
        )
    except BadValue as error:
        form.add_error(name, get_translator()(error.message))
        return kind.empty


def add_faults(form: forms.BaseForm, refusal: Refused) -> None:
    for fault in refusal.faults:
        form.add_error(
            fault.place.column if fault.place.column in form.fields else None, get_translator()(fault.message)
        )


def _as_typed(kind: CellType, value: Any, words: Translator) -> str | bool:
    if isinstance(kind, Tick):
        return bool(value)
    if isinstance(kind, NumberRows):
        return (value or "").replace(".", words.decimal_mark)
    if isinstance(kind, NamedNumbers):
        return "\n".join(kind.in_words(value or "", words))
    if isinstance(value, datetime):
        return f"{value.astimezone(BELGIUM):%Y-%m-%dT%H:%M}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return f"{value:f}".replace(".", words.decimal_mark)
    return "" if value is None else str(value)


def _widget(column: Column, choices: Choices | None, has_suggestions: bool, has_value: bool) -> forms.Widget:
    kind, words = column.kind, get_translator()
    if isinstance(kind, Tick):
        return forms.CheckboxInput()
    if choices is None and isinstance(kind, Choice):
        choices = {"yes": kind.labels[True], "no": kind.labels[False]} if isinstance(kind, YesNo) else kind.labels
    if choices is not None:
        blank = [] if column.must_be_filled and (has_value or len(choices) == 1) else [("", "")]
        return forms.Select(
            choices=[*blank, *((value, display_value(label, words)) for value, label in choices.items())]
        )
    if isinstance(kind, StationCode):
        return forms.TextInput(suggesting(words))
    if isinstance(kind, StationCodes):
        return forms.Textarea({"rows": 3, **suggesting(words)})
    if isinstance(kind, Date) and kind.rough:
        return forms.TextInput(
            {"autocomplete": "off", "placeholder": words(_ROUGH_EXAMPLES), "data-calendar": words(say("Calendar"))}
        )
    if isinstance(kind, Date):
        return forms.DateInput({"type": "date"})
    if isinstance(kind, Moment):
        return forms.TextInput({"type": "datetime-local"})
    if isinstance(kind, Upload):
        return forms.FileInput(
            {"accept": kind.accept, "data-most-bytes": kind.most, "data-too-large": words(kind.too_large)}
        )
    if isinstance(kind, NumberRows | NamedNumbers):
        return forms.Textarea({"rows": 6, "spellcheck": "false"})
    if isinstance(kind, Text) and kind.multiline:
        return forms.Textarea({"rows": 3})
    attributes = {"autocomplete": "off"}
    if isinstance(kind, Email | Phone):
        attributes["inputmode"] = "email" if isinstance(kind, Email) else "tel"
    # A phone's number pad has no minus sign.
    if isinstance(kind, Number | Whole) and kind.minimum >= 0:
        attributes["inputmode"] = "decimal" if isinstance(kind, Number) else "numeric"
    if has_suggestions:
        attributes["list"] = f"{column.name}-suggestions"
    return forms.TextInput(attributes)
