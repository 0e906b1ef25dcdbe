"""The e-mail to the metering contacts about a changed share of parallel lines."""

from common.messages import Message, Translator, say
from contacts.directory import Directory
from contacts.models import ContactRole
from core.notifications.emails import MessageText, link, paragraphs
from core.notifications.models import Purpose
from core.notifications.outbox import tell
from core.ui.cells import url
from metering.models import Flag
from metering.queries.flags import SHARE_ADVICE, pair_name


def share_changed(flags: list[Flag]) -> None:
    """E-mail the TSO and the station's DSO about these flags of one station, in one message."""
    station = flags[0].station
    dsos = [station.current_dso_id] if station.current_dso_id else []
    directory = Directory(dsos)
    contacts = [each for party in (directory.tso_id, *dsos) for each in directory.by_mail(party, ContactRole.METERING)]
    subject = say("The lines of station {station} divide the flow differently", station=str(station))

    def compose(words: Translator) -> MessageText:
        found = (
            "\n".join([words(pair_name(flag)), words(Message.from_json(flag.reason)), link(url("share-flag", flag.pk))])
            for flag in flags
        )
        return MessageText(words(subject), paragraphs(words(subject), *found, words(SHARE_ADVICE)))

    tell(contacts, compose, Purpose.REPORT, station.audit_topic)
