"""Messages and values in the language of the request."""

from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.utils.functional import Promise
from django.utils.translation import get_language, override

from common.dates import BELGIUM
from common.messages import LANGUAGES, Message, Translator, say

_YES, _NO = say("Yes"), say("No")


def get_translator(local: bool = True) -> Translator:
    """Return a translator for the request's language. Without `local` it gives ISO dates, for programs."""
    language = (get_language() or "en")[:2]
    return Translator(language if language in LANGUAGES else "en", local)


def display_value(value: Any, words: Translator) -> str:
    if isinstance(value, str):
        return words.readable(value) if "?" in value else value
    if value is None:
        return ""
    if isinstance(value, bool):
        return words(_YES if value else _NO)
    if isinstance(value, datetime):
        local = value.astimezone(BELGIUM)
        return f"{words.value(local.date())}, {local.hour:02}:{local.minute:02}"
    if isinstance(value, date | Decimal | Message):
        return words.value(value)
    return _translated(_ByIdentity(value), words.language) if isinstance(value, Promise) else str(value)


class _ByIdentity:
    """Makes lazy text a cache key. Its own hash would translate it."""

    __slots__ = ("text",)

    def __init__(self, text: Promise) -> None:
        self.text = text

    def __hash__(self) -> int:
        return id(self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByIdentity) and self.text is other.text


@lru_cache(maxsize=4096)
def _translated(label: _ByIdentity, language: str) -> str:
    """Translate a model's label once. A list shows hundreds, and Django looks up the language for each."""
    with override(language):
        return str(label.text)
