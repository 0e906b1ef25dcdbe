"""The characters that "Bijlage IV" allows in free text."""

import re
import unicodedata

# The list's curly quotes are taken for straight ones, as 6.1.2 allows nothing past U+07FF. A semicolon needs braces.
_OUTSIDE = re.compile(r"""[^a-zA-Z0-9äëïöüêîôûçáéÍíóúàèÌìòùñ_@"#'()&|§^!/\\° $*\[\]¨%´`+=~,.:?;-]""")  # noqa: RUF001
_ALIKE = dict(zip("“”„«»‘’{}<>–—−\t\xa0", '"""""\'\'()()---  ', strict=True))  # noqa: RUF001


def is_allowed(text: str) -> bool:
    return not _OUTSIDE.search(text)


def nearest(text: str) -> str:
    """Replace each character that is not allowed by one like it, or by a question mark."""
    return _OUTSIDE.sub(_replacement, unicodedata.normalize("NFC", text))


def _replacement(match: re.Match[str]) -> str:
    plain = "".join(each for each in unicodedata.normalize("NFKD", match[0]) if not unicodedata.combining(each))
    return _ALIKE.get(match[0]) or _OUTSIDE.sub("?", plain)
