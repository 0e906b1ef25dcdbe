"""A drawing and a stand-in for a photo, each marked as fictional."""

import struct
import zlib

from formats.pdf import Document, Paragraph, Picture, to_pdf

_WIDTH, _HEIGHT = 480, 300
_SKY, _GRASS, _BRICK, _DARK, _YELLOW = range(5)
_PALETTE = bytes.fromhex("cfe3f2 7fa66a b5694d 30363d e8c229")
# Colour, left, top, width and height.
_SCENE = (
    (_GRASS, 0, 220, 480, 80),
    (_BRICK, 60, 130, 190, 105),
    (_DARK, 50, 118, 210, 12),
    (_DARK, 135, 165, 40, 70),
    (_YELLOW, 250, 170, 170, 10),
    (_YELLOW, 250, 200, 140, 10),
    (_YELLOW, 410, 170, 10, 70),
    (_YELLOW, 380, 200, 10, 40),
)
_FICTIONAL = (
    "### ### ### ### ### ### #  # ### #  ",
    "#    #  #    #   #  # # ## # # # #  ",
    "##   #  #    #   #  # # # ## ### #  ",
    "#    #  #    #   #  # # #  # # # #  ",
    "#   ### ###  #  ### ### #  # # # ###",
)


def drawing(title: str) -> bytes:
    """Return a PDF with two metering lines and the link that puts them in series."""
    shapes = ['<path d="M10 110H70M70 50V170M530 50V170M530 110H590M70 50H530M70 170H530M400 50V110H200V170"/>']
    for x, y in ((130, 50), (470, 50), (130, 170), (470, 170), (300, 110)):
        shapes.append(f'<path d="M{x - 14} {y - 9}v18l28 -18v18z" fill="white"/>')
    shapes += [
        f'<circle cx="300" cy="{y}" r="20" fill="white"/><path d="M288 {y - 9}l24 18v-18l-24 18z"/>' for y in (50, 170)
    ]
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 220" fill="none" stroke="black" stroke-width="2">'
        f"{''.join(shapes)}</svg>"
    )
    blocks = Paragraph("Fictional.", "warning"), Picture(svg, "Two metering lines, with a series link between them")
    return to_pdf(Document(title, "en", blocks, landscape=True))


def photo() -> bytes:
    """Return a PNG of a station's building."""
    letters = [
        (_DARK, 60 + 10 * x, 30 + 10 * y, 10, 10)
        for y, row in enumerate(_FICTIONAL)
        for x, dot in enumerate(row)
        if dot == "#"
    ]
    rows = [bytearray([_SKY]) * _WIDTH for _ in range(_HEIGHT)]
    for colour, left, top, width, height in (*_SCENE, *letters):
        for row in rows[top : top + height]:
            row[left : left + width] = bytes([colour]) * width
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", _WIDTH, _HEIGHT, 8, 3, 0, 0, 0),  # 8 bits, with a palette
        b"PLTE" + _PALETTE,
        b"IDAT" + zlib.compress(b"".join(b"\0" + row for row in rows)),
        b"IEND",
    )
    framed = (struct.pack(">I", len(each) - 4) + each + struct.pack(">I", zlib.crc32(each)) for each in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
