"""One line of an export and its fields. Faults bear the codes of the MIA's list, "Bijlage II"."""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, tzinfo
from decimal import Decimal
from functools import lru_cache
from typing import TypeVar

from common.faults import BadValue, Fault, Level, Place, Refused
from common.gas_time import FILE_TIME
from common.messages import Message, say
from common.text import shorten, tidy
from formats.readings import MOST_PLACES, VALUE_LIMIT
from formats.tables.identifiers import Gs1
from formats.tables.kinds import unwrap
from formats.tables.style import Style

T = TypeVar("T")

LONGEST_LINE = 10_000
MOST_FAULTS = 1_000
COMMENT_MARKS = ("#", "//")

_NUMBER = re.compile(r"[+-]?(?=[.,]?\d)\d*(?:([.,])(\d*))?", re.ASCII)
_MOMENT = re.compile(r"(\d?\d)(\d\d)(199\d|2\d{3}) (\d?\d):(\d\d)(?::00)?", re.ASCII)
_NOT_A_DESCRIPTION = re.compile(r"[\d.,E+]*")


@dataclass(slots=True)
class Context:
    """What all lines of a file share, and the faults found in them."""

    file: str
    mark: str = ","
    zone: tzinfo = FILE_TIME
    faults: list[Fault] = field(default_factory=list)
    unlisted: int = 0
    checked: set[str] = field(default_factory=set)

    def add(self, *faults: Fault) -> None:
        for fault in faults:
            # Lesser remarks take half the room at most, so that they never hide the errors.
            if len(self.faults) < (MOST_FAULTS if fault.level == "error" else MOST_FAULTS // 2):
                self.faults.append(fault)
            else:
                self.unlisted += 1

    def report(self) -> list[Fault]:
        faults = sorted(self.faults, key=lambda fault: fault.place.row or 0)
        if self.unlisted:
            message = say("{count} more faults are not listed.", count=Decimal(self.unlisted))
            faults.append(Fault(message, Place(self.file), "note"))
        return faults

    def check_digit(self, digits: str, row: int) -> None:
        """Warns once for each EAN or GLN."""
        if digits and digits not in self.checked:
            self.checked.add(digits)
            for message in _gs1(digits, len(digits))[1]:
                self.add(Fault(message, Place(self.file, row=row), "warning", "1.1.6"))


class Line:
    """Columns count from 1, as in the catalogue. What cannot be read raises `Refused`."""

    __slots__ = ("context", "fields", "row")

    def __init__(self, context: Context, row: int, data: bytes) -> None:
        self.context, self.row = context, row
        if len(data) > LONGEST_LINE:
            raise self.refusal(say("The line is longer than {limit} characters.", limit=Decimal(LONGEST_LINE)), "1.4")
        self.fields = _split(_decode(data))

    def __getitem__(self, column: int) -> str:
        text = tidy(self.fields[column - 1]) if column <= len(self.fields) else ""
        return unwrap(text) if text.startswith(("=", "'")) else text

    @property
    def is_remark(self) -> bool:
        """Blank, or a comment."""
        return self[1].startswith(COMMENT_MARKS) or not (self[1] or "".join(self.fields).strip())

    def fault(self, message: Message, code: str, column: int = 0, level: Level = "error") -> Fault:
        return Fault(message, Place(self.context.file, row=self.row, column=str(column or "")), level, code)

    def refusal(self, message: Message, code: str, column: int = 0) -> Refused:
        return Refused([self.fault(message, code, column)])

    def expect(self, least: int, width: int, description: int) -> None:
        """Spreadsheets add and drop empty fields at the end, and nothing marks a semicolon in the description."""
        fields, extra = self.fields, len(self.fields) - width - 1
        if extra > 0 and not _NOT_A_DESCRIPTION.fullmatch(self[description + 1]):
            fields[description - 1 : description + extra] = [";".join(fields[description - 1 : description + extra])]
        if len(fields) < least or "".join(fields[width:]).strip():
            raise self.wrong_width(width)

    def wrong_width(self, width: int) -> Refused:
        count = len(self.fields) - (not self.fields[-1].strip())
        return self.refusal(say("The line has {count} fields instead of {width}.", count=count, width=width), "1.4")

    def filled(self, column: int) -> str:
        if text := self[column]:
            return text
        raise self.refusal(say("A value is required here."), "1.1.1", column)

    def choice(self, column: int, options: Mapping[str, T], code: str = "1.1.4") -> T:
        if (text := self[column].upper()) in options:
            return options[text]
        value, known = shorten(self.filled(column)), ", ".join(filter(None, options))
        raise self.refusal(say("“{value}” is not one of: {options}.", value=value, options=known), code, column)

    def number(self, column: int) -> Decimal:
        text = self.filled(column)
        if not (match := _NUMBER.fullmatch(text)):
            message, code = say("“{value}” is not a number.", value=shorten(text)), "1.1.5"
        elif match[1] not in (None, self.context.mark):
            message = say("“{value}” must have “{mark}” as decimal mark.", value=shorten(text), mark=self.context.mark)
            code = "1.1.5.3"
        elif len(match[2] or "") > MOST_PLACES:
            message = say("“{value}” has more than {places} decimals.", value=shorten(text), places=MOST_PLACES)
            code = "1.1.5.1"
        elif abs(value := Decimal(text.replace(",", "."))) >= VALUE_LIMIT:
            message, code = say("“{value}” is too large.", value=shorten(text)), "1.1.5.2"
        else:
            return value
        raise self.refusal(message, code, column)

    def moment(self, column: int, text: str = "") -> datetime:
        text = text or self.filled(column)
        if moment := _moment(text, self.context.zone):
            return moment
        raise self.refusal(say("“{value}” is not a time such as 31012026 06:00.", value=shorten(text)), "1.6", column)

    def ean(self, column: int, size: int = 18, text: str = "") -> str:
        text = text or self.filled(column)
        try:
            return _gs1(text, size)[0]
        except BadValue as error:
            code = "1.1.6.3" if not text.isdigit() else "1.1.6.1" if len(text) > size else "1.1.6.2"
            raise self.refusal(
                error.message, "1.1.6" if text.isdigit() and len(text) == size else code, column
            ) from None


def _decode(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _split(text: str) -> list[str]:
    """An export quotes nothing, so a quotation mark is plain text unless it is where a spreadsheet would put it."""
    if '"' in text:
        try:
            return next(csv.reader([text], delimiter=";", skipinitialspace=True, strict=True))
        except csv.Error:
            pass
    return text.split(";")


@lru_cache(maxsize=4096)
def _moment(text: str, zone: tzinfo) -> datetime | None:
    if not (match := _MOMENT.fullmatch(text)):
        return None
    day, month, year, hour, minute = map(int, match.groups())
    try:
        return datetime(year, month, day, hour, minute, tzinfo=zone).astimezone(UTC)
    except ValueError:
        return None


@lru_cache(maxsize=4096)
def _gs1(text: str, size: int) -> tuple[str, list[Message]]:
    style = Style(date.min)
    return Gs1(size=size).parse(text, style), style.warnings
