"""One line of an export and its fields. Times, EANs and fault codes are those of MIA messages."""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any, TypeVar

from common.faults import BadValue
from common.messages import Message, say
from common.text import tidy
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.field_types import Choice, Ean, FieldType, Moment, quoted
from formats.readings import MOST_PLACES, VALUE_LIMIT
from formats.tables.kinds import unwrap

T = TypeVar("T")

LONGEST_LINE = 10_000
EAN, GLN, MOMENT = Ean(), Ean(13), Moment()

_NUMBER = re.compile(r"[+-]?(?=[.,]?\d)\d*(?:([.,])(\d*))?", re.ASCII)
_NOT_A_DESCRIPTION = re.compile(r"[\d.,E+]*")


class BadField(BadValue):
    """A fault in one field, or without a `column` in the whole line. Columns count from 1, as in the catalogue."""

    def __init__(self, message: Message, code: str, column: int = 0) -> None:
        super().__init__(message, code)
        self.column = str(column or "")


@dataclass(slots=True)
class Context:
    """What all lines of a file share."""

    faults: Faults
    mark: str = ","
    checked: set[str] = field(default_factory=set)

    def check_digit(self, digits: str, row: int) -> None:
        """Warn about a wrong check digit, once for each EAN or GLN."""
        if digits and digits not in self.checked:
            self.checked.add(digits)
            if warning := EAN.warning(digits):
                self.faults.warn(warning, row)


class Line:
    """The fields of one line, numbered from 1. What cannot be read raises `BadField`."""

    __slots__ = ("context", "fields", "row")

    def __init__(self, context: Context, row: int, data: bytes) -> None:
        if len(data) > LONGEST_LINE:
            message = say("The text is longer than {limit} characters.", limit=LONGEST_LINE)
            raise BadField(message, Code.FIELD_COUNT)
        self.context, self.row, self.fields = context, row, _split(data.decode())

    def __getitem__(self, column: int) -> str:
        text = tidy(self.fields[column - 1]) if column <= len(self.fields) else ""
        return unwrap(text) if text.startswith(("=", "'")) else text

    @property
    def is_remark(self) -> bool:
        """Whether the line is blank or a comment."""
        return self[1].startswith(("#", "//")) or not (self[1] or "".join(self.fields).strip())

    def refuse_value(self, cause: BadField) -> None:
        self.context.faults.add(cause, "value", self.row, cause.column)

    def expect(self, least: int, width: int, description: int) -> None:
        """Check the number of fields, and rejoin a description that its own semicolons have split.

        Spreadsheets add and drop empty fields at the end, so those do not count.
        """
        fields, extra = self.fields, len(self.fields) - width - 1
        if extra > 0 and not _NOT_A_DESCRIPTION.fullmatch(self[description + 1]):
            fields[description - 1 : description + extra] = [";".join(fields[description - 1 : description + extra])]
        if len(fields) < least or "".join(fields[width:]).strip():
            raise self.wrong_width(width)

    def wrong_width(self, width: int) -> BadField:
        count = len(self.fields) - (not self.fields[-1].strip())
        message = say("The line has {count} fields instead of {width}.", count=count, width=width)
        return BadField(message, Code.FIELD_COUNT)

    def filled(self, column: int) -> str:
        if text := self[column]:
            return text
        raise BadField(say("A value is required here."), Code.EMPTY_FIELD, column)

    def read(self, column: int, kind: FieldType, text: str = "") -> Any:
        """Read a field as this type. If `text` is given, it is read instead of the field's own text."""
        try:
            return kind.read(text or self.filled(column))
        except BadValue as cause:
            raise BadField(cause.message, cause.code, column) from None

    def moment(self, column: int) -> datetime:
        moment: datetime = self.read(column, MOMENT)
        return moment

    def choice(self, column: int, options: Mapping[str, T], code: Code = Code.VALUE) -> T:
        if (text := self[column].upper()) in options:
            return options[text]
        raise BadField(Choice(tuple(filter(None, options))).unknown(self.filled(column)).message, code, column)

    def number(self, column: int) -> Decimal:
        text, mark = self.filled(column), self.context.mark
        if not (match := _NUMBER.fullmatch(text)):
            message, code = say("“{value}” is not a number.", value=quoted(text)), Code.NUMBER
        elif match[1] not in (None, mark):
            message = say("“{value}” must have “{mark}” as its decimal mark.", value=quoted(text), mark=mark)
            code = Code.DECIMAL_SIGN
        elif len(match[2] or "") > MOST_PLACES:
            message = say("“{value}” has more than {places} decimals.", value=quoted(text), places=MOST_PLACES)
            code = Code.TOO_MANY_DECIMALS
        elif abs(value := Decimal(text.replace(",", "."))) >= VALUE_LIMIT:
            message, code = say("“{value}” has too many digits.", value=quoted(text)), Code.TOO_MANY_DIGITS
        else:
            return value
        raise BadField(message, code, column)


def _split(text: str) -> list[str]:
    """Split a line into fields. A quotation mark is plain text, unless it stands where a spreadsheet would put it."""
    if '"' in text:
        try:
            return next(csv.reader([text], delimiter=";", skipinitialspace=True, strict=True))
        except csv.Error:
            pass
    return text.split(";")
