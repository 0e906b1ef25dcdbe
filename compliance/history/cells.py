"""The list columns of lapses and of years."""

from functools import cache
from html import escape
from urllib.parse import urlencode

from common.messages import Message, Translator, say, verbatim
from compliance.cells import WORK
from compliance.history.labels import ENDINGS, LAPSES, STILL_OVERDUE, YEAR_RESULTS
from core.ui.cells import DUE, ListColumn, badge, url
from core.ui.rows import Row
from stations.cells import SERIAL

ROUGH = say("Rests on a rough date")


def lapses_of(station: str) -> str:
    return f"{url('lapses')}?{urlencode({'station': station})}"


def _below(text: str) -> str:
    return f'<small class="below">{escape(text)}</small>'


def overdue_later(row: Row) -> Message | None:
    """Say from when a lapse ran, unless that was the day after its due date."""
    return say("Overdue from {date}", date=row["overdue_from"]) if (row["overdue_from"] - row["due"]).days > 1 else None


def _due(row: Row, words: Translator) -> str:
    return escape(words.value(row["due"])) + (_below(words(remark)) if (remark := overdue_later(row)) else "")


def _ending(row: Row, words: Translator) -> str:
    ending = escape(words(ENDINGS[row["ended_by"]])) if row["ended_by"] else badge("overdue", words(STILL_OVERDUE))
    return f"{ending}{_below(words(ROUGH)) if row['rough'] else ''}"


DONE_ON = ListColumn("done_on", say("End date"), style="date")
DAYS_LATE = ListColumn("days_late", say("Days late"), style="number")
ENDED_BY = ListColumn("ended_by", say("Ended by"), ENDINGS | {"": STILL_OVERDUE}, html=_ending)
LAPSE_COLUMNS = (
    WORK,
    SERIAL,
    ListColumn("due", DUE.label, style="date", html=_due),
    ListColumn("overdue_from", say("Overdue from"), on_page=False),
    DONE_ON,
    DAYS_LATE,
    ENDED_BY,
    ListColumn("rough", ROUGH, on_page=False),
)
TIMES_LATE = ListColumn(
    "times_late", LAPSES, style="number", link=lambda row: lapses_of(row["station"]) if row["times_late"] else None
)


@cache
def year_mark(result: str, words: Translator) -> str:
    return f'<span class="year-mark {result}">{escape(words(YEAR_RESULTS[result]))}</span>'


def year_column(year: int) -> ListColumn:
    name = str(year)
    return ListColumn(
        name, verbatim(name), YEAR_RESULTS, style="year", sort="", html=lambda row, words: year_mark(row[name], words)
    )
