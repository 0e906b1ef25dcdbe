"""How intervals, figures, statuses and files are shown in a table."""

from datetime import datetime
from decimal import Decimal
from html import escape
from typing import Any
from urllib.parse import urlencode

from django.utils.formats import date_format

from common.dates import BELGIUM
from common.gas_time import GAS, Clock
from common.messages import Message, Translator, say
from core.ui.cells import ListColumn, badge, url
from core.ui.rows import Row
from formats.readings import Status, Unit
from metering.data.origins import Origin
from metering.data.periods import KIND_LABELS, By, Kind, Period
from metering.data.quantities import QUANTITIES, label_with_unit
from metering.data.subjects import Subject
from metering.data.tables import displayed_units, notes

SUMMER, WINTER = say("summer time"), say("winter time")
_STATUS_STYLES = {Status.NO_DATA: "no_data", Status.RAW: "warning", Status.VERIFIED: "resolved", Status.VALIDATED: "ok"}


def day_name(clock: Clock) -> Message:
    return say("Gas day") if clock == GAS else say("Day")


def moment(when: datetime, words: Translator) -> str:
    """Format a moment in Belgian time, and say which it is of the hour that comes twice."""
    local = when.astimezone(BELGIUM)
    text = f"{words.value(local.date())}, {local.hour:02}:{local.minute:02}"
    if local.hour != 2 or local.utcoffset() == local.replace(fold=1 - local.fold).utcoffset():
        return text
    return f"{text} ({words(WINTER if local.fold else SUMMER)})"


class MomentColumn(ListColumn):
    """A column of moments. An export gives the offset, which alone tells the two hours of 02:00 apart."""

    def value(self, row: Row, words: Translator) -> Any:
        return row[self.name].astimezone(BELGIUM).isoformat()

    def text(self, row: Row, words: Translator) -> str:
        return moment(row[self.name], words)


def status_html(status: Status, said: list[Message], words: Translator) -> str:
    label = words(status.label)
    others = ", ".join(text for each in said if (text := words(each)) != label)
    return badge(_STATUS_STYLES[status], label) + (f" <small>{escape(others)}</small>" if others else "")


def file_html(origin: Origin, words: Translator) -> str:
    label = escape(words(origin.label))
    return f'<a href="{url("file", origin.file)}">{label}</a>' if origin.file else label


def figure_column(unit: Unit, rows: list[Row]) -> ListColumn:
    """Return a column for a unit. All its figures get the same number of decimals, so that they line up."""
    name = QUANTITIES[unit].name
    figures = {row[name] for row in rows} - {None}
    step = Decimal(1).scaleb(min((each.as_tuple().exponent for each in figures), default=0))

    def html(row: Row, words: Translator) -> str:
        return "" if row[name] is None else words.value(row[name].quantize(step))

    return ListColumn(name, label_with_unit(unit), style="number", html=html)


def data_columns(subject: Subject, period: Period, rows: list[Row], words: Translator) -> list[ListColumn]:
    register = f"&amp;{urlencode({'register': period.register})}" if period.register else ""
    kept = f"&amp;{escape(urlencode(period.kept))}" if period.kept else ""
    files_page, every_file = escape(subject.url("files")), escape(words(say("All files")))
    of_day = {
        day: f'<a href="{files_page}?day={day}{register}">{every_file}</a>' for day in {row["day"] for row in rows}
    }
    statuses = {status: status_html(status, [], words) for status in {row["status"] for row in rows}}

    def status(row: Row, words: Translator) -> str:
        html = status_html(row["status"], row["words"], words) if row["words"] else statuses[row["status"]]
        if row["corrected"]:
            html += f" {badge('issued', words(KIND_LABELS[Kind.CORRECTED]))}"
        return html + "".join(f" {badge('incomplete', words(note))}" for note in notes(row, period))

    def files(row: Row, words: Translator) -> str:
        return "".join([f"{file_html(origin, words)} · " for origin in row["files"]]) + of_day[row["day"]]

    def closer(row: Row, words: Translator) -> str:
        by, text = (
            (By.HOUR, words.value(row["day"])) if period.by is By.DAY else (By.DAY, date_format(row["day"], "F Y"))
        )
        return f'<a href="?from={row["day"]}&amp;to={row["last_day"]}&amp;by={by}{kept}">{escape(text)}</a>'

    day = day_name(subject.clock)
    if period.is_within_days:
        number = say("Hour") if period.by is By.HOUR else say("Quarter-hour")
        times = [
            MomentColumn("start", say("From"), style="date"),
            ListColumn("day", day, style="date"),
            ListColumn("number", number, style="number"),
        ]
    else:
        times = [ListColumn("day", day if period.by is By.DAY else say("Month"), style="date", html=closer)]
    return [
        *times,
        *(figure_column(unit, rows) for unit in displayed_units(subject, period, rows)),
        ListColumn("status", say("Status"), html=status),
        *([] if period.by is By.MONTH else [ListColumn("files", say("File"), style="origin", html=files)]),
    ]
