"""Units as people write them in a header, a cell or a cell's format.

A column takes only the spellings of its own unit. Anything else is refused, as a list of wrong units is never complete.
"""

import re
import unicodedata
from functools import lru_cache

from common.messages import Message, say
from common.text import shorten

# Words that stand beside a unit, or in its place, and leave the amount as it is.
_REMARK = re.compile(
    r"\b(?:\d\d? ?% ?(?:vat|btw|tva)|(?:last|previous|vorig|laatste|derniere) (?:year|jaar|annee)|annee precedente"
    r"|(?:19|20)\d\d|in|en|ca|approx|max|min|(?:ex|in)cl|excluding|including|ex|hors|vat|btw|h?tva|tvac|ht|ttc"
    r"|net|netto|gross|bruto|brut|optional|optioneel|facultatif|required|verplicht|obligatoire|estimated|geschat|estime"
    r"|measured|gemeten|mesure|contractual|contractueel|contractuelle|nominal|nominaal|nominale?|total|totaal|mop"
    r"|number|getal|nombre|units?|eenheid|unites?|k ?= ?2)\b"
)
_SYNONYMS = [
    (re.compile(pattern), meaning)
    for pattern, meaning in (
        (r"\b(?:per|par)\b", "/"),
        (r"\bcubic met(?:er|re)s?\b|\bkubieke meters?\b|\bmetres? cubes?\b|\bkuub\b", "m3"),
        (r"\b(?:norm(?:a+l|aux|alises?)?)\b", "n"),
        (r"€|\beuros?\b", "eur"),
        (r"\bpercent\b|\bprocent\b|\bpour ?cent\b|\bpct\b", "%"),
        (r"\bdeg(?:rees?|res?)?\b|\bgraden\b|\bdeg(?=c\b)", "°"),
        (r"\bcelsius\b", "c"),
        (r"\bkelvin\b", "k"),
        (r"\bmonths?\b|\bmaand(?:en)?\b|\bmnd\b|\bmois\b", "months"),
        (r"\bbars\b", "bar"),
        (r"\babs(?:olute|oluut|olus?|olue)?\b", "a"),
        (r"\b(?:gauge|rel(?:ative|atief|atifs?)?|eff)\b", "g"),
        (r"\bmillimet(?:er|re)s?\b", "mm"),
        (r"/ ?(?:u|hr|hour|uur|heure)\b", "/h"),
        (r"/ ?(?:[ajy]|yr|year|jr|jaar|an|annee)\b", "/y"),
    )
]
_NO_MEANING = re.compile(r"[\s()\[\]{}^_.,:;*#±+\-–—'’\"]")
_NORMAL = ("m3n", "nm3", "mn3", "m3")
# A plain m³ passes for a normal one, as people leave the (n) out. The other way round it is another quantity.
_SPELLINGS = {
    "m3n": {*_NORMAL, *(f"{each}/y" for each in _NORMAL), "/y"},
    "m3n/h": {*_NORMAL, *(f"{each}/h" for each in _NORMAL), "/h"},
    "bar": {"bar", "barg", "baro", "bare"},
    "bara": {"bar", "bara", "a"},
    "mm": {"mm", "dn", "dnmm"},
    "°c": {"°c", "c", "°"},
    "mj/m3n": {f"mj/{each}" for each in _NORMAL},
    "kw": {"kw", "kwt", "kilowatt"},
    "kwh": {"kwh", "kwh/h", "kwh/y"},
}
_THOUSANDS = r"thousands?|duizend(?:en|tallen)?|mille|milliers?|x? ?1[ .,]?000(?![ .,]?\d)"
_MILLIONS = r"mio|mln|millions?|miljoen(?:en)?|x? ?1[ .,]?000[ .,]?000"
_POWERS = {3: re.compile(rf"(?:{_THOUSANDS}|k)(?: d[e’'])?"), 6: re.compile(rf"(?:{_MILLIONS}|m(?!3))(?: d[e’'])?")}
_SCALE = rf"{_THOUSANDS}|{_MILLIONS}|mil[jl]\w*|mld|mrd|[x×*] ?\d\S*|10\^?[369³⁶⁹]|1e\+?0?\d|['’]?000s?"
_NAMES = (
    r"(?:[kmd]|da|mm)?[ns]?m[³3]\S*|[mb]?m?cm|m*s?cf|[kmgt]?wh?|[kmgt]j|therms?|[km]?(?:€|eur|euros?)|(?:euro)?cents?"
    r"|usd|gbp|chf|bef|m?bar[ag]?|[hkm]?pa|psi[ag]?|atm|mm|inch|duim|pouces?|°[cf]?|kelvin|[%‰$£]"
)
_QUANTITIES = [
    re.compile(each) for each in (r"m3|[mb]cm|cf|wh|[kmgt]j", r"eur|cent|usd|gbp|chf|bef|[$£]", "bar|pa|psi|atm")
]
_A_SCALE = re.compile(rf"(?<!\w)(?:{_SCALE})(?!\w)", re.IGNORECASE)
_A_UNIT = re.compile(rf"(?<![^\W_])(?:(?:in|en)[ _])?(?:{_SCALE}|{_NAMES})(?![^\W_])", re.IGNORECASE)
_ONLY_A_UNIT = re.compile(
    rf"(?:(?:in|en|de|d[’']|per|par|[x×]|{_SCALE}|{_NAMES}|\(n\)|/ ?\w+)(?![^\W_])[ .]*|[(\[\])] ?)++", re.IGNORECASE
)


@lru_cache(maxsize=1024)
def normalised(unit: str) -> str:
    """Give `Nm³ per uur` and `nm3/h` one spelling. The result is empty if the text says nothing about the amount."""
    letters = unicodedata.normalize("NFKD", unit.replace("º", "°").replace("_", " ")).lower()
    text = _REMARK.sub(" ", "".join(each for each in letters if not unicodedata.combining(each)))
    for pattern, meaning in _SYNONYMS:
        text = pattern.sub(meaning, text)
    return _NO_MEANING.sub("", text).rstrip("/")


def means(found: str, unit: str) -> bool:
    """Tell whether a number beside the text `found` is in `unit`."""
    own = normalised(unit)
    return normalised(found) in ("", own, *_SPELLINGS.get(own, ()))


def without_scale(found: str, power: int) -> str | None:
    """Take a power of ten off a unit: `mio m³` and 6 give `m3`. Return None unless the text starts with that power."""
    text = found.strip(" ([").lower().replace("³", "3")
    if power == 6 and text == "mcm":
        return "m3"
    match = _POWERS[power].match(text) if power in _POWERS else None
    return text[match.end() :] if match else None


def may_measure(found: str, unit: str) -> bool:
    """Tell whether `found` is about the same quantity as `unit`, or is only a factor."""
    quantities = [pattern for pattern in _QUANTITIES if pattern.search(normalised(found))]
    if not quantities:
        return has_scale(found) and any(pattern.search(normalised(unit)) for pattern in _QUANTITIES[:2])
    return quantities[0].search(normalised(unit)) is not None


def has_scale(text: str) -> bool:
    return _A_SCALE.search(text) is not None


def is_a_unit(text: str) -> bool:
    """Tell whether the text is nothing but some unit, such as `in mio m³`."""
    return len(text) < 40 and _ONLY_A_UNIT.fullmatch(text) is not None and _A_UNIT.search(text) is not None


@lru_cache(maxsize=4096)
def split_off(text: str) -> tuple[str, str]:
    """Split a header such as `Volume in MCM` into a name and a unit, which is empty if there is none."""
    match = _A_UNIT.search(text)
    return (text[: match.start()], text[match.start() :]) if match else (text, "")


def other_unit(unit: str, found: str) -> Message:
    if not _A_UNIT.search(found):
        return say(
            "This column is read in {unit}, and “{found}” may be another unit. Convert it, or take that text away.",
            unit=unit,
            found=shorten(found),
        )
    return say("This column is read in {unit}, not in “{found}”. Convert it.", unit=unit, found=shorten(found))
