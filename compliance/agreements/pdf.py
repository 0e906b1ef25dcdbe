"""Annex 5 as a PDF: the inventory, with room for both parties' initials."""

from datetime import date

from django.http import HttpResponse

from common.dates import today
from common.messages import Translator, say
from compliance.agreements.columns import ANNEXES, INVENTORY
from compliance.agreements.inventory import GAPS, NO_FILE, NO_VERSION, Entry
from compliance.agreements.queries import inventory_of
from core.parties.columns import AGREEMENT_DATES, TSO
from core.parties.queries import PARTY_ROWS
from core.ui.cells import ListColumn
from core.ui.documents import pairs
from core.ui.downloads import pdf_file
from core.ui.i18n import get_translator
from core.ui.rows import Row
from formats.pdf import Block, Cell, Document, Grid, Paragraph, Signatures

HASH_SHOWN = 16
_HEADER = (say("Annex"), say("Version"), say("In force from"), say("Signed file (SHA-256)"))


def inventory_pdf(agreement: Row, day: date) -> HttpResponse:
    words, tso = get_translator(), PARTY_ROWS.rows(role=TSO)[0]["name"]
    title, as_of = words(ANNEXES[INVENTORY]), words(say("As of {date}", date=day))
    rows = [_cells(entry, words) for entry in inventory_of(agreement, day)]
    note = say(
        "When an annex changes, this inventory is brought up to date and initialled again. A signed file is known by "
        "the first {count} characters of its hash.",
        count=HASH_SHOWN,
    )
    dates = pairs([ListColumn.of(column) for column in AGREEMENT_DATES], agreement, words)
    blocks: list[Block] = [
        *([dates] if dates.pairs else []),
        Grid([words(label) for label in _HEADER], rows, shares=(44, 16, 16, 24)),
        Paragraph(words(note), "quiet"),
        Signatures(
            [words(say("For {party}", party=party)) for party in (tso, agreement["name"])],
            [words(blank) for blank in (say("Name"), say("Date"), say("Initials"))],
        ),
    ]
    parties = words(say("Agreement between {tso} (TSO) and {dso} (DSO)", tso=tso, dso=agreement["name"]))
    footer = say(
        "{title} · {about} · as of {date} · printed on {today}",
        title=title,
        about=agreement["name"],
        date=day,
        today=today(),
    )
    subtitle = " · ".join(filter(None, (parties, agreement["agreement"], as_of)))
    document = Document(title, words.language, blocks, subtitle, words(footer))
    return pdf_file(document, f"annex-5-{agreement['dso']}-{day}")


def _cells(entry: Entry, words: Translator) -> list[Cell]:
    title = words(ANNEXES[entry.annex])
    if (row := entry.in_force) is None:
        return [title, "–", "–", [Paragraph(words(GAPS[NO_VERSION]), "quiet")]]
    file: Cell = row["sha256"][:HASH_SHOWN] or [Paragraph(words(GAPS[NO_FILE]), "quiet")]
    # The inventory's own signed file is this page, once it is initialled.
    return [title, row["version"], words.value(row["in_force_on"]), "–" if entry.annex == INVENTORY else file]
