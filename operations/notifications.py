"""Messages to the other party about notices, visits, schemes and forecasts, queued in the write's transaction."""

from collections.abc import Callable, Sequence
from typing import Protocol, cast

from common.messages import Message, Translator, say
from contacts.directory import Directory
from contacts.models import ContactRole
from core.models import Tracked
from core.notifications import outbox
from core.notifications.emails import MessageText, Recipient, link, paragraphs
from core.notifications.models import Purpose
from core.parties.models import Party
from core.scope import Role, Viewer, acting_as, unscoped
from core.ui.cells import ListColumn, url
from core.ui.i18n import display_value
from core.writing import Batch
from formats.tables.schema import Column
from operations import kinds
from operations.models import Notice
from stations.models import Station


class Notifiable(Protocol):
    """What a message is about: mostly an `Exchanged` row."""

    @property
    def dso(self) -> Party: ...
    @property
    def about(self) -> str | Message: ...
    @property
    def page(self) -> str: ...
    @property
    def topic(self) -> str: ...


def tell(
    batch: Batch,
    row: Notifiable,
    news: Message,
    role: str,
    columns: Sequence[Column] = (),
    *,
    urgent: bool = False,
    remarks: Callable[[], Sequence[Message]] = tuple,
) -> list[Recipient]:
    """Queue a message with these fields to the other party's contacts of that role, and return the recipients.

    `remarks` is called in the scope of those who are told, so it cannot say more than they may see.
    """
    with unscoped():
        directory = Directory([row.dso.pk])
        tso = Party.objects.get(pk=directory.tso_id)
        sender, addressee = (tso, row.dso) if batch.viewer.is_tso else (row.dso, tso)
    recipients = _recipients(batch, directory, addressee, role, urgent)
    reader = Viewer(None, addressee.pk, row.dso.pk if batch.viewer.is_tso else None, Role.READER)

    def queue() -> None:
        with acting_as(reader):
            notes = remarks()
        subject = say("{news} · {about} · {party}", news=news, about=row.about, party=sender.name)
        outbox.tell(
            recipients,
            lambda words: _compose(row, subject, columns, notes, urgent, words),
            Purpose.NOTICE,
            row.topic,
            urgent=urgent,
        )

    batch.after_write(queue)
    return recipients


def _recipients(batch: Batch, directory: Directory, party: Party, role: str, urgent: bool) -> list[Recipient]:
    """Return the party's contacts of that role. If none can be reached, return its SPOCs."""
    if reachable := [each for each in directory.contacts(party.pk, role) if urgent or each.email]:
        return reachable
    if not (spocs := directory.spocs(party.pk)):
        batch.warnings.append(say("It is saved, but nobody at {party} could be told. Phone them.", party=party.name))
    elif role == ContactRole.DISPATCHING:
        batch.warnings.append(
            say("The dispatching of {party} has no address on record, so its SPOCs were told.", party=party.name)
        )
    return spocs


def _compose(
    row: Notifiable,
    subject: Message,
    columns: Sequence[Column],
    notes: Sequence[Message],
    urgent: bool,
    words: Translator,
) -> MessageText:
    values = {column.name: cast(Tracked, row).serializable_value(column.name) for column in columns}
    texts = ((each.label, each.text(values, words)) for each in map(ListColumn.of, columns))
    details = "\n".join(words(say("{label}: {value}", label=label, value=text)) for label, text in texts if text)
    headline, address = words(subject), link(row.page)
    body = paragraphs(headline, details, *map(words, notes), address)
    return MessageText(headline, body, sms=f"{headline} {address}" if urgent else "")


def tell_new_dso(notice: Notice, news: Message) -> None:
    """Tell a station's new DSO of a notice that it may not read. Call this unscoped.

    The message has the notice's kind and times, and nothing that was typed.
    """
    station = Station.objects.get(pk=notice.station_id or 0)
    if (dso := station.current_dso_id) == notice.dso_id:
        return
    times = {kinds.STARTS.label: notice.starts_at, kinds.ENDS.label: notice.ends_at}
    why = say("This was announced before the station passed to you. Ask the TSO’s dispatching for the details.")

    def compose(words: Translator) -> MessageText:
        subject = f"{words(news)} · {station}"
        lines = (
            say("{label}: {value}", label=label, value=display_value(at, words)) for label, at in times.items() if at
        )
        return MessageText(
            subject, paragraphs(subject, "\n".join(map(words, lines)), words(why), link(url("station", station.code)))
        )

    recipients = Directory([dso]).by_mail(dso, ContactRole.DISPATCHING)
    outbox.tell(recipients, compose, Purpose.NOTICE, notice.topic, urgent=notice.urgent)
