"""Messages and values in the language of the request."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import get_language

from common.dates import BELGIUM
from common.messages import LANGUAGES, Message, Translator, say

_YES, _NO = say("Yes"), say("No")


def get_translator(local: bool = True) -> Translator:
    """Return a translator for the request's language. Without `local` it gives ISO dates, for programs."""
    language = (get_language() or "en")[:2]
    return Translator(language if language in LANGUAGES else "en", local)


def display_value(value: Any, words: Translator) -> str:
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, bool):
        return words(_YES if value else _NO)
    if isinstance(value, datetime):
        local = value.astimezone(BELGIUM)
        return f"{words.value(local.date())}, {local:%H:%M}"
    if isinstance(value, date | Decimal | Message):
        return words.value(value)
    return str(value)
