"""A form page, made from the same columns that describe the files."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.http import url_has_allowed_host_and_scheme

from common.dates import today
from common.faults import BadValue, Forbidden, Refused, Stale
from common.messages import Message, Wording, say
from formats.tables.kinds import Choice, Date, Kind, Number, Text, Whole, YesNo
from formats.tables.schema import Column
from formats.tables.style import Style
from ui.cells import with_unit
from ui.selection import Choices
from ui.wording import shown, wording

Values = dict[str, Any]


@dataclass(frozen=True)
class Section:
    columns: Sequence[Column]
    title: Message | None = None


@dataclass(frozen=True)
class FormPage:
    """`save` gets the values by column name, and returns where to go next or raises `Refused`.

    `choices` turn text columns into drop-down lists, and `suggestions` offer values without insisting. `fixed`
    columns are shown but cannot be changed. With `editing`, the form is refused if `initial` has changed since
    it was opened.
    """

    title: Message
    sections: Sequence[Section]
    save: Callable[[Values], str]
    back: str
    initial: Mapping[str, Any] = field(default_factory=dict)
    editing: bool = False
    intro: Message | None = None
    submit: Message = field(default_factory=lambda: say("Save"))
    done: Message = field(default_factory=lambda: say("Saved."))
    choices: Mapping[str, Choices] = field(default_factory=dict)
    suggestions: Mapping[str, Sequence[str]] = field(default_factory=dict)
    fixed: Sequence[str] = ()
    links: Sequence[tuple[Message, str]] = ()

    def respond(self, request: HttpRequest) -> HttpResponse:
        words, came_from = wording(), _came_from(request)
        form = ColumnForm(self, words, request.POST if request.method == "POST" else None)
        status = 400 if form.is_bound else 200
        if form.is_valid():
            try:
                if self.editing and form.data.get("shown") != form.fingerprint:
                    raise Stale
                target = self.save(form.values)
            except Refused as refusal:
                add_faults(form, refusal)
                status = status_of(refusal)
            else:
                messages.success(request, words(self.done))
                for warning in form.style.warnings:
                    messages.warning(request, words(warning))
                return HttpResponseRedirect(came_from or target)
        sections = [(each.title, [form[column.name] for column in each.columns]) for each in self.sections]
        context = {"page": self, "form": form, "sections": sections, "back": came_from or self.back}
        return render(request, "ui/form.html", context, status=status)


def _came_from(request: HttpRequest) -> str:
    """The page of this portal that `?next=` names, for someone who is working through a list."""
    target = request.GET.get("next", "")
    return (
        target
        if target.startswith("/") and target.isprintable() and url_has_allowed_host_and_scheme(target, None)
        else ""
    )


def status_of(refusal: Refused) -> int:
    return 403 if isinstance(refusal, Forbidden) else 409 if isinstance(refusal, Stale) else 400


class ColumnForm(forms.Form):
    def __init__(self, page: FormPage, words: Wording, data: Any) -> None:
        self.columns = [column for section in page.sections for column in section.columns]
        initial = {column.name: _as_typed(page.initial.get(column.name), words) for column in self.columns}
        super().__init__(data, initial=initial, label_suffix="")
        self.style = typed_style(words)
        self.values: Values = {}
        self.fingerprint = hashlib.sha256(repr([page.initial.get(name) for name in initial]).encode()).hexdigest()
        for column in self.columns:
            self.fields[column.name] = forms.CharField(
                label=words(with_unit(column)),
                help_text=words(column.help) if column.help else "",
                required=column.must_be_filled and column.name not in page.fixed,
                disabled=column.name in page.fixed,
                widget=_widget(column, page, words, has_value=bool(initial[column.name])),
            )

    def clean(self) -> Values:
        for column in self.columns:
            if column.name in self.cleaned_data and not self.fields[column.name].disabled:
                value = self.values[column.name] = read_field(self, column.name, column.kind, self.style)
                if column.must_be_filled and value == column.kind.empty and column.name not in self.errors:
                    self.add_error(column.name, wording()(say("A value is required here.")))
        return self.cleaned_data


def typed_style(words: Wording) -> Style:
    return Style(today(), decimal_mark=words.decimal_mark, typed=True)


def read_field(form: forms.BaseForm, name: str, kind: Kind, style: Style | None = None) -> Any:
    """The field's value as its column reads it. What is wrong with it goes on the form."""
    try:
        return kind.read(form.cleaned_data[name], style or typed_style(wording()))
    except BadValue as error:
        form.add_error(name, wording()(error.message))
        return kind.empty


def add_faults(form: forms.BaseForm, refusal: Refused) -> None:
    for fault in refusal.faults:
        form.add_error(fault.place.column if fault.place.column in form.fields else None, wording()(fault.message))


def _as_typed(value: Any, words: Wording) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return f"{value:f}".replace(".", words.decimal_mark)
    return "" if value is None else str(value)


def _widget(column: Column, page: FormPage, words: Wording, has_value: bool) -> forms.Widget:
    kind, choices = column.kind, page.choices.get(column.name)
    if choices is None and isinstance(kind, Choice):
        choices = {"yes": kind.labels[True], "no": kind.labels[False]} if isinstance(kind, YesNo) else kind.labels
    if choices is not None:
        blank = [] if column.must_be_filled and (has_value or len(choices) == 1) else [("", "")]
        return forms.Select(choices=[*blank, *((value, shown(label, words)) for value, label in choices.items())])
    if isinstance(kind, Date):
        return forms.DateInput({"type": "date"})
    if isinstance(kind, Text) and kind.multiline:
        return forms.Textarea({"rows": 3})
    attributes = {"autocomplete": "off"}
    # A phone's number pad has no minus sign.
    if isinstance(kind, Number | Whole) and kind.minimum >= 0:
        attributes["inputmode"] = "decimal" if isinstance(kind, Number) else "numeric"
    if column.name in page.suggestions:
        attributes["list"] = f"{column.name}-suggestions"
    return forms.TextInput(attributes)
