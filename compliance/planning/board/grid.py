"""The board's weeks as HTML. A template takes ten times as long over the hundreds of cells. Every value is escaped."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from html import escape
from urllib.parse import quote

from django.utils.dates import WEEKDAYS_ABBR
from django.utils.safestring import SafeString

from common.dates import today
from common.messages import Translator, say
from common.working_days import SATURDAY
from compliance.planning.board.period import Period
from compliance.planning.board.visits import Day, Lane, Total, Visit, worth_a_row
from compliance.planning.cells import Phrases
from core.scope import current_viewer
from core.ui.cells import badge, url

_LABELS = {
    "closed": say("Not a working day"),
    "away": say("Away"),
    "overfull": say("Overfull"),
    "map": say("Map"),
    "pinned": say("Pinned"),
    "out_of_season": say("Outside the check months"),
    "move": say("Reschedule"),
    "pin": say("Pin"),
    "unpin": say("Unpin"),
    "sheet": say("Visit sheet"),
}


class Grid:
    def __init__(self, period: Period, words: Translator) -> None:
        self._words, self._phrases, self._today = words, Phrases(words), today()
        self._labels = {name: escape(words(message)) for name, message in _LABELS.items()}
        self._query, self._back = escape(period.query), quote(period.url)
        self._weekdays = [escape(str(WEEKDAYS_ABBR[day])) for day in range(7)]
        self._opening = cache(self._open_cell)

    def weeks(self, lanes: Sequence[Lane]) -> SafeString:
        starts = range(0, len(lanes[0].days) if lanes else 0, 7)
        return SafeString("".join(part for start in starts for part in self._week(lanes, start)))

    def _week(self, lanes: Sequence[Lane], start: int) -> Iterator[str]:
        rows = [(lane, days := lane.days[start : start + 7], Total(days)) for lane in lanes]
        title = self._words(say("Week {number}", number=days[0].date.isocalendar().week))
        yield f'<table class="board days"><thead><tr><th scope="col">{escape(title)}</th>'
        for index, day in enumerate(days):
            is_slim = index >= SATURDAY and not any(own[index].visits for _lane, own, _total in rows)
            marks = ' class="slim"' * is_slim + ' aria-current="date"' * (day.date == self._today)
            yield f'<th scope="col"{marks}>{self._day_name(day.date)}</th>'
        yield "</tr></thead><tbody>"
        can_write = current_viewer().can_write
        for lane, own, total in rows:
            if worth_a_row(lane, total):
                idle = "" if total.visits or total.days_away else ' class="idle"'
                person = f' data-person="{escape(lane.email)}"' if lane.email and can_write else ""
                yield f'<tr{idle}{person}><th scope="row"><span>{escape(lane.name)}</span>'
                yield f"<small>{escape(total.text(self._words))}</small></th>"
                for day in own:
                    opening = self._opening(day.date, day.closed, day.away, bool(day.visits))
                    yield f"{opening}{self._visits(lane, day) if day.visits else ''}</td>"
                yield "</tr>\n"
        yield "</tbody></table>\n"

    def _day_name(self, day: date) -> str:
        return f"{self._weekdays[day.weekday()]} {day.day}/{day.month}"

    def _open_cell(self, day: date, closed: bool, away: bool, busy: bool) -> str:
        """Return a cell's start tag, and what it says of the day itself."""
        labels, reasons = self._labels, ["closed"] * closed + ["away"] * away
        note = f' data-note="{labels[reasons[0]]}"' if reasons else ""
        target = f' data-date="{day}"' if day >= self._today else ""
        classes = " ".join(reasons[:1] + ["busy"] * busy)
        tag = f'<td class="{classes}" data-label="{self._day_name(day)}"{note}{target}>'
        if busy:
            return tag + "".join(f'<span class="badge warning">{labels[each]}</span> ' for each in reasons)
        return f"{tag}<small>{labels['away']}</small>" if reasons == ["away"] else tag

    def _visits(self, lane: Lane, day: Day) -> str:
        labels = self._labels
        overfull = f' <span class="badge error">{labels["overfull"]}</span>' if day.load and day.load.overfull else ""
        return (
            f"<ol>{''.join(map(self._card, day.visits))}</ol> "
            f'<small class="load">{escape(Total([day]).text(self._words))}</small> '
            f'<a class="on-map" href="{url("map")}?person={lane.id}&amp;date={day.date}">{labels["map"]}</a>{overfull}'
        )

    def _card(self, visit: Visit) -> str:
        labels, phrases, name = self._labels, self._phrases, escape(visit.name)
        marks = phrases.state(visit.least_agreed)
        if visit.pinned:
            marks += f' <span class="badge pinned">{labels["pinned"]}</span>'
        if visit.late:
            marks += f" {badge('error', self._words(visit.late))}"
        if visit.out_of_season:
            marks += f' <span class="badge warning">{labels["out_of_season"]}</span>'
        movable = actions = ""
        if visit.may_plan:
            move = f"{url('visit-move', visit.id)}?{self._query}&amp;at={visit.mark}"
            movable, pin = f' data-move="{move}"', "unpin" if visit.pinned else "pin"
            ids = "".join([f"id={plan['id']}&amp;" for plan in visit.plans])
            actions = (
                f'<a class="move" href="{move}" aria-describedby="how-to-move">{labels["move"]}</a> '
                f'<button form="pinning" formaction="{url(f"plans-{pin}")}?{ids}next={self._back}%23visit-{visit.id}">'
                f"{labels[pin]}</button> "
            )
        work = "<br>".join([phrases.work(plan["kind"], plan["serial"]) for plan in visit.plans])
        return (
            f'<li class="visit" id="visit-{visit.id}"{movable}>'
            f'<a class="place" href="{escape(url("station", visit.station))}">{name}</a> '
            f'<small>{work}<br>{phrases.due_on(visit.due)}</small> <span class="marks">{marks}</span> '
            f'<span class="acts" role="group" aria-label="{name}">{actions}'
            f'<a href="{url("visit-sheet", visit.id)}">{labels["sheet"]}</a></span></li>\n'
        )
