"""A statement as a workbook or a PDF, in the reader's language."""

from dataclasses import replace

from django.http import HttpResponse

from common.dates import today
from common.messages import Translator, say
from compliance.statements import cells
from compliance.statements.rows import statement_row
from compliance.statements.statement import Statement
from core.parties.columns import TSO
from core.parties.models import Party
from core.ui import downloads
from core.ui.documents import grid, pairs
from core.ui.i18n import get_translator
from formats.pdf import Document, Grid, Heading, Pairs, Paragraph
from formats.tables.writers import Output


def file_name(statement: Statement) -> str:
    return f"cost-statement-{statement.dso.code}-{statement.year}"


def as_workbook(statement: Statement) -> HttpResponse:
    words, row = get_translator(), cells.with_debtor(statement_row(statement))
    summary = [
        *_parties(statement, words),
        *((words(column.label), column.value(row, words)) for column in (cells.STATUS, *cells.TOTALS, *cells.OWED)),
        *cells.approvals(statement, words),
        (words(say("Checksum")), statement.checksum),
    ]
    columns = cells.line_columns(statement)
    lines = [[column.value(line, words) for column in columns] for line in cells.display_rows(statement)]
    sheets = [
        Output(words(say("Summary")), [words(cells.title(statement)), words(cells.balance(statement))], summary),
        Output(words(say("Costs")), [words(column.label) for column in columns], lines),
    ]
    return downloads.workbook(sheets, file_name(statement))


def as_pdf(statement: Statement) -> HttpResponse:
    return downloads.pdf_file(document(statement), file_name(statement))


def document(statement: Statement) -> Document:
    words, row = get_translator(), statement_row(statement)
    draft = say("Draft of {date}: it can change until both parties have approved it.", date=today())
    warnings = [] if statement.locked else [draft, *(fact.request for fact in statement.missing_facts())]
    return Document(
        words(cells.title(statement)),
        words.language,
        [
            Heading(words(cells.balance(statement))),
            *(Paragraph(words(warning), "warning") for warning in warnings),
            Pairs([*pairs((cells.STATUS, *cells.TOTALS), row, words).pairs, *cells.approvals(statement, words)]),
            Heading(words(say("Costs"))),
            _lines(statement, words) if statement.lines else Paragraph(words(say("None on record."))),
        ],
        subtitle=" · ".join(f"{side} {name}" for side, name in _parties(statement, words)),
        footer=f"{statement.dso.name} {statement.year} · {words(say('Checksum'))} {statement.checksum}",
        landscape=True,
    )


def _lines(statement: Statement, words: Translator) -> Grid:
    """Return the table of lines. Each unit goes under its label, which leaves more room for the reasons."""
    table = grid(cells.line_columns(statement), cells.display_rows(statement), words)
    return replace(table, header=[label.replace(" (", "\n(") for label in table.header])


def _parties(statement: Statement, words: Translator) -> list[tuple[str, str]]:
    tso = Party.objects.filter(role=TSO).values_list("name", flat=True).first() or ""
    return [(words(say("TSO")), tso), (words(say("DSO")), statement.dso.name)]
