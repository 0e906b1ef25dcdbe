"""The cell types for one of a list of options."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from common.faults import BadValue
from common.messages import Message, say
from common.text import fold, shorten
from formats.tables.kinds.base import CellType
from formats.tables.sheet import Cell
from formats.tables.style import Style

# Folding drops signs, and with them the difference between “yes” and “yes?”, or 1 and -1, .1 or <1.
_DOUBT = re.compile(r"[?<>≠±~%]|^[-−–.,]")


@dataclass(frozen=True)
class Option:
    """One option of a `Choice`. `spellings` are the other ways to write it, in any language, with `|` between them."""

    value: Any
    label: Message
    spellings: str = ""


@dataclass(frozen=True)
class Choice(CellType):
    """One of a list of options. With `open`, a file's other text is passed on as it is, for the caller to resolve."""

    options: tuple[Option, ...]
    open: bool = False
    empty = ""

    @cached_property
    def labels(self) -> dict[Any, Message]:
        return {option.value: option.label for option in self.options}

    @cached_property
    def _by_spelling(self) -> dict[str, Any]:
        return {
            fold(spelling): option.value
            for option in self.options
            for spelling in (str(option.value), option.label.text, *option.spellings.split("|"))
            if spelling
        }

    def takes_word(self, word: str, style: Style) -> bool:
        return style.typed or fold(word) in self._by_spelling

    def parse(self, cell: Cell, style: Style) -> Any:
        text = f"{cell:g}" if isinstance(cell, float) else str(cell)
        if len(text) < 200 and not _DOUBT.search(text) and fold(text) in self._by_spelling:
            return self._by_spelling[fold(text)]
        if self.open and not style.typed:
            return text
        raise BadValue(say("“{value}” is not one of: {options}.", value=shorten(text), options=self.spelled()))

    def spelled(self) -> str:
        return ", ".join(map(str, self.labels))


@dataclass(frozen=True)
class YesNo(Choice):
    options: tuple[Option, ...] = (
        Option(True, say("Yes"), "y|ja|j|oui|o|1|x|waar|vrai"),
        Option(False, say("No"), "n|nee|neen|non|0|onwaar|faux|none|geen|aucun|aucune|néant"),
    )
    empty: ClassVar[Any] = None

    def spelled(self) -> str:
        return "yes, no"
