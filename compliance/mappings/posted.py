"""Reads the mapping page's form. A sheet's fields start with `s0`, and a column's with `s0c3`."""

from collections.abc import Mapping as Posted
from dataclasses import replace
from typing import Any

from common.text import tidy
from compliance.register.mapping.document import ColumnMapping, Mapping, SheetMapping
from compliance.register.mapping.drafts import Draft
from compliance.register.mapping.guessing import field_name, field_type, propose_columns
from compliance.register.mapping.meanings import FIELD_OF, PER_LINE, PER_YEAR, TABLE_NAMED, meanings_in, parts_of
from compliance.register.records import Register
from compliance.register.tables import FLAT
from formats.tables.schema import Table
from formats.tables.survey import ColumnSurvey

# A chosen answer starts with this, since an empty text is an answer too.
ANSWERED = "="
_LONGEST = 200


def posted_mapping(draft: Draft, posted: Posted[str, Any], register: Register) -> tuple[Mapping, bool]:
    """Return the mapping in the form, and whether it holds proposals that the form did not show yet."""
    sheets, is_new = [], False
    for number, (survey, earlier) in enumerate(zip(draft.sheets, draft.mapping.sheets, strict=True)):
        prefix = f"s{number}"
        if (table := TABLE_NAMED.get(posted.get(f"{prefix}-table", ""))) is None:
            sheets.append(SheetMapping(survey.name))
            continue
        start = earlier if earlier.table == table.name else propose_columns(survey, table, register)
        if posted.get(f"{prefix}-was") != table.name:
            sheets.append(start)
            is_new = True
            continue
        columns = [
            _column(f"{prefix}c{index}", posted, table, found, own)
            for index, (found, own) in enumerate(zip(survey.columns, start.columns, strict=True))
        ]
        sheets.append(replace(start, columns=columns, defaults=_defaults(prefix, posted, table)))
    return Mapping(sheets), is_new


def moved_header(draft: Draft, posted: Posted[str, Any]) -> dict[int, int]:
    """Return the rows that the form now gives as headers, by the sheet's number, where they are others than before."""
    rows = {number: _whole(posted.get(f"s{number}-row", "")) for number in range(len(draft.sheets))}
    return {number: row for number, row in rows.items() if row and row != draft.sheets[number].header_row}


def value_field(prefix: str, found: ColumnSurvey, text: str) -> str:
    return f"{prefix}-v{[each for each, _ in found.values].index(text) if text else ''}"


def kind_field(prefix: str, found: ColumnSurvey, remark: str) -> str:
    return f"{prefix}-k{[each for each, _ in found.remarks].index(remark)}"


def _column(
    prefix: str, posted: Posted[str, Any], table: Table, found: ColumnSurvey, start: ColumnMapping
) -> ColumnMapping:
    if (means := posted.get(f"{prefix}-means")) not in meanings_in(table):
        return ColumnMapping(start.header, while_empty=start.while_empty)
    column = start if means == start.means else ColumnMapping(start.header, means, guess=True)
    _, _, line, year = parts_of(found.heading)

    def typed(name: str, default: object) -> str:
        return tidy(posted.get(f"{prefix}-{name}", str(default or "")))[:_LONGEST]

    column = replace(
        column,
        line=typed("line", "" if means == start.means else line) if table is FLAT and means in PER_LINE else "",
        year=_whole(typed("year", year)) if table is FLAT and means in PER_YEAR else None,
        field_name=typed("name", field_name(found, line)) if means in FIELD_OF else "",
        field_type=typed("type", field_type(found)) if means in FIELD_OF else "",
    )
    if posted.get(f"{prefix}-was") != means:  # the answers are to another meaning's questions
        return column
    values = {text: value_field(prefix, found, text) for text in ("", *(each for each, _ in found.values))}
    kinds = {remark: kind_field(prefix, found, remark) for remark, _ in found.remarks}
    return replace(
        column,
        unit=_answer(posted.get(f"{prefix}-unit", "")) or "",
        stated_unit=posted.get(f"{prefix}-stated", ""),
        values=column.values | {text: _answer(posted[name]) for text, name in values.items() if name in posted},
        kinds=column.kinds | {text: _answer(posted[name]) for text, name in kinds.items() if name in posted},
    )


def _defaults(prefix: str, posted: Posted[str, Any], table: Table) -> dict[str, str | None]:
    given = {name: posted[field] for name in table.by_name if (field := f"{prefix}-all-{name}") in posted}
    return {name: tidy(text.removeprefix(ANSWERED))[:_LONGEST] or None for name, text in given.items()}


def _answer(text: str) -> str | None:
    return text.removeprefix(ANSWERED) if text else None


def _whole(text: str) -> int | None:
    return int(text) or None if text.isascii() and text.isdigit() and len(text) < 6 else None


def takes_line(sheet: SheetMapping, column: ColumnMapping) -> bool:
    has_line_column = any(each.means == "line" for each in sheet.used)
    return sheet.table == FLAT.name and column.means in PER_LINE and (bool(column.line) or not has_line_column)
