"""A few named numbers in one cell or field, typed or pasted from a report."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from common.faults import BadValue
from common.messages import Translator, say
from common.text import fold, shorten, tidy
from formats.tables.kinds import CellType
from formats.tables.schema import Column, Table
from formats.tables.style import Style

_MOST_CHARACTERS = 2_000
_NEXT = re.compile(r"[\r\n]+|; *(?=[^\W\d])")
_PAIR = re.compile(r"([^\W\d].*?)[ :=;]+([-+]?[\d.,]+(?: ?%)?);?")


@dataclass(frozen=True)
class NamedNumbers(CellType):
    """Numbers under the names of a table's columns. Their ranges must end below 1,000, so no mark means thousands.

    Its value is text: a line per number in the table's order, such as `methane 96.5`. `numbers` takes that apart.
    """

    table: Table
    empty = ""

    def tidy(self, text: str) -> str:
        return text if text.strip() else ""

    def parse(self, cell: Any, style: Style) -> str:
        if len(str(cell)) > _MOST_CHARACTERS:
            raise BadValue(
                say("“{value}” is longer than {limit} characters.", value=_quoted(cell), limit=_MOST_CHARACTERS)
            )
        numbers: dict[str, Decimal | None] = {}
        for name, number in cell.items() if isinstance(cell, dict) else _pairs(str(cell)):
            column = self._column(name)
            if column.name in numbers:
                raise BadValue(say("{name} is given twice.", name=column.label))
            try:
                own = replace(style, typed=True, decimal_mark="", unit=column.read_in)
                numbers[column.name] = None if number is None else column.kind.read(str(number), own)
            except BadValue as error:
                raise BadValue(say("{name}: {meaning}", name=column.label, meaning=error.message)) from None
        return "\n".join(f"{name} {numbers[name]:f}" for name in self.table.by_name if numbers.get(name) is not None)

    def numbers(self, value: str) -> dict[str, Decimal]:
        return {name: Decimal(number) for name, number in map(str.split, value.splitlines())}

    def in_words(self, value: str, words: Translator) -> list[str]:
        """Return a line per number in the reader's language. `parse` reads those back."""
        return [
            f"{words(self.table[name].label)} {words.value(number)}" for name, number in self.numbers(value).items()
        ]

    def _column(self, name: str) -> Column:
        if column := self.table.by_spelling.get(fold(name)):
            return column
        options = ", ".join(self.table.by_name)
        raise BadValue(say("“{value}” is not one of: {options}.", value=_quoted(name), options=options))


def _pairs(text: str) -> list[tuple[str, str]]:
    pairs = []
    for line in list(filter(None, map(tidy, _NEXT.split(text)))) or [text]:
        if not (match := _PAIR.fullmatch(line)):
            raise BadValue(say("“{value}” is not a name followed by a number.", value=_quoted(line)))
        pairs.append((match[1], match[2]))
    return pairs


def _quoted(value: object) -> str:
    return shorten(tidy(str(value)[:100]))
