"""Text that is translated later, into the reader's language: reasons, findings, faults and labels.

The rules and the file readers run without Django, and their results are stored and then read by people who speak
different languages. So they return a `Message`, and a `Translator` turns it into text. What is stored is a message's
key and its values, so an old row is read in today's words.
"""

import gettext
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache, reduce
from typing import Any, TypeAlias

from common.resources import locale_folder
from common.rewordings import KEY_OF, REWORDED
from common.rough_dates import Precision, RoughDate, precision_of, with_precision, written

LANGUAGES = {"en": "English", "nl": "Nederlands", "fr": "Français"}
_LOCALES = {"en": "en_GB", "nl": "nl_BE", "fr": "fr_BE"}
_DATE_PATTERNS = {
    Precision.DAY: "d MMM y",
    Precision.MONTH: "MMM y",
    Precision.QUARTER: "QQQ y",
    Precision.YEAR: "y",
    Precision.CIRCA: "'ca.' y",
}
# Work is done on a day, but in a month. So these words change before a rough date.
_FOR_A_PERIOD = {
    "en": {"on": "in"},
    "nl": {"op": "in"},
    "fr": {
        **{f"{word} le": word for word in ("depuis", "Depuis", "dès", "avant", "après")},
        "jusqu’au": "jusqu’en",
        "du": "de",
        "le": "en",
    },
}
# What `stations.columns.stand_in_serial` makes, with the word for "meter" if that comes before it.
_STAND_IN = re.compile(
    r"(?<![^\s(])(?:(?P<noun>[Mm]eter|[Cc]ompteur) )?"
    r"\?(?P<place>[^\s?][^?\n]{0,40}?-[^?\n]{1,20}?)-(?:\d{4}-\d\d-\d\d)?(?![^\s,.:;)])"
)

Value: TypeAlias = "str | int | date | Decimal | Message"


@dataclass(frozen=True, slots=True)
class Message:
    """An English template with its values. `str()` gives English with ISO dates."""

    text: str
    values: tuple[tuple[str, Value], ...] = ()

    def __str__(self) -> str:
        return PLAIN(self)

    @property
    def key(self) -> str:
        """The sentence as first released, under which it is stored: see `common.rewordings`."""
        return KEY_OF.get(self.text, self.text)

    def to_json(self) -> dict[str, Any]:
        """Return the stored form. Checksums are made of it, so it must never change."""
        return {"text": self.key, "values": {name: _encode(value) for name, value in self.values}}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Message":
        values = tuple(sorted((name, _decode(value)) for name, value in data["values"].items()))
        return cls(REWORDED.get(data["text"], data["text"]), values)


def say(text: str, /, **values: Value) -> Message:
    """Mark `text` for translation. An `int` is written bare, as a year is; a `Decimal` as the language groups it."""
    return Message(text, tuple(sorted(values.items())))


def verbatim(text: str) -> Message:
    """Wrap text that needs no translation in a `Message`."""
    return Message("{text}", (("text", text),))


def _encode(value: Value) -> Any:
    if isinstance(value, Message):
        return value.to_json()
    if isinstance(value, RoughDate):
        return {"date": value.isoformat(), "precision": value.precision.value}
    if isinstance(value, date):
        return {"date": value.isoformat()}
    if isinstance(value, Decimal):
        return {"number": f"{value:f}"}
    return value


def _decode(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if "date" in value:
        return with_precision(date.fromisoformat(value["date"]), value.get("precision", Precision.DAY))
    if "number" in value:
        return Decimal(value["number"])
    return Message.from_json(value)


@dataclass(frozen=True, slots=True)
class Translator:
    """Turns messages into text in one language.

    With `local`, dates and numbers follow it too; without, they are ISO.
    """

    language: str = "en"
    local: bool = False

    def __call__(self, message: Message) -> str:
        text = _translator(self.language)(message.text)
        if not message.values:
            return text
        for name, value in message.values:
            if isinstance(value, RoughDate):
                text = _before_a_period(text, name, self.language)
        text = text.format_map({name: self.value(value) for name, value in message.values})
        return self.readable(text, with_line="line" not in dict(message.values)) if "?" in text else text

    def readable(self, text: str, *, with_line: bool = True) -> str:
        """Put "unknown meter on line 1" for each stand-in serial number. Text for programs keeps the stand-in."""
        if not self.local or "?" not in text:
            return text

        def name(found: re.Match[str]) -> str:
            words = self(_unknown_meter(found["place"] if with_line else ""))
            opens_a_sentence = found["noun"].istitle() if found["noun"] else found.start() == 0
            return words[0].upper() + words[1:] if opens_a_sentence else words

        return _STAND_IN.sub(name, text)

    def value(self, value: Value) -> str:
        if isinstance(value, Message):
            return self(value)
        if isinstance(value, date):
            return _local_date(value, self.language) if self.local else written(value)
        if isinstance(value, Decimal):
            return f"{value:,f}".translate(_marks(self.language)) if self.local else f"{value:f}"
        return str(value)

    @property
    def decimal_mark(self) -> str:
        return ".".translate(_marks(self.language))


PLAIN = Translator()


def _unknown_meter(place: str) -> Message:
    """`place` is "station-line". If either has a hyphen of its own, it cannot be told where the line begins."""
    match place.split("-"):
        case [""]:
            return say("unknown meter")
        case [_station, line]:
            return say("unknown meter on line {line}", line=line)
        case _:
            return say("unknown meter at {place}", place=place)


@cache
def _translator(language: str) -> Callable[[str], str]:
    if language == "en":
        return str
    return gettext.translation("django", locale_folder(), [language]).gettext


@lru_cache(maxsize=1024)
def _before_a_period(text: str, name: str, language: str) -> str:
    words = _FOR_A_PERIOD[language]
    return re.sub(rf"\b(?:{'|'.join(words)})(?= \{{{name}\}})", lambda match: words[match[0]], text)


@lru_cache(maxsize=16384)
def _local_date(day: date, language: str) -> str:
    from babel.dates import format_date

    return format_date(day, _DATE_PATTERNS[precision_of(day)], _LOCALES[language]).replace(" ", "\N{NO-BREAK SPACE}")


@cache
def _marks(language: str) -> dict[int, str]:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    locale = _LOCALES[language]
    return {ord(","): get_group_symbol(locale), ord("."): get_decimal_symbol(locale)}


def joined(sentences: Sequence[Message]) -> Message | None:
    """Return the sentences as one text, or None if there are none."""
    return reduce(lambda one, other: say("{first} {second}", first=one, second=other), sentences) if sentences else None


def listed(names: Sequence[Message]) -> Message:
    return reduce(lambda one, other: say("{first}; {second}", first=one, second=other), names)
