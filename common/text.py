"""Comparing and tidying text that people typed."""

import json
import re
import unicodedata
from functools import lru_cache

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\ud800-\udfff\ufffe\uffff]"
)


def tidy(text: str) -> str:
    """Make text one line, without invisible characters, with single plain spaces and composed accents."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """Reduce text to its letters and digits, without case or accents, so that `Nœud ` matches `NOEUD`."""
    decomposed = unicodedata.normalize("NFKD", text).casefold().replace("œ", "oe")
    return "".join(character for character in decomposed if character.isalnum())


def shorten(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


# JSON that is the same for the same value, so that it can be hashed and compared.
canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode
