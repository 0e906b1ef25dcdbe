"""PDF documents, set by Typst. Content reaches the template as data, never as markup, so users' text stays text."""

import json
import re
import subprocess
import sys
import threading
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TypeAlias

PDF_TYPE = "application/pdf"

# The fonts have Latin, Greek, Cyrillic and the usual signs. Any other character is written as its code point: an empty
# box would make two names look alike, and right-to-left text would reorder the figures beside it.
_UNPRINTABLE = re.compile("[^\x00-\u052f\u1e00-\u2029\u202f-\u205f\u2070-\u25ff\u26a0\u2713\u2717]")

# Typst takes about 3 MiB a page and does not give it back, so it runs in a process of its own, and at most two at once.
# With only its own fonts, every machine gives the same document.
_TYPESETTER = """
import sys, typst
inputs = {"data": sys.stdin.buffer.read().decode()}
sys.stdout.buffer.write(typst.compile(sys.argv[1], sys_inputs=inputs, ignore_system_fonts=True))
"""
_TURNS = threading.BoundedSemaphore(2)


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


Cell: TypeAlias = str | Sequence[Paragraph]


@dataclass(frozen=True)
class Grid:
    """By position: the `wide` columns take the room that the others leave, and `numbers` are set to the right.

    `shares` instead fixes the proportions of all columns, so that tables line up. In a cell, a tone only colours.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    wide: Sequence[int] = ()
    numbers: Sequence[int] = ()
    shares: Sequence[float] = ()


@dataclass(frozen=True)
class Signatures:
    """Side by side, a box per party with a line to fill in for each of the `blanks`."""

    parties: Sequence[str]
    blanks: Sequence[str]


@dataclass(frozen=True)
class Picture:
    svg: str
    alt: str


Block: TypeAlias = Heading | Paragraph | Pairs | Grid | Signatures | Picture


@dataclass(frozen=True)
class Document:
    title: str
    language: str
    blocks: Sequence[Block]
    subtitle: str = ""
    footer: str = ""
    landscape: bool = False


def to_pdf(document: Document) -> bytes:
    blocks = [{"type": type(block).__name__, **asdict(block)} for block in document.blocks]
    return typeset(Path(__file__).with_name("document.typ"), vars(document) | {"blocks": blocks})


def typeset(template: Path, data: object) -> bytes:
    """The template reads `json(bytes(sys.inputs.data))`."""
    text = _UNPRINTABLE.sub(lambda found: f"[U+{ord(found[0]):04X}]", json.dumps(data, ensure_ascii=False))
    with _TURNS:
        command = [sys.executable, "-P", "-c", _TYPESETTER, str(template)]
        return subprocess.run(command, input=text.encode(), stdout=subprocess.PIPE, check=True).stdout
