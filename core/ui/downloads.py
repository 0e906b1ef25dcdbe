"""Responses that are saved as a file.

A table is written to a temporary file within the request. So it is read in the viewer's scope and language, and a
failure halfway is an error rather than a shorter file.
"""

from collections.abc import Callable
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import IO, cast

from django.http import FileResponse, HttpResponse
from django.utils.http import content_disposition_header

from formats.pdf import PDF_TYPE, Document, to_pdf
from formats.tables.limits import MIB
from formats.tables.writers import CSV_TYPE, XLSX_TYPE, Output, write_csv, write_xlsx

# A larger table is sent from its temporary file.
IN_MEMORY_BYTES = 8 * MIB


def download(data: bytes, filename: str, content_type: str = "application/octet-stream") -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=filename)
    return HttpResponse(data, content_type=content_type, headers={"Content-Disposition": disposition})


def workbook(tables: list[Output], name: str) -> HttpResponse:
    return written_file(lambda file: write_xlsx(tables, file), f"{name}.xlsx", XLSX_TYPE)


def csv_file(table: Output, name: str) -> HttpResponse:
    return written_file(lambda file: write_csv(table, file), f"{name}.csv", CSV_TYPE)


def pdf_file(document: Document, name: str) -> HttpResponse:
    return download(to_pdf(document), f"{name}.pdf", PDF_TYPE)


def written_file(write: Callable[[IO[bytes]], None], filename: str, content_type: str) -> HttpResponse:
    """Return what `write` writes to a temporary file."""
    with ExitStack() as stack:
        file = stack.enter_context(TemporaryFile())
        write(file)
        size = file.tell()
        file.seek(0)
        if size <= IN_MEMORY_BYTES:
            return download(file.read(), filename, content_type)
        stack.pop_all()  # the response closes it
    # Views only return it, so the narrower type is safe.
    return cast(HttpResponse, FileResponse(file, as_attachment=True, filename=filename, content_type=content_type))
