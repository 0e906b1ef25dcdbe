"""The table in which many missing facts of one kind are typed: a small form for each row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django import forms
from django.http import QueryDict

from common.faults import Refused
from common.messages import Message, say
from common.types import Values
from compliance.missing_facts.gaps import ONE_LINE_REASON, Gap
from compliance.missing_facts.kinds import Kind
from compliance.missing_facts.services import Entry
from compliance.models import Technique
from core.ui.cells import with_unit
from core.ui.fields import ColumnForm
from core.ui.i18n import display_value, get_translator
from formats.tables.kinds import Choice
from formats.tables.schema import Column


@dataclass
class GapRow:
    gap: Gap
    form: ColumnForm | None
    is_ticked: bool
    # For each column of the table its label, and its input if this row has one.
    inputs: list[tuple[str, forms.BoundField | None]]

    @property
    def day(self) -> str:
        return display_value(self.gap.record.date, get_translator())


class GapTable:
    """`for_ticked` holds the values for the ticked rows, where those have none of their own."""

    def __init__(self, kind: Kind, gaps: Sequence[Gap], data: QueryDict | None) -> None:
        signed = any(ONE_LINE_REASON in gap.columns for gap in gaps if gap.is_ours)
        self.columns = [*kind.columns, *([ONE_LINE_REASON] if signed else [])]
        self.labels = [get_translator()(with_unit(column)) for column in self.columns]
        self.for_ticked = _form(self.columns, data, "all") if kind.shared else None
        self.ticked = set(data.getlist("ticked") if data else ())
        self.rows = [self._row(gap, data) for gap in gaps]
        self.errors: list[Message] = []

    def _row(self, gap: Gap, data: QueryDict | None) -> GapRow:
        key = gap.finding["key"]
        form = _form(gap.columns, data, key) if gap.is_ours else None
        for field in form.fields.values() if form else ():
            field.widget.attrs["aria-label"] = f"{field.label}: {gap.name}"
        inputs = [form[each.name] if form and each.name in form.fields else None for each in self.columns]
        return GapRow(gap, form, key in self.ticked, list(zip(self.labels, inputs, strict=True)))

    def suggestions(self) -> Iterator[tuple[str, list[str]]]:
        for column in self.columns:
            if isinstance(column.kind, Choice):
                yield column.name, list(map(get_translator(), column.kind.labels.values()))
            elif column.name == "technique":
                yield column.name, sorted(set(Technique.objects.values_list("name", flat=True)))

    def entries(self) -> dict[str, Entry] | None:
        """Return the rows that were given a value, by key, or None if something cannot be read."""
        own = [each for each in (self.for_ticked, *(row.form for row in self.rows)) if each]
        if [form for form in own if not form.is_valid()]:
            return None
        shared, entries = _filled(self.for_ticked), {}
        if shared and not self.ticked:
            self.errors.append(say("Tick the rows that this value is for."))
            return None
        for row in self.rows:
            values = {name: x for name, x in shared.items() if row.is_ticked and row.form and name in row.form.fields}
            if values := values | _filled(row.form):
                entries[row.gap.finding["key"]] = Entry(row.gap, values)
        return entries

    def add_faults(self, refusal: Refused) -> None:
        by_key = {row.gap.finding["key"]: row.form for row in self.rows}
        for fault in refusal.faults:
            key, _, column = fault.place.column.partition(".")
            if form := by_key.get(key):
                form.add_error(column, get_translator()(fault.message))
            else:
                self.errors.append(fault.message)


def _form(columns: Sequence[Column], data: QueryDict | None, prefix: str) -> ColumnForm:
    """Make a form of plain text inputs, because a date picker or a drop-down list takes no pasted cell."""
    form = ColumnForm(columns, data, values={})
    form.prefix = prefix
    for name, field in form.fields.items():
        attributes: dict[str, str | bool] = {"autocomplete": "off", "data-calendar": False}
        if isinstance(field.widget, forms.Select) or name == "technique":
            attributes["list"] = f"{name}-suggestions"
        field.widget, field.help_text = forms.TextInput(field.widget.attrs | attributes), ""
    return form


def _filled(form: ColumnForm | None) -> Values:
    return {name: value for name, value in form.values.items() if value not in (None, "")} if form else {}
