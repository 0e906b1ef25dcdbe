"""Visits as HTML, to tick or to answer. A template takes ten times as long for hundreds. Every value is escaped."""

from collections.abc import Iterable
from datetime import date
from functools import cache
from html import escape

from django.utils.dates import WEEKDAYS_ABBR
from django.utils.safestring import SafeString

from common.messages import Message, Translator, say
from compliance.planning.agreeing import columns
from compliance.planning.cells import Phrases
from core.scope import current_viewer
from core.ui.cells import badge, url
from core.ui.rows import Row


class Cards:
    """Renders the rows of `as_visits`."""

    def __init__(self, words: Translator) -> None:
        self._words, self._phrases, self._names_dso = words, Phrases(words), current_viewer().is_tso
        self._text = cache(lambda value: escape(words.value(value)))
        self._weekdays = [escape(str(WEEKDAYS_ABBR[day])) for day in range(7)]
        self._labels = {each.name: self._text(each.label) for each in (columns.ANSWER, *columns.DETAILS)}
        self._notice = self._text(say("Notice"))

    def to_tick(self, visits: Iterable[Row]) -> SafeString:
        return SafeString(
            "".join(
                f'<li><input type="checkbox" name="visit" value="{visit["mark"]}" aria-label="{self._name(visit)}"'
                f"{' checked' * visit['ticked']}>{self._when(visit)}{self._what(visit)}</li>\n"
                for visit in visits
            )
        )

    def to_answer(self, visits: Iterable[Row], no_answer: Message, our_person: str) -> SafeString:
        """Give each visit its fields, unless the viewer only reads. `our_person` goes where a visit names nobody."""
        may_answer, blank, person = current_viewer().can_write, self._text(no_answer), escape(our_person)
        items = []
        for visit in visits:
            invalid = ' class="invalid"' if visit["errors"] else ""
            fields = self._fields(visit, blank, person) if may_answer else ""
            items.append(f'<li id="visit-{visit["id"]}"{invalid}>{self._when(visit)}{self._what(visit)}{fields}</li>\n')
        return SafeString("".join(items))

    def _name(self, visit: Row) -> str:
        return f"{escape(visit['station'])} {escape(visit['name'])}, {self._text(visit['date'])}"

    def _day(self, day: date) -> str:
        return f"{self._weekdays[day.weekday()]} {self._text(day)}"

    def _when(self, visit: Row) -> str:
        offer = f"<strong>→ {self._day(visit['offered_date'])}</strong> " if visit["offered_date"] else ""
        warning = f" {badge('warning', self._words(visit['warning']))}" if visit.get("warning") else ""
        state = f"<span>{self._phrases.state(visit)}{warning}</span>"
        return f'<div class="when"><strong>{self._day(visit["date"])}</strong> {offer}{state}</div> '

    def _what(self, visit: Row) -> str:
        station = f'<a href="{escape(url("station", visit["station"]))}">{escape(visit["station"])}</a>'
        dso = f" <small>{self._text(visit['dso_name'])}</small>" if self._names_dso else ""
        work = "; ".join([self._phrases.work(*each) for each in visit["work"]])
        details = f"{self._phrases.due_on(visit['due'])} · {self._text(visit['person'])}"
        if visit["counterpart"]:
            details += f" · {escape(visit['counterpart'])}"
        if notice := visit["notice"]:
            details += f' · <a href="{url("notice", notice)}">{self._notice} #{notice}</a>'
        lines = f"<span>{station} {escape(visit['name'])}{dso}</span> <span>{work}</span> <small>{details}</small>"
        if visit["note"]:
            lines += f' <small class="written">{escape(visit["note"])}</small>'
        if visit["reason"]:
            lines += f' <q class="written">{escape(visit["reason"])}</q>'
        for doubt in visit.get("doubts", ()):
            lines += f' <span class="doubt">{self._text(doubt)}</span>'
        return f'<div class="what">{lines}</div> '

    def _fields(self, visit: Row, blank: str, our_person: str) -> str:
        key, typed, labels = visit["id"], visit["typed"], self._labels

        def field(name: str, shown: str, attributes: str) -> str:
            control = f'<input name="{key}.{name}" value="{escape(typed[name])}" {attributes}>'
            return f'<label class="{shown}"><span>{labels[name]}</span>{control}</label> '

        options = "".join(
            [
                f'<option value="{answer}"{" selected" * (answer == typed["answer"])}>{self._text(label)}</option>'
                for answer, label in visit["options"].items()
            ]
        )
        fields = field("offered_date", "with-offer", 'type="date"')
        if not visit["is_ours"]:
            suggesting = f'placeholder="{our_person}" maxlength="100" list="colleagues" autocomplete="off" data-person'
            fields += field("counterpart", "with-offer with-accept", suggesting)
        fields += field("reason", "with-offer with-decline", 'maxlength="500" autocomplete="off"')
        errors = "".join([f'<p class="error">{escape(error)}</p>' for error in visit["errors"]])
        return (
            f'<div class="answer" role="group" aria-label="{self._name(visit)}">'
            f'<input type="hidden" name="{key}.shown" value="{visit["mark"]}">'
            f'<label><span>{labels["answer"]}</span><select name="{key}.answer"><option value="">{blank}</option>'
            f"{options}</select></label> {fields}{errors}</div>"
        )
