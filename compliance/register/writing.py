"""Writes a register as the tables of a file, and builds the blank templates."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from common.dates import BELGIUM
from common.messages import Translator, say, verbatim
from compliance.columns.instruments import INSTRUMENTS, SHORTHAND
from compliance.columns.series_results import compared_in
from compliance.register.field_columns import tag_of
from compliance.register.identity import ROW_ID, Identity, Origin, custom_digests_of, digests_of
from compliance.register.records import Register
from compliance.register.tables import (
    DETAILS,
    FIELDS_IN,
    FLAT,
    FLAT_METER_COLUMNS,
    FLAT_STATION_COLUMNS,
    GUIDE,
    KEYS,
    KIND_OF,
    MEASURED_NAMES,
    RARE_TABLES,
    TABLES,
)
from compliance.rules import Outcome
from formats.tables.kinds import Choice, Text, YesNo
from formats.tables.layout import column_for
from formats.tables.moments import Moment
from formats.tables.placeholders import is_word_for_unknown
from formats.tables.schema import Column, Table, template_name
from formats.tables.writers import Output
from stations.columns import CHANGED, HANDOVER
from stations.columns.custom_fields import FieldColumn, FieldDefinition, column_of

# What decides due dates comes first in the template.
_FLAT_FIRST = (
    *("station", "name", "dso", "series", "annual_volume", "last_series_check"),
    *(
        "line",
        "serial",
        "installed_on",
        "last_control",
        "last_control_kind",
        "year_built",
        "operator",
        "metering_owner",
    ),
)


def tables_of(register: Register, origin: Origin | None = None) -> list[Output]:
    """Return the register's tables. With an `origin`, each row ends in its `row_id`.

    The order of the rows depends on the data alone, so two exports of the same register are the same.
    """
    rows = _file_rows(register)
    outputs = []
    for table in TABLES:
        # A meter's whereabouts of one day keep the order in which they were entered, since the last is in force.
        names = [name for name in KEYS[table.name] if name != "state"]
        own = sorted(rows[table.name], key=lambda row: [str(row[name] or "") for name in names])
        if own or table not in RARE_TABLES:
            custom = _custom_columns(register, table)
            output = as_output(replace(table, columns=(*table.columns, *custom)), own)
            if origin and table.name in KIND_OF:
                output = _identified(output, table, custom, own, origin)
            outputs.append(output)
    return outputs


def _custom_columns(register: Register, table: Table) -> list[FieldColumn]:
    """Return the table's columns of custom fields, the viewer's own first."""

    def header(field: FieldDefinition) -> str:
        # A built-in column may have got this name after the field did.
        return f"{register.party_code()}: {field.name}" if column_for(field.heading, table) else field.heading

    tags = {each["column"]: tag_of(each) for each in register.values("fields")}
    fields = sorted(register.fields().items(), key=lambda each: (each[1].party, each[1].parameter))
    return [
        replace(column_of(field), name=name, tag=tags[name], label=verbatim(header(field)))
        for name, field in fields
        if field.of in FIELDS_IN.get(table.name, ())
    ]


def _identified(
    output: Output, table: Table, custom: list[FieldColumn], rows: list[dict[str, Any]], origin: Origin
) -> Output:
    def row_id(row: dict[str, Any]) -> str:
        tagged = custom_digests_of((column.tag, row.get(column.name)) for column in custom)
        identity = Identity(row["id"], origin, len(rows), digests_of(map(row.get, table.by_name)), tagged)
        return identity.written(table.name)

    cells = [[*own, row_id(row)] for own, row in zip(output.rows, rows, strict=True)]
    last = len(output.header)
    return replace(
        output,
        header=[*output.header, ROW_ID],
        rows=cells,
        text_columns=[*output.text_columns, last],
        narrow_columns=[last],
    )


def verdict_cell(check: dict[str, Any]) -> str:
    return "" if compared_in(check) else Outcome.PASS.value


def as_output(table: Table, rows: list[dict[str, Any]]) -> Output:
    def is_used(column: Column) -> bool:
        if table.name == INSTRUMENTS.name and column in SHORTHAND:
            return False
        return column not in DETAILS or any(row.get(column.name) not in (None, "") for row in rows)

    columns = tuple(filter(is_used, table.columns))
    cells = [[row.get(column.name) for column in columns] for row in rows]
    # Times are written as text, because a workbook's own times have no UTC offset.
    for position in (position for position, column in enumerate(columns) if isinstance(column.kind, Moment)):
        for row in cells:
            if moment := row[position]:
                row[position] = moment.astimezone(BELGIUM).isoformat(" ", "minutes")
    # Without an apostrophe, a stored “unknown” would come back as an empty cell.
    for position in _text_columns(columns):
        words = {
            text for text in {row[position] for row in cells} if text and is_word_for_unknown(str(text).lstrip("'"))
        }
        for row in cells if words else ():
            if row[position] in words:
                row[position] = f"'{row[position]}"
    header = [str(column.label) if isinstance(column, FieldColumn) else column.name for column in columns]
    return Output(table.name, header, cells, _text_columns(columns))


def _file_rows(register: Register) -> dict[str, list[dict[str, Any]]]:
    rows = {kind: register.values(kind) for kind in register.records}
    placements = rows["placements"]
    lines = {(each["station"], each["line"]): each for each in rows["lines"]}
    meters = {each["serial"]: each for each in rows["meters"]}
    used_lines = {(each["station"], each["line"]) for each in placements}
    placed = {each["serial"] for each in placements}
    return rows | {
        "meters": [
            lines[each["station"], each["line"]] | meters[each["serial"]] | _placement_cells(each)
            for each in placements
        ],
        "lines": [line for key, line in lines.items() if key not in used_lines],
        "spares": [meter for serial, meter in meters.items() if serial not in placed],
        # A move to another DSO is hidden from a DSO, which can leave a change with nothing in it.
        "changes": [each for each in rows["changes"] if any(each[name] not in (None, "") for name in CHANGED)],
        "series_checks": [each | {"verdict": verdict_cell(each)} for each in rows["series_checks"]],
        "measured_volumes": [
            each | {column: each[name] for column, name in MEASURED_NAMES.items()} for each in rows["measured"]
        ],
    }


def _placement_cells(placement: dict[str, Any]) -> dict[str, Any]:
    return {
        name: placement.get(name)
        for name in ("id", "installed_on", "removed_on", "placement_remark", *(each.name for each in HANDOVER))
    }


def template(translator: Translator, flat: bool) -> list[Output]:
    """Return empty tables with their headers in the reader's language, and a guide to the columns."""
    tables = (
        [_flat_table()] if flat else [table for table in TABLES if table not in RARE_TABLES or table is INSTRUMENTS]
    )
    language = translator.language
    sheets = [
        Output(
            template_name(table, language),
            [template_name(column, language) for column in table.columns],
            [],
            _text_columns(table.columns),
            {
                position: options
                for position, column in enumerate(table.columns)
                if (options := _options(column, translator))
            },
        )
        for table in tables
    ]
    header = [translator(each) for each in (say("Sheet"), say("Column"), say("Required"), say("Meaning"))]
    return [*sheets, Output(template_name(GUIDE, language), header, list(_guide(tables, translator)))]


def _flat_table() -> Table:
    columns = {column.name: column for column in (*FLAT_STATION_COLUMNS, *FLAT_METER_COLUMNS)}
    ordered = [columns.pop(name) for name in _FLAT_FIRST]
    return Table(FLAT.name, FLAT.label, (*ordered, *columns.values()), nl=FLAT.nl, fr=FLAT.fr)


def _text_columns(columns: tuple[Column, ...]) -> list[int]:
    return [position for position, column in enumerate(columns) if isinstance(column.kind, Text)]


def _options(column: Column, translator: Translator) -> list[str]:
    if not isinstance(column.kind, Choice):
        return []
    if isinstance(column.kind, YesNo) or translator.language != "en":
        return [translator(label) for label in column.kind.labels.values()]
    return list(column.kind.labels)


def _guide(tables: list[Table], translator: Translator) -> Iterator[list[str]]:
    for table in tables:
        for column in table.columns:
            meaning = translator(column.label) + (f" ({column.unit})" if column.unit else "")
            if options := _options(column, translator):
                meaning += ": " + ", ".join(options)
            if column.help:
                meaning += ". " + translator(column.help)
            required = translator(say("Yes")) if column.must_be_filled else ""
            yield [
                template_name(table, translator.language),
                template_name(column, translator.language),
                required,
                meaning,
            ]
