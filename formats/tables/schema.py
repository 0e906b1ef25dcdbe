"""A table, described once for files, forms and the API."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from common.messages import Message
from common.text import fold
from formats.tables.kinds import CellType


@dataclass(frozen=True, kw_only=True)
class Named:
    """Something with a name in each language.

    `en`, `nl` and `fr` hold other spellings, with `|` between them. A template uses each language's first.
    """

    en: str = ""
    nl: str = ""
    fr: str = ""

    def spellings(self) -> Iterator[str]:
        return (fold(each) for names in (self.en, self.nl, self.fr) for each in names.split("|") if each)


@dataclass(frozen=True)
class Column(Named):
    """One column of a table. A `required` column must be in the header, and filled unless it `may_be_empty`.

    `exact_unit` is for a `unit` that leaves a part to the label, as `bar` does under “Absolute pressure”. With
    `whole_header`, text in brackets after the header makes it another column. A column that shows no `unit`, since its
    label or its row tells that, `takes` only these in its header.
    """

    name: str
    label: Message
    kind: CellType
    required: bool = False
    may_be_empty: bool = False
    unit: str = ""
    help: Message | None = None
    exact_unit: str = ""
    whole_header: bool = False
    takes: tuple[str, ...] = ()

    @property
    def read_in(self) -> str:
        return self.exact_unit or self.unit

    @property
    def must_be_filled(self) -> bool:
        return self.required and not self.may_be_empty

    def but(self, **changes: Any) -> "Column":
        return replace(self, **changes)


@dataclass(frozen=True)
class Table(Named):
    name: str
    label: Message
    columns: tuple[Column, ...]

    def __getitem__(self, name: str) -> Column:
        return self.by_name[name]

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def by_spelling(self) -> dict[str, Column]:
        others = {spelling: column for column in reversed(self.columns) for spelling in column.spellings()}
        return others | {fold(column.name): column for column in self.columns}


def template_name(named: Column | Table, language: str) -> str:
    """Return the name of a column or table in a template of that language."""
    return named.name if language == "en" else getattr(named, language).partition("|")[0] or named.name
