"""Mailing an announcement to every party's SPOCs."""

from django.utils import timezone

from accounts.helpdesk.models import Announcement
from accounts.helpdesk.services import require_admin
from common.faults import Refused
from common.messages import Translator, say
from contacts.directory import Directory
from core.notifications import outbox
from core.notifications.emails import MessageText, link, paragraphs
from core.notifications.models import Purpose
from core.parties.models import Party
from core.ui.cells import url
from core.writing import Batch


def mail_to_spocs(batch: Batch, announcement: Announcement) -> None:
    require_admin(batch)
    if announcement.ends_at <= timezone.now():
        raise Refused.because(say("This announcement has ended."))
    if announcement.mailed_at:
        raise Refused.because(say("It has been mailed already. After a change, it can be mailed again."))

    def compose(words: Translator) -> MessageText:
        subject, (_language, text) = words(announcement.title(words)), announcement.text(words.language)
        return MessageText(subject, paragraphs(subject, text, link(url("help"))))

    def send() -> None:
        directory = Directory()
        spocs = [each for party in Party.objects.values_list("pk", flat=True) for each in directory.spocs(party)]
        outbox.tell(spocs, compose, Purpose.ANNOUNCEMENT, announcement.audit_topic)

    batch.save(Announcement, announcement, {"mailed_at": timezone.now()})
    batch.after_write(send)
