"""Cell types for e-mail addresses and telephone numbers."""

import re
from dataclasses import dataclass
from functools import lru_cache

from common.faults import BadValue
from common.messages import say
from common.text import shorten
from formats.tables.identifiers import Identifier
from formats.tables.kinds import Text
from formats.tables.sheet import Cell
from formats.tables.style import Style

HOME = "BE"

# Narrower than RFC 5322: no quotes, comments, routes or encoded words, in which a second address could hide.
_WORD, _LABEL = r"[a-z0-9_'&+=#/-]+", r"[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?"
_EMAIL = re.compile(rf"{_WORD}(?:\.{_WORD})*@(?:{_LABEL}\.)+[a-z][a-z0-9-]{{0,61}}[a-z0-9]")
# No letters: an extension or a remark would be dropped, or dialled as digits.
_DIALLED = re.compile(r"\(?\+?[0-9 (][0-9 ()./–\u2011-]*")
_AMOUNT = re.compile(r"([1-9][0-9]{0,2}(?:[., '’][0-9]{3})+)(?:[.,]00)?")


@dataclass(frozen=True)
class Email(Text):
    """One address, in lower case."""

    length: int = 254

    def parse(self, cell: Cell, style: Style) -> str:
        text = super().parse(cell, style)
        if not (text.isascii() and _EMAIL.fullmatch(text.lower())):
            if text.count("@") > 1:
                raise BadValue(say("Give one e-mail address only."))
            raise BadValue(say("“{value}” is not an e-mail address.", value=shorten(text)))
        return text.lower()


@dataclass(frozen=True)
class Phone(Identifier):
    """One number, as E.164. Without a country code it is Belgian.

    A spreadsheet takes `0470123456` and `+32470123456` for amounts, and drops the zero or the plus sign.
    """

    length: int = 40
    mobile: bool = False

    def parse(self, cell: Cell, style: Style) -> str:
        import phonenumbers

        text = self.digits(cell, style)
        if match := _AMOUNT.fullmatch(text):
            text = re.sub(r"\D", "", match[1])
        bare = text.isdigit() and not text.startswith("0")
        for spelling in (text, f"+{text}") if bare else (text,):
            try:
                number = phonenumbers.parse(spelling if _DIALLED.fullmatch(spelling) else "", HOME)
            except phonenumbers.NumberParseException:
                continue
            valid = phonenumbers.is_valid_number(number)
            whole = phonenumbers.is_possible_number_with_reason(number) == phonenumbers.ValidationResult.IS_POSSIBLE
            # Bare digits are a guess, which needs more than the right length.
            if valid or (whole and not bare):
                break
        else:
            raise BadValue(say("“{value}” is not a telephone number.", value=shorten(text)))
        stored = phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
        if not valid or spelling != text or (bare and text.endswith("00000")):
            style.warnings.append(say("“{value}” is read as {number}. Check it.", value=text, number=readable(stored)))
        elif self.mobile and phonenumbers.number_type(number) == phonenumbers.PhoneNumberType.FIXED_LINE:
            style.warnings.append(say("{number} is a fixed line, which gets no SMS.", number=readable(stored)))
        return stored


@lru_cache(maxsize=4096)
def readable(stored: str) -> str:
    """Format `+32470123456` as `+32 470 12 34 56`."""
    import phonenumbers

    try:
        return phonenumbers.format_number(phonenumbers.parse(stored), phonenumbers.PhoneNumberFormat.INTERNATIONAL)
    except phonenumbers.NumberParseException:
        return stored
