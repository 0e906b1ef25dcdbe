"""An incident's report as a PDF, with all that the viewer sees of it and no more."""

from django.http import HttpResponse
from django.utils import timezone

from common.messages import Translator, say
from core.ui.cells import ListColumn
from core.ui.documents import grid, pairs
from core.ui.downloads import pdf_file
from core.ui.i18n import display_value, get_translator
from core.ui.rows import Row
from formats.pdf import Block, Cell, Document, Grid, Heading, Pairs, Paragraph
from incidents import cells
from incidents.queries.incidents import incident_or_404
from incidents.queries.parties import PARTY_ROWS
from incidents.queries.response_times import seconds_between
from incidents.queries.timeline import attachments, timeline

_STATIONS = (
    ListColumn("station", say("Station")),
    ListColumn("name", say("Name"), style="prose"),
    ListColumn("dso", say("DSO")),
)
_SHARES = (3, 7, 3.5, 2.5)
_FILES = (ListColumn("name", say("File")), ListColumn("sha256", say("SHA-256"), style="prose"))


def report_pdf(number: int) -> HttpResponse:
    row, words = incident_or_404(number), get_translator()
    blocks: list[Block] = [Pairs([*pairs((cells.STATUS, *cells.FACTS), row, words).pairs, *_durations(row, words)])]
    if row["description"]:
        blocks += [Heading(words(say("Details"))), Paragraph(row["description"])]
    blocks += [Heading(words(say("Stations"))), grid(_STATIONS, row["stations"], words)]
    blocks += [Heading(words(say("Acknowledgements"))), _sides(PARTY_ROWS.rows(incident=number), words)]
    blocks += [Heading(words(say("Timeline"))), _timeline(timeline(number), words, len(row["dsos"]) > 1)]
    if files := attachments(number):
        blocks += [Heading(words(say("Attachments"))), grid(_FILES, files, words)]
    title = words(say("Incident {number}", number=number))
    footer = words(
        say("{title}, as it stood on {time}. Belgian time.", title=title, time=display_value(timezone.now(), words))
    )
    return pdf_file(Document(title, words.language, blocks, row["summary"], footer), f"incident-{number}")


def _durations(row: Row, words: Translator) -> list[tuple[str, str]]:
    ends = {say("Time to acknowledge"): row["acknowledged_at"], say("Time to resolve"): row["resolved_at"]}
    return [
        (words(label), words(cells.duration(seconds_between(row["reported_at"], end))))
        for label, end in ends.items()
        if end
    ]


def _sides(sides: list[Row], words: Translator) -> Grid:
    header = (say("Party"), say("Acknowledged"), say("By"), say("Repeats"))
    rows = [
        [
            side["name"],
            f"{display_value(side['acknowledged_at'], words)}, {words(side['how'])}"
            if side["how"]
            else words(say("Not yet")),
            display_value(side["who"], words),
            str(side["repeats"]),
        ]
        for side in sides
    ]
    return Grid([words(label) for label in header], rows, wide=[1], numbers=[3])


def _timeline(entries: list[Row], words: Translator, several: bool) -> Grid:
    header = [say("Time"), say("Event"), say("By"), *([say("Seen by")] if several else [])]
    rows: list[list[Cell]] = [
        [
            display_value(entry["at"], words),
            [Paragraph(words(entry["event"])), *([Paragraph(entry["text"], "quiet")] if entry["text"] else [])],
            entry["author"],
            ", ".join(entry["dsos"]) or words(say("TSO only")),
        ]
        for entry in entries
    ]
    return Grid([words(label) for label in header], [row[: len(header)] for row in rows], shares=_SHARES[: len(header)])
