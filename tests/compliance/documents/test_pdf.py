import io
import re

import pytest
from pypdf import PdfReader

from formats.pdf import Document, Grid, Heading, Pairs, Paragraph, Signatures, to_pdf
from tests.compliance.documents.reading import pages_of, squeezed, text_of

MARKUP = '#panic("x") $a^2$ @ref [b] \\n *c* _d_ <e> // -- ~ `f` office'


def everywhere(text):
    """It has the text 13 times."""
    blocks = [
        Heading(text),
        Paragraph(text),
        Paragraph(text, "bad"),
        Pairs([(text, text)]),
        Grid([text, "b"], [[text, [Paragraph(text, "quiet")]]], wide=[1]),
        Signatures([text, text], ["Name"]),
    ]
    return to_pdf(Document(text, "en", blocks, subtitle=text, footer=text))


def test_markup_is_printed_as_typed_in_every_block():
    assert squeezed(text_of(everywhere(MARKUP))).count(squeezed(MARKUP)) == 13


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("中😀", "[U+4E2D][U+1F600]"),
        ("12\u202e34", "12[U+202E]34"),
        ("\ud800", "[U+D800]"),
        ("Chênée œ Ω Ж € ≤ m³", "Chênée œ Ω Ж € ≤ m³"),
    ],
)
def test_only_a_character_that_cannot_be_set_is_written_as_its_code_point(typed, printed):
    assert printed in text_of(to_pdf(Document("Title", "en", [Paragraph(typed)])))


def test_a_word_longer_than_a_page_is_broken_and_complete():
    pdf = to_pdf(Document("Title", "en", [Grid(list("abcd"), [["W" * 2000, "", "", ""]], shares=[1] * 4)]))
    lines = [line for page in pages_of(pdf) for line in page.extract_text().splitlines()]
    assert len(pages_of(pdf)) > 1
    assert sum(line.count("W") for line in lines) == 2000
    assert max(line.count("W") for line in lines) <= 15  # a column of 43 mm, and a W of 3 mm


def test_the_same_document_gives_the_same_bytes():
    pdf = everywhere("same")
    assert pdf == everywhere("same")
    assert b"CreationDate" not in pdf


def test_a_document_that_is_set_in_parts_is_one_with_all_rows_page_numbers_and_bookmarks(monkeypatch):
    monkeypatch.setattr("formats.pdf.PART_WEIGHT", 100)
    rows = [[f"row-{number}", "x"] for number in range(100)]
    blocks = [Heading("First"), Grid(["Head", "b"], rows), Heading("Last"), Signatures(["TSO"], ["Name"])]
    pdf = to_pdf(Document("Title", "en", blocks, footer="Foot"))
    text, pages = text_of(pdf), [page.extract_text() for page in pages_of(pdf)]
    assert re.findall(r"row-\d+", text) == [row[0] for row in rows]
    assert (text.count("Title"), text.count("First"), text.count("Foot")) == (1, 1, len(pages))
    assert len(pages) >= 3
    assert all(f"{number} / {len(pages)}" in page for number, page in enumerate(pages, 1))
    reader = PdfReader(io.BytesIO(pdf))
    bookmarks = [(each.title, reader.get_destination_page_number(each)) for each in reader.outline]
    assert bookmarks == [("First", 0), ("Last", len(pages) - 1)]
