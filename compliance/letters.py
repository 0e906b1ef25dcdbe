"""What the parties' metering contacts are told of reports and failed checks. Each runs unscoped, in its transaction."""

from django.shortcuts import get_object_or_404

from common.messages import Message, Wording, say, verbatim
from compliance.models import Answer, Case, Report, SeriesCheck
from compliance.records.content import Record, dso_of, record_url
from compliance.records.reading import Reading
from compliance.records.series_report import outcome
from contacts.directory import Directory, distinct
from contacts.models import ContactRole
from formats.pdf import Document
from notifications.letters import Letter, Recipient, link, paragraphs
from notifications.models import Purpose
from notifications.outbox import tell
from parties.columns import TSO
from ui.wording import wording


def report_issued(report: Report) -> None:
    record, signer = report.record, report.signer.party
    subject = say("Report, version {number}: {title}", number=report.number, title=_title(record))
    lines = [
        say("{party} has signed this report. It is enclosed.", party=signer.name),
        *([_verdict(record)] if isinstance(record, SeriesCheck) else []),
        *([say("It replaces the earlier version. Reason: {reason}", reason=report.reason)] if report.reason else []),
    ]
    _send(_metering(record, but=signer.pk), record, subject, lines, enclosure=f"report:{report.pk}")


def report_voided(record: Record, party_id: int | None) -> None:
    lines = [say("Voided, so it does not count. {reason}", reason=record.void_reason)]
    _send(_metering(record, but=party_id), record, say("Voided: {title}", title=_title(record)), lines)


def report_disputed(answer: Answer) -> None:
    record, signer = answer.report.record, answer.report.signer
    recipients = _metering(record, but=answer.dso_id)
    if signer.is_active and signer.party.role == TSO:
        recipients.append(Recipient(signer.party_id, signer.name, signer.email, language=signer.party.language or "en"))
    lines = [
        say("{party} disputes version {number} of this report:", party=answer.dso.name, number=answer.report.number),
        verbatim(answer.comment),
    ]
    _send(distinct(recipients), record, say("Disputed: {title}", title=_title(record)), lines)


def check_failed(check: SeriesCheck) -> None:
    """Unless it is entered after the work that settled it."""
    if case := Case.objects.filter(series_check=check).exclude(status="settled").first():
        deadline = case.deadline and say("The deadline is {date}.", date=case.deadline)
        lines = [line for line in (_verdict(check), deadline, case.remedy) if line]
        _send(_metering(check), check, say("Failed: {title}", title=_title(check)), lines)


def enclose_report(key: str) -> tuple[str, Document]:
    report = get_object_or_404(Report, pk=key)
    reading = Reading(report.record, wording(), report.number)
    return reading.file_name, reading.document()


def _metering(record: Record, but: int | None = None) -> list[Recipient]:
    """At the TSO and at the record's DSO, except for the party that acted."""
    dsos = [dso_id] if (dso_id := dso_of(record)) else []
    directory = Directory(dsos)
    parties = (party for party in (directory.tso_id, *dsos) if party != but)
    return [each for party in parties for each in directory.by_mail(party, ContactRole.METERING)]


def _title(record: Record) -> Message:
    if isinstance(record, SeriesCheck):
        return say("Series check of {date} at station {station}", date=record.date, station=str(record.station))
    return say("Control of meter {serial} on {date}", serial=record.meter.serial, date=record.date)


def _verdict(check: SeriesCheck) -> Message:
    return outcome(check.volume_a, check.volume_b)[0]


def _send(
    recipients: list[Recipient], record: Record, subject: Message, lines: list[Message], enclosure: str = ""
) -> None:
    def compose(words: Wording) -> Letter:
        body = paragraphs(words(_title(record)), *map(words, lines), link(record_url(record)))
        return Letter(words(subject), body, enclosure=enclosure)

    tell(recipients, compose, Purpose.REPORT, record.audit_topic)
