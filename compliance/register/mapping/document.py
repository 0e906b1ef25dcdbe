"""A mapping, and the JSON document that holds it. docs/reference/mappings.md describes that for users."""

import json
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Self

from common.faults import Refused
from common.messages import Message, say
from common.text import shorten
from compliance.register.slots import Slot
from formats.decoding import decode_leniently
from formats.tables import limits
from formats.tables.sources import InputFile

FORMAT = 1
MOST_BYTES = limits.MIB


@dataclass(slots=True)
class ColumnMapping:
    """What one column means. Without `means` it is skipped, which may hold only `while_empty`.

    `values` replaces cells, and `kinds` gives a control's kind by the remark after its date. In both, None is a
    question that is still open. `stated_unit` is what the sheet said when `unit` was chosen.
    """

    header: str
    means: str | None = None
    line: str = ""
    year: int | None = None
    unit: str = ""
    stated_unit: str = ""
    field_name: str = ""
    field_type: str = ""
    values: dict[str, str | None] = field(default_factory=dict)
    kinds: dict[str, str | None] = field(default_factory=dict)
    while_empty: bool = False
    guess: bool = False

    @property
    def slot(self) -> Slot:
        return Slot(self.means or "", self.line, self.year)


@dataclass(slots=True)
class SheetMapping:
    """What one sheet holds. Without `table` it is skipped. `defaults` stand in for columns that it lacks."""

    sheet: str
    table: str | None = None
    header_row: int | None = None
    columns: list[ColumnMapping] = field(default_factory=list)
    defaults: dict[str, str | None] = field(default_factory=dict)

    @property
    def used(self) -> list[ColumnMapping]:
        return [column for column in self.columns if column.means] if self.table else []


@dataclass(slots=True)
class Mapping:
    sheets: list[SheetMapping]

    def to_json(self) -> dict[str, Any]:
        sheets = [_written(each) | {"columns": list(map(_written, each.columns))} for each in self.sheets]
        return {"citygate_mapping": FORMAT, "sheets": sheets}

    @classmethod
    def from_json(cls, data: Any, file: str = "") -> Self:
        """Read the document, and refuse one of another shape. Whether it fits a file is judged later."""
        if not isinstance(data, dict) or data.get("citygate_mapping") != FORMAT:
            raise Refused.because(say("This is not a mapping that citygate has written."), file=file)
        try:
            sheets = [_read(SheetMapping, each) for each in _checked("sheets", data.get("sheets"))]
            for sheet in sheets:
                sheet.columns = [_read(ColumnMapping, each) for each in sheet.columns]
        except ValueError as error:
            raise Refused.because(error.args[0], file=file) from None
        limits.check_size(len(json.dumps(data)), file, MOST_BYTES)
        return cls(sheets)

    @classmethod
    def from_path(cls, path: Path | str) -> Self:
        source = InputFile.from_path(path, MOST_BYTES)
        try:
            data = json.loads(decode_leniently(source.data))
        except (ValueError, RecursionError) as error:
            message = say("This mapping is not valid JSON: {cause}.", cause=shorten(str(error), 100))
            raise Refused.because(message, file=source.name) from None
        return cls.from_json(data, source.name)


def checked(document: Any) -> dict[str, Any]:
    return Mapping.from_json(document).to_json()


def as_bytes(document: dict[str, Any]) -> bytes:
    """Write a mapping's document for a person to read. A database may have put its keys in another order."""
    return json.dumps(checked(document), ensure_ascii=False, indent=2).encode() + b"\n"


def _written(part: Any) -> dict[str, Any]:
    values = {each.name: getattr(part, each.name) for each in fields(part)}
    return {name: value for name, value in values.items() if value or name in ("sheet", "header", "table", "means")}


def _read(kind: Any, data: Any) -> Any:
    names = [each.name for each in fields(kind)]
    if not isinstance(data, dict) or names[0] not in data:
        raise ValueError(_wrong(names[0]))
    if unknown := next((name for name in data if name not in names), None):
        raise ValueError(say("A mapping has no key “{name}”.", name=shorten(unknown)))
    return kind(**{name: _checked(name, value) for name, value in data.items()})


def _checked(name: str, value: Any) -> Any:
    if name in ("sheets", "columns"):
        is_sound = isinstance(value, list) and len(value) <= limits.COLUMNS
    elif name in ("values", "kinds", "defaults"):
        is_sound = isinstance(value, dict) and all(
            _is_text(key) and (each is None or _is_text(each)) for key, each in value.items()
        )
    elif name in ("year", "header_row"):
        is_sound = value is None or (type(value) is int and 0 < value <= limits.ROWS)
    elif name in ("guess", "while_empty"):
        is_sound = isinstance(value, bool)
    else:
        is_sound = _is_text(value) or (value is None and name in ("table", "means"))
    if not is_sound:
        raise ValueError(_wrong(name))
    return value


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and len(value) <= 500 and value.isprintable()


def _wrong(name: str) -> Message:
    return say("In this mapping, “{name}” is missing or has a value of the wrong kind.", name=name)
