"""A witness's signature. It is an attachment, so a signed report and `citygate verify` cover it like any other."""

import hashlib
import re
from collections.abc import Iterator
from decimal import Decimal
from html import escape

from common.faults import Refused
from common.messages import Translator, say
from core.exchange import originals
from core.ui.rows import Row
from formats.pdf import Block, Heading, Paragraph, Picture
from formats.tables.sources import InputFile

SVG_TYPE = "image/svg+xml"
WIDTH, HEIGHT = 600, 200
# A drawing is an SVG path of straight lines. Nothing else gets into the file, so a page can show it as it is.
DRAWING = re.compile(r"(?:[ML]\d{1,3} \d{1,3}){1,4000}", re.ASCII)
_DRAWN, _TYPED = "signature-drawn.svg", "signature-typed.svg"
_MEASURED = re.compile(r"(volume|index|unconverted|converted|pressure|temperature)_.*|(factors_)?as_.*|air_pressure")


def signature_file(name: str, drawing: str) -> InputFile:
    """Return the file for a `DRAWING`, or for a witness who signed by typing their name."""
    if drawing and not DRAWING.fullmatch(drawing):
        raise Refused.because(say("The signature cannot be read. Let the witness sign again."), "witness")
    pen = 'fill="none" stroke="#17252e" stroke-width="3" stroke-linecap="round" stroke-linejoin="round"'
    content = f'<path d="{drawing}" {pen}/>' if drawing else f'<text x="20" y="110">{escape(name)}</text>'
    frame = f'xmlns="http://www.w3.org/2000/svg" class="signature" role="img" viewBox="0 0 {WIDTH} {HEIGHT}"'
    return InputFile(
        _DRAWN if drawing else _TYPED, f"<svg {frame}><title>{escape(name)}</title>{content}</svg>".encode()
    )


def readings_digest(facts: Row) -> str:
    """Return a digest of what was measured, which tells later whether the witness saw these very readings."""
    readings = sorted(
        f"{name}={value.normalize():f}" if isinstance(value, Decimal) else f"{name}={value}"
        for name, value in facts.items()
        if _MEASURED.fullmatch(name) and value not in (None, "")
    )
    return hashlib.sha256("\n".join(readings).encode()).hexdigest()


def blocks(attachments: list[Row], facts: Row, words: Translator) -> Iterator[Block]:
    for signature in (each for each in attachments if each.get("witness")):
        try:
            drawn = "" if signature["name"] == _TYPED else originals.read(signature["sha256"]).decode()
        except Refused as refusal:
            yield from (Heading(words(say("Witness"))), Paragraph(signature["witness"]))
            yield Paragraph(words(refusal.faults[0].message), "bad")
        else:
            yield from signed_by(signature["witness"], drawn, words)
        if signature["witnessed"] != readings_digest(facts):
            yield changed_since(words)


def signed_by(name: str, svg: str, words: Translator) -> Iterator[Block]:
    """`svg` is empty for a witness who signed by typing their name."""
    yield Heading(words(say("Witness")))
    if svg:
        yield from (Paragraph(words(say("{name} signed on site.", name=name))), Picture(svg, name))
    else:
        yield Paragraph(words(say("{name} signed on site, by typing their name.", name=name)))


def changed_since(words: Translator) -> Paragraph:
    return Paragraph(words(say("The readings were changed after the witness had signed.")), "warning")
