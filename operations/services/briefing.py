"""What a station's new DSO is told of a notice that it may not read."""

from common.messages import Message, Translator, say
from contacts.directory import Directory
from contacts.models import ContactRole
from core.notifications import outbox
from core.notifications.emails import MessageText, link, paragraphs
from core.notifications.models import Purpose
from core.ui.cells import url
from core.ui.i18n import shown
from operations import kinds
from operations.models import Notice
from stations.models import Station


def brief_new_dso(notice: Notice, news: Message) -> None:
    """Its kind and its times, and nothing that was typed. Use it unscoped."""
    station = Station.objects.get(pk=notice.station_id or 0)
    if (dso := station.current_dso_id) == notice.dso_id:
        return
    times = {kinds.STARTS.label: notice.starts_at, kinds.ENDS.label: notice.ends_at}
    why = say("This was announced before the station passed to you. Ask the TSO’s dispatching for the details.")

    def letter(words: Translator) -> MessageText:
        subject = f"{words(news)} · {station}"
        lines = (say("{label}: {value}", label=label, value=shown(at, words)) for label, at in times.items() if at)
        return MessageText(
            subject, paragraphs(subject, "\n".join(map(words, lines)), words(why), link(url("station", station.code)))
        )

    recipients = Directory([dso]).by_mail(dso, ContactRole.DISPATCHING)
    outbox.tell(recipients, letter, Purpose.NOTICE, notice.topic, urgent=notice.urgent)
