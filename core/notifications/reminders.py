"""Sends each recipient one digest, with the items whose current stage they have not been reminded of."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, time, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from common.dates import BELGIUM, today
from common.messages import Translator, say
from core.database import advisory_lock, chunks, insert_rows, snapshot
from core.hooks import HOOKS
from core.notifications import heartbeat
from core.notifications.due import DueItem, items_on
from core.notifications.emails import MessageText, Recipient, link, paragraphs
from core.notifications.models import Purpose, Reminded
from core.notifications.outbox import queue
from core.scope import unscoped
from core.ui.cells import url

DAILY_AT = time(7)
# Records of reminders are deleted after this time, when their stage cannot occur again.
_RETENTION = timedelta(days=90)


class Digests:
    """Composes the digests of one day. Most items go to several people, so each is worded once per language."""

    def __init__(self, day: date, overdue: Mapping[int, int]) -> None:
        self._day, self._overdue = day, overdue
        self._entries: dict[tuple[str, str], str] = {}

    def compose(self, items: Sequence[DueItem], recipient: Recipient) -> MessageText:
        """Word a digest. It holds only what is new to its recipient, so its own counts are not called "overdue"."""
        words = recipient.words
        late = [item for item in items if item.due < self._day]
        coming = [item for item in items if item.due >= self._day]
        parts = []
        for title, own in ((say("Past their date"), late), (say("Coming up"), coming)):
            if own:
                parts += [f"{words(title).upper()} ({len(own)})", *(self._entry(item, words) for item in own)]
        if overdue := self._overdue.get(recipient.party_id):
            line = words(say("Overdue on the due list: {number}", number=Decimal(overdue)))
            parts.append(f"{line}\n  {link(url('due'))}?status=overdue")
        subject = say(
            "Reminders of {date}: {late} past their date, {coming} coming up",
            date=self._day,
            late=len(late),
            coming=len(coming),
        )
        why = say("You get this as a contact or a SPOC of your company. Its SPOC keeps the contact sheet.")
        return MessageText(words(subject), paragraphs(*parts, words(why)))

    def _entry(self, item: DueItem, words: Translator) -> str:
        if (key := (item.key, words.language)) not in self._entries:
            if item.due < self._day:
                line = say("{work}: overdue, it was due on {date}.", work=item.title, date=item.due)
            else:
                line = say("{work}: due on {date}.", work=item.title, date=item.due)
            self._entries[key] = "\n  ".join([f"- {words(line)}", *map(words, item.notes), link(item.path)])
        return self._entries[key]


def remind_daily() -> None:
    """Run today's reminders if they have not run yet. It is called every minute, so a missed run is made up for."""
    now, last = timezone.now(), heartbeat.last_beats().get(heartbeat.REMINDERS)
    local = now.astimezone(BELGIUM)
    if local.time() >= DAILY_AT and (last is None or last.astimezone(BELGIUM).date() != local.date()):
        try:
            remind(local.date())
        except Exception:
            heartbeat.beat(heartbeat.REMINDERS_FAILED, now)
            raise
        heartbeat.beat(heartbeat.REMINDERS, now)


def remind(day: date) -> int:
    """Queue the digests for `day`, and return their number."""
    people: dict[tuple[int, str], Recipient] = {}
    items: defaultdict[tuple[int, str], dict[str, DueItem]] = defaultdict(dict)
    with unscoped():
        with snapshot():
            found = sorted(items_on(day), key=lambda item: item.due)
            overdue = HOOKS["overdue_by_party"]() if day == today() else {}
        for item in found:
            for each in item.recipients:
                if each.email:
                    people.setdefault(who := (each.party_id, each.email.lower()), each)
                    items[who][item.key] = item
        digests, early = Digests(day, overdue), day > today()
        number = sum(_send_digest(people[who], own, digests, early) for who, own in items.items())
        long_ago = today() - _RETENTION
        Reminded.objects.filter(Q(stage__gt=0) | Q(due__lt=long_ago), sent_on__lt=long_ago).delete()
    return number


def _send_digest(recipient: Recipient, items: dict[str, DueItem], digests: Digests, early: bool) -> bool:
    """Queue one recipient's digest, and return whether there was anything new.

    The text is composed before the transaction, which stays short because on SQLite an incident must wait for it.
    """
    address = recipient.email.lower()
    earlier = Reminded.objects.filter(party=recipient.party_id, address=address)

    def unsent() -> tuple[list[DueItem], list[int]]:
        """Return the items to send, and the ids of reminders about an earlier due date, whose stages start again."""
        rows = list(earlier.values_list("pk", "item", "due", "stage", "early"))
        had = {(key, due, stage) for _pk, key, due, stage, was_early in rows if early or not was_early}
        outdated = [
            pk
            for pk, key, due, _stage, was_early in rows
            if was_early == early and key in items and items[key].due != due
        ]
        return [item for item in items.values() if (item.key, item.due, item.stage) not in had], outdated

    if not (expected := unsent()[0]):
        return False
    text = digests.compose(expected, recipient)
    with transaction.atomic():
        advisory_lock("reminders")
        fresh, outdated = unsent()
        if not fresh:
            return False
        for ids in chunks(outdated):
            earlier.filter(pk__in=ids).delete()
        who = (recipient.party_id, address, today().isoformat(), early)
        rows = ((*who, item.key, item.due.isoformat(), item.stage) for item in fresh)
        insert_rows(Reminded, ("party_id", "address", "sent_on", "early", "item", "due", "stage"), rows)
        queue(recipient, text if fresh == expected else digests.compose(fresh, recipient), Purpose.DIGEST)
    return True
