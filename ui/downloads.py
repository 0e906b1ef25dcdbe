"""Responses that are saved as a file."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from formats.pdf import PDF_TYPE, Document, to_pdf
from formats.tables.writers import CSV_TYPE, XLSX_TYPE, Output, to_csv, to_xlsx


def download(data: bytes, filename: str, content_type: str = "application/octet-stream") -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=filename)
    return HttpResponse(data, content_type=content_type, headers={"Content-Disposition": disposition})


def workbook(tables: list[Output], name: str) -> HttpResponse:
    return download(to_xlsx(tables), f"{name}.xlsx", XLSX_TYPE)


def csv_file(table: Output, name: str) -> HttpResponse:
    return download(to_csv(table), f"{name}.csv", CSV_TYPE)


def pdf_file(document: Document, name: str) -> HttpResponse:
    return download(to_pdf(document), f"{name}.pdf", PDF_TYPE)
