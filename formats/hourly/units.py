"""Units as people spell them, and the headers that carry one."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from common.faults import BadValue
from common.messages import say
from common.text import fold, shorten, tidy
from formats.readings import Unit
from formats.tables.kinds import CellType, unwrap
from formats.tables.sheet import Cell
from formats.tables.style import Style


class Scale(NamedTuple):
    """A unit with its prefix: a number times ten to the `power` is in `unit`."""

    unit: Unit
    power: int = 0


# These keys keep their signs, which `fold` would drop: kWh/m³ is not kWh, and m³/h is not m³.
_SCALES = {
    **dict.fromkeys(("m3n", "nm3", "mn3", "m3norm", "d90"), Scale(Unit.D90)),
    **dict.fromkeys(("m3", "mtq"), Scale(Unit.MTQ)),
    **dict.fromkeys(("kwh/m3n", "kwh/nm3", "kwh/m3"), Scale(Unit.GCV)),
    **dict.fromkeys(("kw", "kwt"), Scale(Unit.KWT)),
    **dict.fromkeys(("kvar", "kvr"), Scale(Unit.KVR)),
    **dict.fromkeys(("kvarh", "krh"), Scale(Unit.KRH)),
    "wh": Scale(Unit.KWH, -3),
    "kwh": Scale(Unit.KWH),
    "mwh": Scale(Unit.KWH, 3),
}
_NO_MEANING = re.compile(r"[\s()\[\]^_.]")
_TITLE = re.compile(
    r"(?:(?P<factor>(?:gross |upper |higher )?calori(?:fi)?c (?:upper )?value|calorische (?:boven)?waarde"
    r"|pouvoir calorifique(?: sup[ée]rieur)?|valeur calorifique(?: sup[ée]rieure)?|gcv|cbw|pcs)"
    r"|volume|[ée]nergie|energy|value|waarde|meetwaarde|valeur|quantity|hoeveelheid|quantit[ée]"
    r"|consumption|verbruik|consommation|infeed|reactive energy|mean (?:reactive )?power)"
    r"(?: (?:in|en)(?= ))?(?P<unit>[ (\[,:].*)?",
    re.IGNORECASE,
)
_LIKE_A_UNIT = re.compile(r"[(\[].*[)\]]|.{0,6}(?:m[³3]|wh|[kmg]j\b).{0,8}", re.IGNORECASE)


class ValueHeader(NamedTuple):
    is_calorific: bool
    unit: str


def scale_of(text: str) -> Scale | None:
    return _SCALES.get(_NO_MEANING.sub("", text.lower().replace("³", "3")))


@lru_cache(maxsize=1024)
def parse_value_header(header: str) -> ValueHeader | None:
    """Parse the header of a column of values, such as `Volume m³(n)`. Return None for any other header."""
    text = tidy(unwrap(header).replace("_", " ")) if len(header) < 100 else ""
    if match := _TITLE.fullmatch(text):
        unit = (match["unit"] or "").strip(" ,:")
        return (
            ValueHeader(bool(match["factor"]), unit)
            if not unit or scale_of(unit) or _LIKE_A_UNIT.fullmatch(unit)
            else None
        )
    if fold(text) in ("calorificvalue", "calorischebovenwaarde"):
        return ValueHeader(True, "")
    scale = scale_of(text)
    return ValueHeader(scale.unit is Unit.GCV, text) if scale else None


@dataclass(frozen=True)
class UnitName(CellType):
    def parse(self, cell: Cell, style: Style) -> Scale:
        if scale := scale_of(str(cell)):
            return scale
        raise BadValue(say("“{value}” is not a known unit. Use m³(n), m³, kWh or MWh.", value=shorten(str(cell))))
