"""Draws meters' histories on an axis of years: their placements, controls, failures and due dates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from html import escape

from django.utils.safestring import SafeString

from common.messages import Message, Translator, say
from compliance.columns import CONTROL_KIND, OUTCOME
from compliance.rules import ObligationKind, Outcome
from core.ui.cells import url
from core.ui.rows import Row

_ROW = 46
_LEGEND = {
    "stay": say("Standing"),
    "control": say("Control"),
    "uncounted": say("Does not count"),
    "failure": say("Failure"),
    "due": say("Due"),
}


@dataclass(frozen=True, slots=True)
class Event:
    day: date
    shape: str
    text: Message


@dataclass(frozen=True, slots=True)
class Life:
    meter_id: int
    serial: str
    placements: list[Row]
    marks: list[Event]


def lives(placements: list[Row], controls: list[Row], checks: list[Row], obligations: list[Row]) -> list[Life]:
    """Return a history for each meter in `placements`, in their order."""
    by_serial: dict[str, Life] = {}
    for placement in placements:
        by_serial.setdefault(
            placement["serial"], Life(placement["meter_id"], placement["serial"], [], [])
        ).placements.append(placement)
    for serial, event in _marks(controls, checks, obligations):
        if serial in by_serial:
            by_serial[serial].marks.append(event)
    return list(by_serial.values())


def _marks(controls: list[Row], checks: list[Row], obligations: list[Row]) -> Iterator[tuple[str, Event]]:
    for row in (each for each in controls if not each["voided"]):
        shape = "failure" if row["outcome"] == Outcome.FAIL else "uncounted" if row["not_counted"] else "control"
        text = say("{work}: {outcome}", work=CONTROL_KIND.labels[row["kind"]], outcome=OUTCOME.labels[row["outcome"]])
        yield row["serial"], Event(row["date"], shape, text)
    for row in checks:
        if row["verdict"] == Outcome.FAIL and not row["voided"]:
            text = say("Failed a series check, {deviation}% apart", deviation=row["deviation_percent"])
            yield from ((row[name], Event(row["date"], "failure", text)) for name in ("serial_a", "serial_b"))
    for row in obligations:
        if row["kind"] == ObligationKind.METER_CONTROL:
            yield row["serial"], Event(row["due"], "due", say("Next control due"))


def events(life: Life) -> list[Event]:
    """Return a meter's placements, removals and marks as events to list, latest first."""
    moves = []
    for placement in life.placements:
        where = {"line": placement["line"], "station": placement["station"]}
        if placement["installed_on"]:
            moves.append(
                Event(placement["installed_on"], "stay", say("Placed on line {line} of station {station}", **where))
            )
        if placement["removed_on"]:
            moves.append(
                Event(placement["removed_on"], "stay", say("Removed from line {line} of station {station}", **where))
            )
    return sorted([*moves, *life.marks], key=lambda event: event.day)[::-1]


def draw(all_lives: Sequence[Life], today: date, words: Translator) -> SafeString:
    if not all_lives:
        return SafeString("")
    days = [today, *(mark.day for life in all_lives for mark in life.marks)]
    days += [
        day
        for life in all_lives
        for placement in life.placements
        for day in (placement["installed_on"], placement["removed_on"])
        if day
    ]
    step = 5 if max(days).year - min(days).year < 45 else 10
    first, last = (min(days).year - 1) // step * step, (max(days).year // step + 1) * step
    axis = _Axis(date(first, 1, 1), date(last, 1, 1))
    bottom = len(all_lives) * _ROW + 8

    parts = []
    for year in range(first, last + 1, step):
        x = axis.at(date(year, 1, 1))
        parts.append(f'<line x1="{x}" x2="{x}" y2="{bottom}"/><text x="{x}" y="{bottom + 16}">{year}</text>')
    x = axis.at(today)
    parts.append(
        f'<line class="today" x1="{x}" x2="{x}" y2="{bottom}"><title>{escape(words(say("Today")))}</title></line>'
    )
    for index, life in enumerate(all_lives):
        parts += _row(life, index * _ROW + 34, axis, today, words)
    legend = "".join(f'<li class="{shape}">{escape(words(label))}</li>' for shape, label in _LEGEND.items())
    return SafeString(
        f'<svg class="timeline" height="{bottom + 22}" role="group" '
        f'aria-label="{escape(words(say("Timeline")))}">{"".join(parts)}</svg><ul class="legend">{legend}</ul>'
    )


@dataclass(frozen=True, slots=True)
class _Axis:
    start: date
    end: date

    def at(self, day: date) -> str:
        return f"{3 + 94 * ((day - self.start) / (self.end - self.start)):.2f}%"


_SHAPES = {"control": "M0-7 7 0 0 7-7 0Z", "failure": "M-5-5 5 5M5-5-5 5", "due": "M0-7 7 6-7 6Z"}
_SHAPES["uncounted"] = _SHAPES["control"]


def _row(life: Life, y: int, axis: _Axis, today: date, words: Translator) -> Iterator[str]:
    lines = ", ".join(dict.fromkeys(placement["line"] for placement in life.placements))
    name = escape(words(say("{serial}, line {line}", serial=life.serial, line=lines)))
    yield f'<a href="{url("meter", life.meter_id)}"><text class="name" x="3%" dx="4" y="{y - 14}">{name}</text></a>'
    for placement in life.placements:
        start, end = placement["installed_on"], placement["removed_on"]
        period = " – ".join(words.value(day) if day else blank for day, blank in ((start, "?"), (end, "")))
        span = f'x1="{axis.at(start or axis.start)}" x2="{axis.at(end or max(today, start or today))}"'
        title = f"<title>{escape(placement['station'])}: {period}</title>"
        yield f'<line class="stay{"" if start else " unsure"}" {span} y1="{y}" y2="{y}">{title}</line>'
    for mark in life.marks:
        x, title = axis.at(mark.day), f"<title>{words.value(mark.day)}: {escape(words(mark.text))}</title>"
        if mark.shape == "due" and mark.day > today:
            yield f'<line class="ahead" x1="{axis.at(today)}" x2="{x}" y1="{y}" y2="{y}"/>'
        yield f'<svg x="{x}" y="{y}"><path class="{mark.shape}" d="{_SHAPES[mark.shape]}">{title}</path></svg>'
