"""The report as it is laid out, in one language. The page's template and `sheet.typ` both draw this."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from formats.pdf import Layout

_TEMPLATE = Path(__file__).with_name("sheet.typ")


@dataclass(frozen=True)
class Cell:
    """A text, with the address of the list behind it. With an `svg`, the text describes that picture.

    A name that someone typed can be of any length, so on paper it is cut to one line.
    """

    text: str
    link: str = ""
    svg: str = ""
    is_name: bool = False


@dataclass(frozen=True)
class Table:
    """A table whose first column names the row."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    @property
    def labelled_rows(self) -> list[list[tuple[str, Cell]]]:
        return [list(zip(self.header, row, strict=True)) for row in self.rows]


@dataclass(frozen=True)
class Panel:
    """One subject. `caveats` say what its figures lack or assume, and `notes` how to read them."""

    title: str
    subtitle: str
    link: str
    chart: str = ""
    table: Table | None = None
    caveats: Sequence[Cell] = ()
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Headline:
    label: str
    value: str
    details: Sequence[str]
    link: str


@dataclass(frozen=True)
class Sheet:
    """Each of the two `pages` is rows of panels that stand side by side."""

    title: str
    subtitle: str
    footer: str
    language: str
    headlines: Sequence[Headline]
    pages: Sequence[Sequence[Sequence[Panel]]]


def on_paper(sheet: dict[str, Any]) -> Layout:
    """Return a sheet, as `asdict` gives it, ready for `to_pdf`."""
    return Layout(_TEMPLATE, sheet)
