"""Describes the mapping page's sheets, columns and inputs for its template."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from common.messages import Message, Translator, say
from common.text import shorten
from compliance.mappings.posted import ANSWERED, kind_field, takes_line, value_field
from compliance.register.mapping.asks import Ask
from compliance.register.mapping.checks import faults_of_sheet
from compliance.register.mapping.document import ColumnMapping, Mapping, SheetMapping
from compliance.register.mapping.drafts import Draft
from compliance.register.mapping.meanings import FIELD_OF, PER_LINE, PER_YEAR, TABLE_NAMED, is_history, meanings_in
from compliance.register.mapping.questions import Questioner, family_of
from compliance.register.tables import FLAT
from formats.tables.numbers import possible_values
from formats.tables.scales import SCALES
from formats.tables.schema import Table
from formats.tables.survey import ColumnSurvey, SheetSurvey
from stations.columns.custom_fields import FIELD_TYPE

_SAMPLES = 3
_TABLES = {"": say("Nothing that is needed: skip it"), FLAT.name: say("Stations and meters, or their history")} | {
    name: table.label for name, table in TABLE_NAMED.items() if name not in (FLAT.name, "measured_volumes")
}


@dataclass(frozen=True, slots=True)
class Input:
    name: str
    label: str
    html: SafeString
    help: str = ""
    is_open: bool = False


class MappingPage:
    """With `shows_faults`, what is still wrong is said beside each column."""

    def __init__(self, draft: Draft, questioner: Questioner, words: Translator, shows_faults: bool) -> None:
        self._draft, self._questioner, self._words, self._shows_faults = draft, questioner, words, shows_faults
        self._shown: set[tuple[object, ...]] = set()

    def sheets(self, mapping: Mapping) -> Iterator[dict[str, Any]]:
        for number, (survey, sheet) in enumerate(zip(self._draft.sheets, mapping.sheets, strict=True)):
            prefix, faults = f"s{number}", defaultdict(list)
            self._shown.clear()
            for header, message in faults_of_sheet(sheet):
                faults[header].append(self._words(message))
            proposed = {each.header: each for each in self._draft.mapping.sheets[number].columns}
            columns = [
                self._column(f"{prefix}c{index}", sheet, survey, column, found)
                | {"faults": faults[column.header] if self._shows_faults else []}
                | {"is_guess": column.guess and proposed.get(column.header, column).means == column.means}
                for index, (column, found) in enumerate(zip(sheet.columns, survey.columns, strict=False))
            ]
            defaults = [self._default(prefix, sheet, ask) for ask in self._questioner.about_sheet(sheet)]
            is_plain = not any(each["is_guess"] or each["inputs"] for each in columns) and not any(faults.values())
            yield {
                "prefix": prefix,
                "survey": survey,
                "table": sheet.table or "",
                "tables": self._select(f"{prefix}-table", self._options(_TABLES, sheet.table or "")),
                "headers": shorten(" · ".join(each.heading.label for each in survey.columns), 300),
                "columns": columns,
                "defaults": defaults,
                "faults": faults[""] if self._shows_faults else [],
                "is_folded": is_plain and len(mapping.sheets) > 1,
            }

    def _column(
        self, prefix: str, sheet: SheetMapping, survey: SheetSurvey, column: ColumnMapping, found: ColumnSurvey
    ) -> dict[str, Any]:
        table = TABLE_NAMED[sheet.table or ""]
        return {
            "prefix": prefix,
            "header": column.header,
            "samples": [shorten(text, 40) for text, _ in found.values[:_SAMPLES]],
            "means": column.means or "",
            "meanings": self._select(f"{prefix}-means", self._meanings(table, column.means or "")),
            "stated_unit": column.stated_unit,
            "inputs": [*self._details(prefix, sheet, column), *self._questions(prefix, sheet, survey, column, found)],
        }

    def _details(self, prefix: str, sheet: SheetMapping, column: ColumnMapping) -> Iterator[Input]:
        if takes_line(sheet, column):
            yield self._typed(f"{prefix}-line", say("Line"), column.line, "short")
        if sheet.table == FLAT.name and column.means in PER_YEAR and (column.year or column.means == "annual_volume"):
            hint = "" if column.year else self._words(say("Empty for last year."))
            yield self._typed(f"{prefix}-year", say("Year"), str(column.year or ""), "short", hint)
        if column.means in FIELD_OF:
            yield self._typed(f"{prefix}-name", say("Name of the field"), column.field_name)
            types = self._select(f"{prefix}-type", self._options(FIELD_TYPE.labels, column.field_type))
            yield Input(f"{prefix}-type", self._words(say("Type")), types)

    def _questions(
        self, prefix: str, sheet: SheetMapping, survey: SheetSurvey, column: ColumnMapping, found: ColumnSurvey
    ) -> Iterator[Input]:
        asked = self._questioner.about_column(sheet, survey, column, found)
        if asked.unit:
            example = self._converted(sheet, column, found)
            yield self._asked(f"{prefix}-unit", say("The figures are in"), asked.unit, column.unit or None, example)
        for ask in self._first_time(asked.values, "values", family_of(column, found)):
            label = say("“{value}” means", value=shorten(ask.text, 40)) if ask.text else say("An empty cell means")
            name = value_field(prefix, found, ask.text)
            yield self._asked(name, label, ask, column.values.get(ask.text), self._in_rows(ask, column))
        for ask in self._first_time(asked.kinds, "kinds", family_of(column, found)):
            label = say("A date with “{remark}” is", remark=ask.text) if ask.text else say("A date without a remark is")
            name = kind_field(prefix, found, ask.text)
            yield self._asked(name, label, ask, column.kinds.get(ask.text), self._in_rows(ask, column))

    def _first_time(self, asks: list[Ask], *about: object) -> list[Ask]:
        new = [ask for ask in asks if (*about, ask.text) not in self._shown]
        self._shown |= {(*about, ask.text) for ask in new}
        return new

    def _default(self, prefix: str, sheet: SheetMapping, ask: Ask) -> Input:
        name, answer = f"{prefix}-all-{ask.text}", sheet.defaults.get(ask.text)
        label = say("No column gives “{name}”. For all rows:", name=TABLE_NAMED[sheet.table or ""][ask.text].label)
        return self._asked(name, label, ask, answer) if ask.options else self._typed(name, label, answer or "")

    def _converted(self, sheet: SheetMapping, column: ColumnMapping, found: ColumnSurvey) -> str:
        """Show what the unit makes of the first figure, since that is where a wrong one is noticed."""
        unit = TABLE_NAMED[sheet.table or ""][column.means or ""].read_in
        readings = ((text, list(possible_values(text))) for text, _ in found.values if text[-1].isdigit())
        text, numbers = next((each for each in readings if len(each[1]) == 1), ("", []))
        if not (text and column.unit):
            return ""
        amount = Decimal(f"{(numbers[0] * SCALES[unit][column.unit].factor).normalize():f}")
        return self._words(say("{value} is read as {amount} {unit}.", value=text, amount=amount, unit=unit))

    def _in_rows(self, ask: Ask, column: ColumnMapping) -> str:
        if column.line or column.year:
            return self._words(say("Also for the other years.") if column.year else say("Also for the other lines."))
        return self._words(say("Rows: {count}", count=Decimal(ask.count))) if ask.count else ""

    def _asked(self, name: str, label: Message, ask: Ask, answer: str | None, hint: str = "") -> Input:
        options = {"": say("Choose…")} | {ANSWERED + value: text for value, text in ask.options.items()}
        html = self._select(name, self._options(options, "" if answer is None else ANSWERED + answer))
        return Input(name, self._words(label), html, hint, is_open=answer is None)

    def _typed(self, name: str, label: Message, value: str, style: str = "", hint: str = "") -> Input:
        html = format_html('<input id="{0}" name="{0}" value="{1}" class="{2}">', name, value, style)
        return Input(name, self._words(label), html, hint)

    def _meanings(self, table: Table, chosen: str) -> SafeString:
        meanings = meanings_in(table)
        if table is FLAT:  # its year is asked beside it
            meanings["annual_volume"] = say("Annual volume")
        other = {"": say("Skip this column")} | {name: meanings.pop(name) for name in FIELD_OF if name in meanings}
        groups = defaultdict[Message, dict[str, Message]](dict)
        for name, label in meanings.items():
            groups[_group_of(name) if table is FLAT else table.label][name] = label
        listed = ((self._words(title), self._options(own, chosen)) for title, own in groups.items())
        return self._options(other, chosen) + format_html_join("", '<optgroup label="{}">{}</optgroup>', listed)

    def _options(self, options: dict[str, Message], chosen: str) -> SafeString:
        listed = ((value, " selected" * (value == chosen), self._words(label)) for value, label in options.items())
        return format_html_join("", '<option value="{}"{}>{}</option>', listed)

    def _select(self, name: str, options: SafeString) -> SafeString:
        return format_html('<select id="{0}" name="{0}">{1}</select>', name, options)


def _group_of(name: str) -> Message:
    return say("History") if is_history(name) else say("Meter") if name in (*PER_LINE, "line") else say("Station")
