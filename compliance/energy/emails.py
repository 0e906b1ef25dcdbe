"""The e-mails that tell the metering and billing contacts where a correction stands."""

from decimal import Decimal

from django.shortcuts import get_object_or_404

from common.messages import Message, Translator, say, verbatim
from compliance.energy.models import Correction, topic_of
from compliance.energy.report import Report, result_of, title_of
from compliance.energy.standing import Standing
from contacts.directory import Directory
from contacts.models import ContactRole
from core.notifications.emails import MessageText, link, paragraphs
from core.notifications.models import Purpose
from core.notifications.outbox import tell
from core.parties.columns import DSO, TSO
from core.parties.sides import other_side
from core.ui.cells import url
from core.ui.i18n import get_translator
from formats.pdf import Document


def answered(standing: Standing, side: str, comment: str) -> None:
    title = title_of(standing.correction)
    if comment:
        subject, news = (
            say("Disputed: {title}", title=title),
            [say("The other party disputes this correction."), verbatim(comment)],
        )
    else:
        subject = say("To approve: {title}", title=title)
        news = [say("The other party has approved this correction. Check it, and approve or dispute it in the portal.")]
    _send(standing, [other_side(side)], subject, news)


def approved(standing: Standing) -> None:
    subject = say("Approved by both parties: {title}", title=title_of(standing.correction))
    news = say("Both parties have approved version {number}, and it is frozen.", number=standing.number)
    _send(standing, [TSO, DSO], subject, [news], f"correction:{standing.correction.pk}:{standing.number}")


def changed(standing: Standing) -> None:
    news = say("Its terms, its data or its DSO have changed, so earlier answers no longer count.")
    if standing.approved:
        news = say(
            "Its terms or its data have changed. Version {number}, of {energy} kWh, holds until both parties approve "
            "anew.",
            number=standing.approved.number,
            energy=Decimal(standing.approved.correction_kwh),
        )
    _send(standing, [TSO, DSO], say("To approve: {title}", title=title_of(standing.correction)), [news])


def _send(standing: Standing, sides: list[str], subject: Message, news: list[Message], attachment: str = "") -> None:
    correction = standing.correction

    def compose(words: Translator) -> MessageText:
        body = paragraphs(*map(words, [*news, result_of(standing.now)]), link(url("correction", correction.pk)))
        return MessageText(words(subject), body, attachment=attachment)

    directory = Directory([dso := correction.station.current_dso_id])
    for side in sides:
        recipients = directory.by_mail(
            directory.tso_id if side == TSO else dso, ContactRole.METERING, ContactRole.BILLING
        )
        tell(recipients, compose, Purpose.REPORT, topic_of(correction.pk))


def correction_attachment(key: str) -> tuple[str, Document]:
    pk, number = map(int, key.split(":"))
    report = Report(Standing(get_object_or_404(Correction, pk=pk)), get_translator(), number)
    return report.file_name, report.document()
