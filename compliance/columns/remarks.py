"""The remark beside a date, and what it tells about a control."""

import re

from common.messages import Message, say
from common.text import fold, shorten
from compliance.rules import ControlKind

_KINDS = {
    ControlKind.REVISION: r"rev|revis(?:ie|ion|ed|ee?)|gereviseerd|overhaul(?:ed)?",
    ControlKind.RECALIBRATION: (
        r"herijk(?:ing|t)?|her[ck]al(?:ibratie)?|re[ck]al(?:ib|ibration|ibrated|ibratie)?|reetal(?:onnage|onnee?)?"
    ),
    ControlKind.IN_SERVICE_CHECK: r"in service check|(?:controle|verification) (?:in dienst|in bedrijf|en service)",
    ControlKind.INITIAL_VERIFICATION: (
        r"(?:eerste|1e|1ste) ijk(?:ing)?|initial verification|verif(?:ication)? (?:primitive|initiale)"
    ),
}
# A remark with one of these may say that the work was not done, or that the meter did not pass.
_PLANNED = (
    r"plan\w*|gepland|ingepland|scheduled|prevue?|programmee?|voorzien|to ?do|to be|nog te|te (?:doen|plannen)"
    r"|a (?:faire|prevoir|planifier)|cancel\w*|geannuleerd|annulee?|postponed|uitgesteld|reportee?"
)
_DENIED = (
    rf"{_PLANNED}|not|never|niet|nooit|pas(?! d)|non|jamais|a (?:verifier|confirmer)"
    r"|maybe|perhaps|probably|misschien|mogelijk|wellicht|vermoedelijk|waarschijnlijk|peut etre|probablement"
    r"|nok|fail\w*|rejected|afgekeurd|afkeur|gefaald|refusee?|echec|echouee?"
)
# The further words are harmless in most sentences, such as “no defects”, but not right after a date.
_DOUBT = (
    rf"{_DENIED}|no|without|geen|zonder|pas|sans|aucune?|or|of|ou|due|next|to|te|nog|nodig|needed|volgende|prochaine?"
)


def _words(text: str) -> str:
    return " ".join(map(fold, re.findall(r"\w+", re.sub(r"\b(r[eé])-", r"\1", text, flags=re.IGNORECASE))))


def casts_doubt(remark: str) -> bool:
    """Tell whether a remark may mean that the work was not done or did not pass, as `gepland` and `afgekeurd` do."""
    return "?" in remark or _has(_DOUBT, remark)


def denies(remark: str) -> bool:
    """Tell the same of a remark that may be a whole sentence."""
    return "?" in remark or _has(_DENIED, remark)


def is_a_plan(remark: str) -> bool:
    return _has(_PLANNED, remark)


def not_done(remark: str) -> Message:
    return say(
        "“{remark}” does not say that this was done and passed. If it was, remove the remark. If not, empty the cell "
        "or give the outcome.",
        remark=shorten(remark),
    )


def _has(pattern: str, text: str) -> bool:
    return bool(text) and re.search(rf"\b(?:{pattern})\b", _words(text)) is not None


def kind_in_remark(text: str) -> str | None:
    """Return the kind of control that a remark names, or None where that is not sure."""
    words = _words(text)
    # With a year of its own, the remark is about other work than the date before it.
    if casts_doubt(text) or re.search(r"\b(?:19|20)\d\d\b", words):
        return None
    named = {kind for kind, pattern in _KINDS.items() if re.search(rf"\b(?:{pattern})\b", words)}
    if ControlKind.REVISION in named:
        named.discard(ControlKind.RECALIBRATION)  # a revision includes one
    return named.pop().value if len(named) == 1 else None
