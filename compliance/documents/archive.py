"""A dossier for a period as a .zip: its PDF, the signed reports and attachments, and a list of their hashes."""

import hashlib
import mimetypes
from collections.abc import Iterator
from decimal import Decimal
from pathlib import PurePosixPath
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.utils.text import slugify

from common.faults import Refused
from common.messages import Translator, say
from compliance.documents.period import PeriodRecords
from compliance.models.records import SIGNABLE
from compliance.records.naming import page_name
from compliance.records.version import RecordVersion
from core.exchange import originals
from core.ui.rows import Row
from formats.pdf import Document, to_pdf
from formats.tables.limits import MIB

ZIP_TYPE = "application/zip"
HASHES = "SHA256SUMS"
MOST_REPORTS = 300
MOST_MIB = 250
_NAME_LENGTH = 40

_ABOUT = (
    say("SHA256SUMS has the SHA-256 hash of every other file here. To check them, run: sha256sum -c SHA256SUMS"),
    say("dossier.pdf is the dossier. Each folder under records/ belongs to one series check, control or test in it."),
    say("An attachment is the file as it was uploaded. Its hash is the one that the dossier and the portal give."),
    say(
        "report-v1.json is the text that was signed as version 1. Its hash is the one that the dossier and the report "
        "give. A DSO’s archive leaves it out if another DSO signed it."
    ),
    say(
        "report-v1.pdf shows that report. The PDFs of the reports and the dossier were made for this archive, so their "
        "hashes only show that they have not changed since."
    ),
)


class Archive:
    """Reads from the database what an archive needs. `write` then holds one file in memory at a time."""

    def __init__(self, period: PeriodRecords, words: Translator) -> None:
        self.words = words
        self.records = [(field, record) for field, own in period.signable.items() for record in own]
        _require_within_limits([record for _field, record in self.records])
        self.reports: dict[int, Document] = {}
        for field, record in self.records:
            if report := record["report"]:
                signed = SIGNABLE[field].objects.get(pk=record["id"])
                self.reports[report["id"]] = RecordVersion(signed, words, report["number"]).document()

    def write(self, dossier: Document, file: IO[bytes]) -> None:
        hashes = []
        with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
            for name, data in self._files(dossier):
                archive.writestr(name, data)
                hashes.append(f"{hashlib.sha256(data).hexdigest()}  {name}\n")
            archive.writestr(HASHES, "".join(hashes))

    def _files(self, dossier: Document) -> Iterator[tuple[str, bytes]]:
        yield "README.txt", "\n\n".join(map(self.words, _ABOUT)).encode() + b"\n"
        yield "dossier.pdf", to_pdf(dossier)
        for field, record in self.records:
            folder = _folder(field, record)
            if report := record["report"]:
                yield f"{folder}/report-v{report['number']}.pdf", to_pdf(self.reports[report["id"]])
                if report["readable_content"]:
                    yield f"{folder}/report-v{report['number']}.json", report["readable_content"].encode()
            for number, attachment in enumerate(record["attachments"], 1):
                yield f"{folder}/{number}-{_file_name(attachment)}", _read(attachment)


def _require_within_limits(records: list[Row]) -> None:
    reports = sum(record["report"] is not None for record in records)
    size = sum(attachment["size"] for record in records for attachment in record["attachments"])
    if reports > MOST_REPORTS or size > MOST_MIB * MIB:
        message = say(
            "One archive holds at most {most_reports} signed reports and {most_size} MiB of attachments. This period "
            "has {reports} and {size} MiB. Choose a shorter period, or one station.",
            most_reports=MOST_REPORTS,
            most_size=MOST_MIB,
            reports=reports,
            size=Decimal(-(-size // MIB)),
        )
        raise Refused.because(message, "from")


def _read(attachment: Row) -> bytes:
    try:
        return originals.read(attachment["sha256"])
    except originals.StorageFailed:
        raise
    except Refused:
        message = say("The attachment {name} is missing or damaged. Tell the administrator.", name=attachment["name"])
        raise Refused.because(message) from None


def _plain(text: str) -> str:
    """Return text as a part of a file name that is safe on any system."""
    return slugify(text)[:_NAME_LENGTH] or "x"


def _folder(field: str, record: Row) -> str:
    subject = record.get("serial") or record.get("instrument") or record["station"]
    return f"records/{_plain(str(record['date']))}_{page_name(field)}_{_plain(subject)}_{record['id']}"


def _file_name(attachment: Row) -> str:
    """The ending follows from the content, as the uploaded name cannot be trusted."""
    kind = attachment["content_type"]
    ending = ".xml" if kind == "application/xml" else mimetypes.guess_extension(kind) or ".bin"
    return _plain(PurePosixPath(attachment["name"]).stem) + ending
