"""The types of MIA fields. Each reads leniently and writes strictly, and raises `BadValue` with a fault code."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from common.dates import LATEST
from common.faults import BadValue
from common.gas_time import FILE_TIME
from common.messages import say
from common.text import shorten
from formats.mia import allowed_characters
from formats.mia.codes import Code

CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")
_MOMENT = re.compile(r"(\d\d)(\d\d)(\d{4}) +(\d?\d) ?:(\d\d)(?::(\d\d))?", re.ASCII)
_EXPONENT = re.compile(r"\d(?:[.,]\d+)?E\+?\d+", re.IGNORECASE)
_FIRST_YEAR = 1981  # before that, Belgian clocks followed other rules


def quoted(text: str) -> str:
    """Shorten a file's own text and replace its control characters, so that a message can quote it."""
    return CONTROL.sub("\N{REPLACEMENT CHARACTER}", shorten(text))


class FieldType(ABC):
    @abstractmethod
    def read(self, text: str) -> Any: ...

    def write(self, value: Any) -> str:
        self.read(text := str(value))
        return text

    def warning(self, value: Any) -> BadValue | None:
        """Return a warning about a value that was read, if it deserves one."""
        return None


@dataclass(frozen=True)
class Text(FieldType):
    length: int = 1_000
    braced: bool = False  # write braces even if the text has no semicolon

    def read(self, text: str) -> str:
        if len(text) > self.length:
            raise BadValue(say("The text is longer than {limit} characters.", limit=self.length), Code.VALUE)
        return text

    def write(self, value: str) -> str:
        if not allowed_characters.is_allowed(value):
            raise BadValue(say("“{value}” holds a character that MIA does not allow.", value=quoted(value)), Code.VALUE)
        return f"{{{value}}}" if ";" in self.read(value) or self.braced or value != value.strip(' "') else value


@dataclass(frozen=True)
class Digits(FieldType):
    """A number that is a name, such as a node's: leading zeros stay."""

    length: int = 20

    def read(self, text: str) -> str:
        if not (text.isascii() and text.isdigit()):
            raise BadValue(say("“{value}” is not a whole number.", value=quoted(text)), Code.TYPE)
        if len(text) > self.length:
            raise BadValue(say("“{value}” has too many digits.", value=quoted(text)), Code.TOO_MANY_DIGITS)
        return text


@dataclass(frozen=True)
class Ean(FieldType):
    size: int = 18  # 13 for a party's GLN

    def read(self, text: str) -> str:
        is_digits = text.isascii() and text.isdigit()
        if is_digits and len(text) != self.size:
            message = say("“{value}” is not a number of {size} digits.", value=quoted(text), size=self.size)
            raise BadValue(message, Code.EAN_TOO_LONG if len(text) > self.size else Code.EAN_TOO_SHORT)
        if (_looks_rounded(text) and not _check_digit_fits(text)) if is_digits else _EXPONENT.fullmatch(text):
            message = say(
                "A spreadsheet has rounded this to {value}, and its last digits are lost. Use the file as it was sent.",
                value=quoted(text),
            )
            raise BadValue(message, Code.EAN if is_digits else Code.EAN_CHARACTERS)
        if not is_digits:
            message = say("“{value}” is not a number of {size} digits.", value=quoted(text), size=self.size)
            raise BadValue(message, Code.EAN_CHARACTERS)
        return text

    def warning(self, value: str) -> BadValue | None:
        if not _check_digit_fits(value):
            return BadValue(say("The check digit of {value} is wrong.", value=value), Code.EAN)
        if _looks_rounded(value):
            message = say("{value} may have been rounded by a spreadsheet. Check its end.", value=value)
            return BadValue(message, Code.EAN)
        return None


def _check_digit_fits(digits: str) -> bool:
    """Check a GS1 check digit. stdnum could do this, but takes 25 ms to import."""
    return (sum(map(int, digits[::-2])) + 3 * sum(map(int, digits[-2::-2]))) % 10 == 0


def _looks_rounded(digits: str) -> bool:
    """Tell whether a spreadsheet may have rounded this EAN.

    It keeps 15 digits, so several lines can get the same EAN.
    """
    return digits[15:] == "000"


class Moment(FieldType):
    def read(self, text: str) -> datetime:
        if match := _MOMENT.fullmatch(text):
            day, month, year, hour, minute, second = map(int, match.groups("0"))
            try:
                if _FIRST_YEAR <= year < LATEST.year:
                    return datetime(year, month, day, hour, minute, second, tzinfo=FILE_TIME)
            except ValueError:
                pass
        raise BadValue(say("“{value}” is not a date and time such as 31012026 06:00.", value=quoted(text)), Code.TIME)

    def write(self, value: datetime) -> str:
        if value.tzinfo is None:
            raise BadValue(say("The time has no offset."), Code.TIME)
        return super().write(f"{value.astimezone(FILE_TIME):%d%m%Y %H:%M}")


@dataclass(frozen=True)
class Choice(FieldType):
    options: tuple[str, ...]
    code: Code = Code.VALUE

    def read(self, text: str) -> str:
        for option in self.options:
            if option.casefold() == text.casefold():
                return option
        raise self.unknown(text)

    def write(self, value: object) -> str:
        return self.read(str(value))

    def to_int(self, value: str) -> int:
        return self.options.index(value)

    def unknown(self, text: str) -> BadValue:
        message = say("“{value}” is not one of: {options}.", value=quoted(text), options=" ".join(self.options))
        return BadValue(message, self.code)
