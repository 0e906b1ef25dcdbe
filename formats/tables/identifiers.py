"""Cell types for digits that are names, not amounts, and that spreadsheets damage by treating them as numbers."""

import re
from dataclasses import dataclass
from datetime import date

from common.faults import BadValue
from common.messages import Message, say
from common.text import shorten
from formats.tables.kinds import Text
from formats.tables.sheet import Cell
from formats.tables.style import Style

SPREADSHEET_DIGITS = 15  # a spreadsheet keeps so many digits of a number, and turns the rest into zeros

_EXPONENT = re.compile(r"\d[.,]\d+E\+?\d+|\d+E\+\d+", re.IGNORECASE)
_WHOLE_AS_DECIMAL = re.compile(r"(\d+)[.,]00?")
_WITH_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[., '’]\d{3})+(?:[.,]00)?")
_CODE = re.compile(r"\w[\w .+-]*")
_BELGIAN = re.compile(r"(?:BE)?([01]?\d{9})", re.ASCII)
_ANY_NUMBER = re.compile(r"[0-9A-Z]{1,20}")


@dataclass(frozen=True)
class Identifier(Text):
    """Text in which leading zeros stay, and a workbook's `21105.0` is `21105`."""

    length: int = 80

    def takes_word(self, word: str, style: Style) -> bool:
        """Never take such a word, even in a form: all meters called “unknown” would be one meter."""
        return False

    def parse(self, cell: Cell, style: Style) -> str:
        text = self.digits(cell, style)
        if len(text) > SPREADSHEET_DIGITS and text.isdigit() and not text[SPREADSHEET_DIGITS:].strip("0"):
            # One true number in ten ends in a zero, but only one in a thousand in three.
            if len(text) >= SPREADSHEET_DIGITS + 3:
                raise _rounded(text)
            style.warnings.append(_maybe_rounded(text))
        return text

    def digits(self, cell: Cell, style: Style) -> str:
        if isinstance(cell, date):
            message = say(
                "The spreadsheet has turned this into the date {date}. Format the column as text and type it again.",
                date=cell.isoformat()[:10],
            )
            raise BadValue(message)
        if isinstance(cell, int | float) and abs(cell) >= 10**SPREADSHEET_DIGITS:
            raise _rounded(f"{cell:.5E}")
        text = super().parse(cell, style)
        if _EXPONENT.fullmatch(text):
            raise _rounded(text)
        if match := _WHOLE_AS_DECIMAL.fullmatch(text):
            # With decimals it has been a number, and a number this long has lost its end.
            if len(match[1].lstrip("0")) > SPREADSHEET_DIGITS:
                raise _rounded(text)
            return match[1]
        return text


@dataclass(frozen=True)
class Code(Identifier):
    """An identifier that also stands in URLs."""

    length: int = 32

    def parse(self, cell: Cell, style: Style) -> str:
        text = super().parse(cell, style)
        if not _CODE.fullmatch(text):
            message = say(
                "“{value}” is not a code. A code starts with a letter or a digit, and may hold spaces and . - _ +",
                value=text,
            )
            raise BadValue(message)
        if _WITH_THOUSANDS.fullmatch(text):
            raise BadValue(say("“{value}” is a code written as an amount. Format the column as text.", value=text))
        return text


@dataclass(frozen=True)
class StationCode(Code):
    """The code of a station that exists. A page also takes the station's name for it."""


@dataclass(frozen=True)
class StationCodes(Text):
    """The codes of stations that exist, one on each line. A page also takes their names."""

    multiline: bool = True


@dataclass(frozen=True)
class Gs1(Identifier):
    """An EAN (18 digits) or a GLN (13). A wrong check digit is only a warning: published lists hold such numbers."""

    length: int = 40
    size: int = 18

    def parse(self, cell: Cell, style: Style) -> str:
        from stdnum.ean import calc_check_digit

        text = re.sub(r"[ .-]", "", typed := self.digits(cell, style))
        if len(text) != self.size or not (text.isascii() and text.isdigit()):
            raise BadValue(say("“{value}” is not a number of {size} digits.", value=shorten(typed), size=self.size))
        looks_rounded = self.size > SPREADSHEET_DIGITS and not text[SPREADSHEET_DIGITS:].strip("0")
        if calc_check_digit(text[:-1]) != text[-1]:
            if looks_rounded:
                raise _rounded(text)
            style.warnings.append(say("The check digit of {value} is wrong.", value=text))
        elif looks_rounded:
            # One rounded number in ten has a check digit that fits.
            style.warnings.append(_maybe_rounded(text))
        return text


@dataclass(frozen=True)
class EnterpriseNumber(Text):
    length: int = 20

    def parse(self, cell: Cell, style: Style) -> str:
        from stdnum.be import vat

        text = super().parse(cell, style)
        if not any(character.isdigit() for character in text):
            raise BadValue(say("“{value}” is not an enterprise number.", value=text))
        if not vat.is_valid(text):
            style.warnings.append(say("{value} is not a valid Belgian enterprise number.", value=text))
        # A spreadsheet drops the zero that most enterprise numbers start with.
        return text.zfill(10) if text.isdigit() and len(text) == 9 else text


@dataclass(frozen=True)
class ReceiverId(EnterpriseNumber):
    """An enterprise number as a file's name has it: `BE 0123.456.749` is 0123456749.

    A foreign one keeps its letters.
    """

    def parse(self, cell: Cell, style: Style) -> str:
        written = Identifier().digits(cell, style)
        text = re.sub(r"[ .,'’-]", "", written).upper()
        if not _ANY_NUMBER.fullmatch(text):
            raise BadValue(say("“{value}” is not an enterprise number.", value=shorten(written)))
        return super().parse(match[1] if (match := _BELGIAN.fullmatch(text)) else text, style)


def _maybe_rounded(value: str) -> Message:
    return say("{value} may have been rounded by a spreadsheet. Check its end.", value=value)


def _rounded(value: str) -> BadValue:
    message = say(
        "A spreadsheet has rounded this to {value}, and its last digits are lost. Format the column as text and type "
        "it again.",
        value=value,
    )
    return BadValue(message)
