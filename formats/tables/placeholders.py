"""What people write in a cell where they have no value."""

import re

_SIGNS = {"", "n/a", "n.a.", "n.v.t.", "n.v.t", "nvt", "s.o.", "s/o", "?", "-", "--", "–", "—", "null"}
_UNKNOWN = re.compile(
    r"\(?(?:unknown|not (?:known|available|applicable|legible)|illegible|unreadable|missing|none|t\.?b\.?d"
    r"|onbekend|onbek|ongekend|niet (?:bekend|gekend|beschikbaar|leesbaar|van toepassing)|onleesbaar|ontbreekt|geen"
    r"|inconnue?s?|non (?:connue?|disponible|applicable|communiqu[ée]e?|renseign[ée]e?)|illisible|sans objet|n[ée]ant"
    r"|aucune?|n\.[abcd]|n/[bcd]|\?+|-{3,})[.?]?\)?",
    re.IGNORECASE,
)
_NONE = re.compile(r"none|applicable|geen|toepassing|objet|n[ée]ant|aucun|---|n\.a", re.IGNORECASE)


def is_sign_for_nothing(text: str) -> bool:
    """Tell whether the text is empty, or a sign such as `n/a` or `-`."""
    return text.lower() in _SIGNS


def is_word_for_unreadable(text: str) -> bool:
    """Tell whether a word says that there is a value, which is not known: `illegible` does, and `none` does not."""
    return is_word_for_unknown(text) and _NONE.search(text) is None


def is_word_for_unknown(text: str) -> bool:
    return _UNKNOWN.fullmatch(text) is not None
