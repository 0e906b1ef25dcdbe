"""The text of a digest."""

from collections.abc import Sequence
from datetime import date

from common.messages import Translator, say
from core.notifications.due import DueItem
from core.notifications.emails import MessageText, link, paragraphs


class Digests:
    """Most items go to several people, and are worded once per language."""

    def __init__(self, day: date) -> None:
        self._day = day
        self._entries: dict[tuple[str, str], str] = {}

    def letter(self, items: Sequence[DueItem], words: Translator) -> MessageText:
        overdue = [item for item in items if item.due < self._day]
        coming = [item for item in items if item.due >= self._day]
        parts = []
        for title, own in ((say("Overdue"), overdue), (say("Coming up"), coming)):
            if own:
                parts += [f"{words(title).upper()} ({len(own)})", *(self._entry(item, words) for item in own)]
        subject = say(
            "Reminders of {date}: {overdue} overdue, {coming} coming up",
            date=self._day,
            overdue=len(overdue),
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
