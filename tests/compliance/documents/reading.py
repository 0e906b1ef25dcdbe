"""Reading a PDF as its receiver would."""

import io

from pypdf import PdfReader


def pages_of(answer):
    if not isinstance(answer, bytes):
        assert (answer.status_code, answer["Content-Type"]) == (200, "application/pdf"), answer.content[:2000]
        answer = answer.content
    return PdfReader(io.BytesIO(answer)).pages


def text_of(answer):
    return " ".join(" ".join(page.extract_text() for page in pages_of(answer)).split())


def squeezed(text):
    """For a word that may have been broken over lines."""
    return "".join(text.split())


def addresses_of(answer):
    """Where each label leads, in order."""
    return [link.get_object()["/A"]["/URI"] for page in pages_of(answer) for link in page.get("/Annots", ())]
