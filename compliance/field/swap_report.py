"""The report of a swap that a witness has signed. It holds the signature together with what was entered."""

from collections.abc import Iterator

from common.messages import Translator
from compliance.field import forms
from compliance.field.entries import Entry
from compliance.records import witness
from core.ui.cells import with_unit
from core.ui.i18n import display_value
from formats.pdf import Block, Document, Heading, Pairs, to_pdf
from formats.tables.kinds import Choice
from formats.tables.sources import InputFile
from stations.models import Station


def swap_report(entry: Entry, station: Station, title: str, words: Translator) -> InputFile:
    name = entry.values["witness"]
    signature = witness.signature_file(name, entry.drawing).data.decode() if entry.drawing else ""
    blocks = [
        *_entered(entry, words),
        *witness.signed_by(name, signature, words),
        *([witness.changed_since(words)] if entry.changed_after_signing else []),
    ]
    document = Document(title, words.language, blocks, str(station), f"{station} · {title}")
    return InputFile(f"swap-{entry.values['installed_on']}.pdf", to_pdf(document))


def _entered(entry: Entry, words: Translator) -> Iterator[Block]:
    for section in forms.FORMS[entry.form]:
        pairs = []
        for column in section.columns:
            if column is not forms.WITNESS and (value := entry.values[column.name]) not in (None, ""):
                shown = column.kind.labels[value] if isinstance(column.kind, Choice) else value
                pairs.append((words(with_unit(column)), display_value(shown, words)))
        if pairs:
            yield from [Heading(words(section.title))] if section.title else []
            yield Pairs(pairs)
