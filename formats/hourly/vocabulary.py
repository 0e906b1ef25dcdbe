"""What the words in a status, register or note column mean."""

from dataclasses import dataclass
from typing import NamedTuple

from common.faults import BadValue
from common.messages import say
from common.text import fold, shorten
from formats.readings import QUALITY_WORDS, Status
from formats.tables.kinds import CellType, Choice, Option
from formats.tables.sheet import Cell
from formats.tables.style import Style

# From least to most certain. Each has a status, the code that stores the file's own word, and the spellings.
GRADES = (
    (Status.NO_DATA, "", "0|missing|geen gegevens|geen data|ontbreekt|pas de données|aucune donnée|sans données"),
    (Status.RAW, "T2", "geschat|schatting|estimé|estimée|estimation"),
    (Status.RAW, "", "1|ruw|ruwe|onbewerkt|brut|brute|brutes"),
    (Status.RAW, "I1", "niets gevalideerd|rien de validé|rien validé"),
    (
        Status.RAW,
        "T3",
        "unvalidated|provisional|niet gevalideerd|ongevalideerd|voorlopig|non validé|non validée|provisoire",
    ),
    (
        Status.RAW,
        "T1",
        "measured|no consumption|uitgelezen|gemeten|geen verbruik|"
        "lu|lue|relevé|relevée|mesuré|mesurée|pas de consommation|aucune consommation",
    ),
    (Status.RAW, "I2", "deels gevalideerd|gedeeltelijk gevalideerd|partiellement validé|en partie validé"),
    (Status.VERIFIED, "T4", "2|geverifieerd|gecontroleerd|nagekeken|vérifié|vérifiée|vérifiées"),
    (Status.VALIDATED, "I3", "alles gevalideerd|volledig gevalideerd|tout validé|entièrement validé"),
    (Status.VALIDATED, "T5", "3|val|gevalideerd|validé|validée|validées"),
)
NO_DATA, UNSTATED = 0, 2
RANKS = {
    str(QUALITY_WORDS.get(code, status.label)).lower(): rank for rank, (status, code, _spellings) in enumerate(GRADES)
}
STATUS = Choice(
    tuple(
        Option(word, QUALITY_WORDS.get(code, status.label), spellings)
        for word, (status, code, spellings) in zip(RANKS, GRADES, strict=True)
    )
)


class Register(NamedTuple):
    name: str = ""
    is_electric: bool = False


_DIRECTIONS = {
    "": "offtake consumption infeed afname verbruik prelevement consommation",
    "injection": "injection injectie",
}
# Day and night are tariffs: each interval has one of them, and together they make one series.
_SORTS = {
    "": "day night peak offpeak active dag nacht actief jour nuit actif",
    "inductive": "inductive inductief inductif",
    "capacitive": "capacitive capacitief capacitif",
}
_KINDS = {word: Register(sort, is_electric=True) for sort, words in _SORTS.items() for word in words.split()}
_KINDS |= dict.fromkeys(("", "total", "totaal"), Register())
# Named as NPS files name them, since the name is stored with the values.
_REGISTERS = {
    spelling: Register(f"{kind.name} {direction}".strip(), kind.is_electric)
    for direction, ways in _DIRECTIONS.items()
    for way in ways.split()
    for word, kind in _KINDS.items()
    for spelling in (way + word, word + way)
} | {word: kind for word, kind in _KINDS.items() if word}


@dataclass(frozen=True)
class RegisterName(CellType):
    empty = Register()

    def parse(self, cell: Cell, style: Style) -> Register:
        if (register := _REGISTERS.get(fold(str(cell)[:100]))) is None:
            raise BadValue(say("“{value}” is neither offtake nor injection.", value=shorten(str(cell))))
        return register


# The note “lacks a line”, as the portal's exports write it in each language.
_LACKS_A_LINE = ("lacksaline", "erontbreekteenmeetlijn", "ilmanqueuneligne")


class MissingLineNote(CellType):
    """A note, read as whether it says that a sum lacks a line. Any other note is ignored."""

    def read(self, cell: Cell, style: Style) -> bool:
        return fold(str(cell)[:100]) in _LACKS_A_LINE
