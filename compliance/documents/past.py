"""The dossier's part about a station's lapses."""

from collections.abc import Iterator
from datetime import date
from operator import itemgetter

from common.dates import today
from common.messages import Translator, say
from compliance.cells import WORK
from compliance.history import cells
from compliance.history.answer import records_begin
from compliance.history.labels import LAPSES
from compliance.history.queries import PAST_ROWS, lapses_during
from compliance.labels import work_on
from compliance.rules.history import group
from core.ui.cells import DUE
from core.ui.rows import Row
from formats.pdf import Block, Cell, Grid, Heading, Paragraph

_HEADER = (WORK.label, DUE.label, cells.DONE_ON.label, cells.DAYS_LATE.label, cells.ENDED_BY.label)


class Lapses:
    """The lapses of these stations from `first`, or of all time, as they stood on `day`."""

    def __init__(self, stations: list[int], first: date | None, day: date, words: Translator) -> None:
        self.first, self.day, self.words = first or date.min, min(day, today()), words
        self.lapses_at = group(lapses_during(stations, self.first, self.day), itemgetter("station"))
        self.records_from = {row["station"]: row["records_from"] for row in PAST_ROWS.rows(station__in=stations)}

    def of(self, code: str, level: int) -> Iterator[Block]:
        words, records_from = self.words, self.records_from[code] or date.min
        yield Heading(words(LAPSES), level)
        if lapses := self.lapses_at[code]:
            rows = list(map(self._row, lapses))
            yield Grid(list(map(words, _HEADER)), rows, numbers=[3], shares=(30, 17, 15, 12, 26))
        elif records_from <= self.day:
            none = say("No lapse is on record up to {date}.", date=self.day)
            yield Paragraph(words(none if self.first == date.min else say("No lapse is on record in this period.")))
        if records_from > self.day:
            yield Paragraph(words(say("The records are not complete enough to tell the lapses of this time.")))
        elif records_from > self.first:
            yield Paragraph(words(records_begin(records_from)), "quiet")

    def _row(self, lapse: Row) -> list[Cell]:
        words = self.words
        due = [Paragraph(words.value(lapse["due"]))]
        if remark := cells.overdue_later(lapse):
            due.append(Paragraph(words(remark), "quiet"))
        ending = [Paragraph(cells.ENDED_BY.text(lapse, words), "plain" if lapse["done_on"] else "bad")]
        if lapse["rough"]:
            ending.append(Paragraph(words(cells.ROUGH), "quiet"))
        work = words(work_on(lapse["kind"], lapse["serial"]))
        return [work, due, cells.DONE_ON.text(lapse, words), cells.DAYS_LATE.text(lapse, words), ending]
