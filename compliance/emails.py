"""E-mails to the metering contacts about records, answers and failures. Each runs unscoped, in its transaction."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from django.shortcuts import get_object_or_404

from common.dates import today
from common.messages import Message, Translator, say, verbatim
from compliance.columns.causes import CAUSE_KIND
from compliance.columns.conformity import RESULT
from compliance.models import (
    Answer,
    AnswerState,
    Case,
    Cause,
    Conformity,
    Control,
    ControlCase,
    InstrumentTest,
    Obligation,
    Report,
    SeriesCheck,
)
from compliance.models.answers import Answerable, field_for
from compliance.models.records import Record
from compliance.records.naming import dso_of, record_url, title_of
from compliance.records.series_report import outcome
from compliance.records.version import RecordVersion
from compliance.rules import ObligationKind
from compliance.rules.verdict import compared
from contacts.directory import Directory, distinct
from contacts.models import ContactRole
from core.audit.models import Action
from core.database import chunks
from core.edits import Edit
from core.notifications.emails import MessageText, Recipient, link, paragraphs
from core.notifications.models import Purpose
from core.notifications.outbox import tell
from core.parties.columns import DSO
from core.parties.models import Party
from core.parties.sides import other_side
from core.ui.cells import url
from core.ui.i18n import get_translator
from formats.pdf import Document
from stations.models import Meter, Station
from stations.services import update_current

# A failure that a file brings in is not e-mailed if it is older than this. The digest lists what it left open.
_NEWS = timedelta(days=30)
_LISTED = 100


def is_news(file: str, failed_on: date) -> bool:
    return not file or today() - failed_on <= _NEWS


def report_issued(report: Report) -> None:
    record, signer = report.record, report.signer.party
    subject = say("Report, version {number}: {title}", number=report.number, title=title_of(record))
    lines = [
        say("{party} has signed this report. It is enclosed.", party=signer.name),
        *([_verdict(record)] if isinstance(record, SeriesCheck) else []),
        *([say("It replaces the earlier version. Reason: {reason}", reason=report.reason)] if report.reason else []),
    ]
    _send(_metering(record, but=signer.pk), record, subject, lines, attachment=f"report:{report.pk}")


def report_voided(record: Record, party_id: int | None) -> None:
    lines = [say("Voided, so it does not count. {reason}", reason=record.void_reason)]
    _send(_metering(record, but=party_id), record, say("Voided: {title}", title=title_of(record)), lines)


def answered(answer: Answer) -> None:
    """E-mail the other side about a dispute, or a reply to one.

    Whoever signed the report or last answered for that side gets it too.
    """
    record, speaker = answer.record, answer.given_by.party
    earlier = Answer.objects.filter(side=other_side(answer.side), **{field_for(record): record}).order_by("pk").last()
    people = [answer.report and answer.report.signer, earlier and earlier.given_by]
    recipients = _metering(record, but=speaker.pk) + [
        Recipient(each.party_id, each.name, each.email, language=each.party.language or "en")
        for each in people
        if each and each.is_active and each.party != speaker and each.viewer().acts_for(answer.dso_id)
    ]
    if answer.state == AnswerState.REPLIED:
        subject = say("Reply to your dispute: {title}", title=title_of(record))
        intro = say("{party} replies, and leaves the record as it is:", party=speaker.name)
    else:
        subject = say("Disputed: {title}", title=title_of(record))
        intro = say("{party} disputes this record:", party=speaker.name)
        if answer.report:
            intro = say(
                "{party} disputes version {number} of this report:", party=speaker.name, number=answer.report.number
            )
    _send(distinct(recipients), record, subject, [intro, verbatim(answer.comment)])


def records_written(side: str, edits: list[Edit]) -> None:
    """E-mail the written records to the side that did not write them, in one message for each DSO concerned."""
    by_dso, keepers = defaultdict(list), _keepers(edits)
    for edit in edits:
        record: Any = edit.instance
        is_settled = isinstance(record, Control) and record.meter_id in keepers
        by_dso[keepers[record.meter_id] if is_settled else dso_of(record)].append(edit)
    for dso in Party.objects.filter(pk__in=filter(None, by_dso)):
        directory = Directory([dso.pk])
        recipients = directory.by_mail(directory.tso_id if side == DSO else dso.pk, ContactRole.METERING)
        tell(recipients, partial(_listing, dso.name if side == DSO else say("The TSO"), by_dso[dso.pk]), Purpose.REPORT)


def _keepers(edits: list[Edit]) -> dict[int, int | None]:
    """Return the DSO that keeps each control's meter after this write, whose merge or swap may have changed it."""
    keepers: dict[int, int | None] = {}
    for ids in chunks({edit.instance.meter_id for edit in edits if isinstance(edit.instance, Control)}):
        update_current(Station.objects.none(), meters := Meter.objects.filter(pk__in=ids), today())
        keepers |= meters.values_list("pk", "keeper")
    return keepers


def _listing(writer: str | Message, edits: list[Edit], words: Translator) -> MessageText:
    records: list[Any] = [edit.instance for edit in edits[:_LISTED]]
    lines = [
        say("{label}: {value}", label=_what_happened(edit), value=title_of(each))
        for edit, each in zip(edits, records, strict=False)
    ]
    rest = say("Further changes, not listed: {number}.", number=Decimal(len(edits) - _LISTED))
    if len(edits) == 1 and edits[0].action != Action.DELETE:
        subject, page = lines[0], record_url(records[0])
    else:
        subject, page = say("Records to look at: {number}", number=Decimal(len(edits))), url("answers")
    body = paragraphs(
        words(say("{party} has recorded this. Acknowledge it, or dispute it if it is wrong.", party=writer)),
        "\n".join(f"- {words(line)}" for line in lines),
        words(rest) if len(edits) > _LISTED else None,
        link(page),
    )
    return MessageText(words(subject), body)


def _what_happened(edit: Edit) -> Message:
    if edit.new.get("voided"):
        return say("Voided")
    if edit.action == Action.CREATE:
        return say("Declared") if edit.new.get("declared") else say("Added")
    if edit.action == Action.DELETE:
        return say("Deleted")
    return say("Taken out") if edit.new.get("removed_on") and not edit.old["removed_on"] else say("Changed")


def check_failed(check: SeriesCheck) -> None:
    """E-mail both parties about a failed series check, unless later work has already settled its case."""
    if case := Case.objects.filter(series_check=check).exclude(status="settled").first():
        deadline = case.deadline and say("The deadline is {date}.", date=case.deadline)
        lines = [line for line in (_verdict(check), deadline, case.remedy) if line]
        _send(_metering(check), check, say("Failed: {title}", title=title_of(check)), lines)


def about_cause(cause: Cause, party_id: int | None, news: Message) -> None:
    record, lines = cause.record, [news, CAUSE_KIND.labels[cause.kind], verbatim(cause.description)]
    recipients = _contacts(cause.station.current_dso_id, but=party_id)
    _send(recipients, record, say("Cause: {title}", title=title_of(record)), lines)


def control_failed(control: Control) -> None:
    control = Control.objects.select_related("meter").get(pk=control.pk)  # the same write may have moved its meter
    due = Obligation.objects.filter(meter=control.meter_id, kind=ObligationKind.CORRECTIVE).first()
    lines = [say("The meter failed this control. It is in doubt until it passes a revision or a recalibration.")]
    lines += [say("The deadline is {date}.", date=due.due)] if due else []
    _send(_metering(control), control, say("Failed: {title}", title=title_of(control)), lines)


def instrument_failed(test: InstrumentTest) -> None:
    lines = [say("The instrument failed this test. The contract’s status of its station does not change.")]
    _send(_metering(test), test, say("Failed: {title}", title=title_of(test)), lines)


def found_outside_limits(control: Control) -> None:
    """E-mail the TSO and the DSO at whose station the meter had measured, if the control has opened a case."""
    if case := ControlCase.objects.filter(control=control, closed_on=None).select_related("station").first():
        lines = [say("As found, the meter was {error}% off. That opens a case.", error=case.error), case.remedy]
        subject = say("Outside its limits: {title}", title=title_of(control))
        _send(_contacts(case.station.current_dso_id), control, subject, lines)


def conformity_assessed(conformity: Conformity, party_id: int | None) -> None:
    station, result = conformity.station, RESULT.labels[conformity.result]
    subject = say("Conformity at station {station}: {result}", station=str(station), result=result)

    def compose(words: Translator) -> MessageText:
        page = link(url("station-documents", station.code))
        return MessageText(
            words(subject), paragraphs(words(subject), conformity.installation, conformity.shortcomings, page)
        )

    tell(_contacts(station.current_dso_id, but=party_id), compose, Purpose.REPORT, conformity.audit_topic)


def report_attachment(key: str) -> tuple[str, Document]:
    report = get_object_or_404(Report, pk=key)
    version = RecordVersion(report.record, get_translator(), report.number)
    return version.file_name, version.document()


def _metering(record: Answerable, but: int | None = None) -> list[Recipient]:
    return _contacts(dso_of(record), but)


def _contacts(dso_id: int | None, but: int | None = None) -> list[Recipient]:
    """Return the metering contacts of the TSO and of the DSO, except those of the party `but`."""
    dsos = [dso_id] if dso_id else []
    directory = Directory(dsos)
    parties = (party for party in (directory.tso_id, *dsos) if party != but)
    return [each for party in parties for each in directory.by_mail(party, ContactRole.METERING)]


def _verdict(check: SeriesCheck) -> Message:
    return outcome(compared(check.volume_a, check.volume_b, check.deviation), check.meter_deviation)[0]


def _send(
    recipients: list[Recipient], record: Answerable, subject: Message, lines: list[Message], attachment: str = ""
) -> None:
    def compose(words: Translator) -> MessageText:
        body = paragraphs(words(title_of(record)), *map(words, lines), link(record_url(record)))
        return MessageText(words(subject), body, attachment=attachment)

    tell(recipients, compose, Purpose.REPORT, record.audit_topic)
