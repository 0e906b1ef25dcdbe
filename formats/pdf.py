"""PDF documents, set by Typst. Content reaches the template as data, never as markup, so users' text stays text."""

import json
import re
import shutil
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

PDF_TYPE = "application/pdf"

# The fonts have Latin, Greek, Cyrillic and the usual signs. Any other character is written as its code point: an empty
# box would make two names look alike, and right-to-left text would reorder the figures beside it.
_UNPRINTABLE = re.compile("[^\x00-\u052f\u1e00-\u2029\u202f-\u205f\u2070-\u25ff\u26a0\u2713\u2717]")

# Typst takes about 3 MiB a page and does not give it back, so it runs in a process of its own, and at most two at once.
# With only its own fonts, every machine gives the same document.
_TYPESETTER = """
import sys, typst
inputs = {"data": sys.stdin.buffer.read().decode()}
compiler = typst.Compiler(sys.argv[1], sys_inputs=inputs, ignore_system_fonts=True)
if sys.argv[2:]:
    compiler.compile(output=sys.argv[2], pdf_tags=False)
    print(compiler.query("<pages>", field="value", one=True))
else:
    sys.stdout.buffer.write(compiler.compile())
"""
_TYPST_SLOTS = threading.BoundedSemaphore(2)
_TEMPLATE = Path(__file__).with_name("document.typ")

# A heavier document is set in parts, whose pages are then joined. A cell or a paragraph weighs 1, and so does each run
# of this many characters in it.
PART_WEIGHT = 6_000
_CHARACTERS = 25


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    """A paragraph of text. `tone` is `plain`, `quiet`, or for a boxed one `good`, `warning` or `bad`."""

    text: str
    tone: str = "plain"


@dataclass(frozen=True)
class Pairs:
    pairs: Sequence[tuple[str, str]]


Cell: TypeAlias = str | Sequence[Paragraph]


@dataclass(frozen=True)
class Grid:
    """A table. By position: the `wide` columns take the room that the others leave, and `numbers` are set to the right.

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


@dataclass(frozen=True)
class Layout:
    """A document with a Typst template of its own, and the data for it."""

    template: Path
    data: object


def to_pdf(document: Document | Layout) -> bytes:
    if isinstance(document, Layout):
        return typeset(document.template, document.data)
    parts = list(_parts(document.blocks))
    if len(parts) == 1:
        return typeset(_TEMPLATE, _data(document, document.blocks))
    with TemporaryDirectory() as scratch:
        pages = []
        for number, blocks in enumerate(parts):
            file = Path(scratch, f"{number}.pdf")
            about = json.loads(typeset(_TEMPLATE, _data(document, blocks) | {"part": number}, file))
            own: list[Any] = [{"file": file.name, "page": n + 1, "headings": []} for n in range(about["count"])]
            headings = (block for block in blocks if isinstance(block, Heading))
            for heading, page in zip(headings, about["headings"], strict=True):
                own[page - 1]["headings"].append(asdict(heading))
            pages += own
        # Typst reads only files beside its template.
        template = Path(shutil.copy(_TEMPLATE, scratch))
        return typeset(template, _data(document, []) | {"pages": pages})


def _data(document: Document, blocks: Sequence[Block]) -> dict[str, Any]:
    return vars(document) | {"blocks": [{"type": type(block).__name__, **asdict(block)} for block in blocks]}


def _parts(blocks: Sequence[Block]) -> Iterator[list[Block]]:
    """Split a heavy document into parts. No part ends in a heading, or begins with the signatures."""
    part: list[Block] = []
    weight = 0.0
    for block in (piece for whole in blocks for piece in _pieces(whole)):
        own = _weight(block)
        if weight + own > PART_WEIGHT and not isinstance(block, Signatures):
            cut = len(part)
            while cut and isinstance(part[cut - 1], Heading):
                cut -= 1
            if cut:
                yield part[:cut]
                part, weight = part[cut:], 0
        part.append(block)
        weight += own
    yield part


def _pieces(block: Block) -> Iterator[Block]:
    """Split a long table into several, each with the header. The first leaves room for what stands above it."""
    if not isinstance(block, Grid):
        yield block
        return
    start, weight = 0, 0.0
    for number, row in enumerate(block.rows):
        own = _weight(row)
        if number > start and weight + own > 0.9 * PART_WEIGHT:
            yield replace(block, rows=block.rows[start:number])
            start, weight = number, 0
        weight += own
    yield replace(block, rows=block.rows[start:])


def _weight(content: Any) -> float:
    match content:
        case str(text) | Heading(text) | Paragraph(text):
            return 1 + len(text) / _CHARACTERS
        case Grid(header, rows):
            return _weight(header) + _weight(rows)
        case Pairs(pairs):
            return _weight(pairs)
        case Signatures() | Picture():
            return 1
    return sum(map(_weight, content))


def typeset(template: Path, data: object, part: Path | None = None) -> bytes:
    """Run Typst on a template, which reads `json(bytes(sys.inputs.data))`, and return the PDF.

    If `part` is given, the PDF is written there, and the template's `<pages>` are returned.
    """
    text = _UNPRINTABLE.sub(lambda found: f"[U+{ord(found[0]):04X}]", json.dumps(data, ensure_ascii=False))
    with _TYPST_SLOTS:
        command = [sys.executable, "-P", "-c", _TYPESETTER, str(template), *([str(part)] if part else [])]
        return subprocess.run(command, input=text.encode(), stdout=subprocess.PIPE, check=True).stdout
