"""Exports a party's sheet as PDF, vCard or Excel, in the reader's language."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from django.http import HttpResponse

from common.dates import today
from common.messages import Translator, say
from contacts import cells
from contacts.columns import CONTACTS, INVOICING, RECORDED_CALLS, ROLE, TABLES
from contacts.queries import CALL_ROWS, CONTACT_ROWS, SHEET_ROWS, dispatching_warning
from core.parties.models import Party
from core.ui import downloads
from core.ui.cells import ListColumn
from core.ui.documents import grid, pairs
from core.ui.i18n import get_translator
from core.ui.rows import Row
from formats.pdf import Block, Cell, Document, Grid, Heading, Paragraph
from formats.tables.addresses import readable
from formats.tables.kinds import Choice, Text
from formats.tables.schema import Table, template_name
from formats.tables.writers import Output
from formats.vcard import VCARD_TYPE, Card, to_vcard


def _file_name(party: Party) -> str:
    return f"contacts-{party.code}-{today()}"


def as_pdf(party: Party) -> HttpResponse:
    words, (sheet,) = get_translator(), SHEET_ROWS.rows(pk=party.pk)
    calls = [call | {"phone": readable(call["phone"])} for call in CALL_ROWS.rows(party=party)]
    header = [words(label) for label in (say("Role"), say("Name"), say("Telephone"), say("E-mail address"))]
    company, nothing = pairs(cells.COMPANY, sheet, words), Paragraph(words(say("None on record.")), "quiet")
    warning, day = dispatching_warning(sheet), sheet["confirmed_on"]
    blocks: list[Block] = [
        *([Paragraph(words(warning), "bad")] if warning else []),
        Grid(header, list(_people(party, words)), shares=(20, 28, 22, 30)),
        Heading(words(INVOICING.label)),
        company if company.pairs else nothing,
        Heading(words(RECORDED_CALLS.label)),
        replace(grid(cells.CALL, calls, words), shares=(35, 35, 30)) if calls else nothing,
    ]
    document = Document(
        words(say("Contact sheet of {party}", party=party.name)),
        words.language,
        blocks,
        subtitle=words(say("Annex 6, confirmed on {date}", date=day) if day else say("Annex 6, never confirmed")),
        footer=f"{party.name} · {words.value(today())}",
    )
    return downloads.pdf_file(document, _file_name(party))


def _people(party: Party, words: Translator) -> Iterator[list[Cell]]:
    def lines(first: str, *others: str) -> list[Paragraph]:
        return [*([Paragraph(first)] if first else []), *(Paragraph(text, "quiet") for text in others if text)]

    people = CONTACT_ROWS.rows(party=party)
    for role, label in ROLE.labels.items():
        own = [person for person in people if person["role"] == role]
        if not own:
            yield [words(label), [Paragraph(words(say("Nobody has this role.")), "warning")], "", ""]
        for person in own:
            mobile = person["mobile"] and words(say("{number} (mobile)", number=readable(person["mobile"])))
            yield [
                words(label),
                lines(person["name"], person["function"], person["address"]),
                [Paragraph(number) for number in (readable(person["phone"]), mobile) if number] or "",
                lines(person["email"], cells.LANGUAGE.text(person, words)) or "",
            ]


def as_vcard(party: Party) -> HttpResponse:
    """Export the contacts as vCards. Someone with the same details in several roles gets one card."""
    words, roles = get_translator(), defaultdict(list)
    for person in CONTACT_ROWS.rows(party=party):
        details = {name: person[name] for name in ("name", "address", "phone", "mobile", "email")}
        roles[Card(organisation=party.name, title=person["function"], **details)].append(
            words(ROLE.labels[person["role"]])
        )
    cards = (replace(card, role=", ".join(own)) for card, own in roles.items())
    return downloads.download(to_vcard(cards), f"{_file_name(party)}.vcf", VCARD_TYPE)


def as_workbook(party: Party) -> HttpResponse:
    """Export the sheet as a workbook that can be imported again."""
    rows = {
        CONTACTS: CONTACT_ROWS.rows(party=party),
        INVOICING: SHEET_ROWS.rows(pk=party.pk),
        RECORDED_CALLS: CALL_ROWS.rows(party=party),
    }
    return downloads.workbook([_output(table, own, get_translator()) for table, own in rows.items()], _file_name(party))


def blank_workbook() -> HttpResponse:
    return downloads.workbook([_output(table, [], get_translator()) for table in TABLES], "citygate-contacts")


def _output(table: Table, rows: list[Row], words: Translator) -> Output:
    kinds, shown = list(enumerate(column.kind for column in table.columns)), list(map(ListColumn.of, table.columns))
    return Output(
        template_name(table, words.language),
        [template_name(column, words.language) for column in table.columns],
        [[column.value(row, words) for column in shown] for row in rows],
        [position for position, kind in kinds if isinstance(kind, Text)],
        {position: list(map(words, kind.labels.values())) for position, kind in kinds if isinstance(kind, Choice)},
    )
