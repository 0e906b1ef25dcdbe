"""PDF documents, set by Typst. Content reaches the template as data, never as markup, so users' text stays text."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

PDF_TYPE = "application/pdf"


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    """`tone` is `plain`, `quiet`, or for a boxed one `good`, `warning` or `bad`."""

    text: str
    tone: str = "plain"


@dataclass(frozen=True)
class Pairs:
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Grid:
    """By position: the `wide` columns share the room that the others leave, and `numbers` are set to the right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    wide: Sequence[int] = ()
    numbers: Sequence[int] = ()


@dataclass(frozen=True)
class Picture:
    svg: str
    alt: str


@dataclass(frozen=True)
class Document:
    title: str
    language: str
    blocks: Sequence[Heading | Paragraph | Pairs | Grid | Picture]
    subtitle: str = ""
    footer: str = ""
    landscape: bool = False


def to_pdf(document: Document) -> bytes:
    blocks = [{"type": type(block).__name__, **asdict(block)} for block in document.blocks]
    return typeset(Path(__file__).with_name("document.typ"), vars(document) | {"blocks": blocks})


def typeset(template: Path, data: object) -> bytes:
    """The template reads `json(bytes(sys.inputs.data))`. Only Typst's own fonts are used: every machine gives the same."""
    import typst

    return typst.compile(template, sys_inputs={"data": json.dumps(data)}, ignore_system_fonts=True)
