"""A question about a sheet, its special answers, and the questions that a column raises by itself."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from common.faults import BadValue
from common.messages import Message, say
from common.text import fold
from compliance.columns import CONTROL_KIND
from compliance.columns.remarks import is_a_plan
from compliance.register.mapping.document import ColumnMapping
from compliance.register.mapping.meanings import work_of
from compliance.rules import ControlKind
from formats.tables import units
from formats.tables.kinds import Choice, Date, Number, Whole, is_placeholder
from formats.tables.scales import SCALES, stated_scale
from formats.tables.schema import Column
from formats.tables.style import Style
from formats.tables.survey import ColumnSurvey, SheetSurvey, is_wording

# Defaults of a list that are no value: a station's meters are numbered from the top, or the register's value stays.
IN_ORDER, AS_STORED = NO_VALUE = "in order", "as stored"
# Answers that are no value either: the work that the cell is about does not count, or was done in the column's year.
NOT_DONE, DONE = "not done", "done"
# Answers about a remark that say that the control was done, and failed. Each stands for a kind of control.
FAILED = {f"failed {kind}": kind for kind in CONTROL_KIND.labels if kind != ControlKind.INITIAL_VERIFICATION}
# No station of this size has a contract, so a column of such volumes is in thousands or millions.
SMALL_VOLUME = 100_000
_MILLIONS_BELOW = 2_000
LATER = say("Decide for each row, in the preview")
UNDONE = {NOT_DONE: say("Not done: it does not count")}
NOTHING = {"": say("Nothing: leave it empty")}
_REFERENCE = re.compile(r"(?:zie|voir|see|cfr?)\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Ask:
    """A question about `text`, which stands in `count` rows. Without `options`, the answer is typed."""

    text: str
    count: int
    options: dict[str, Message]
    proposal: str | None = None


def is_unknown(text: str, column: Column, parties: Iterable[str]) -> bool:
    """Tell whether a cell of a choice needs explaining. `parties` are the folded names that an owner may have."""
    if not isinstance(column.kind, Choice) or not text or (is_placeholder(text) and not column.must_be_filled):
        return False
    try:
        value = column.kind.read(text, Style(date.max))
    except BadValue:
        return True
    return column.kind.open and value not in column.kind.labels and fold(value) not in parties


def about_words(meaning: Column, column: ColumnMapping, found: ColumnSurvey) -> list[Ask]:
    """Ask about each word that stands where a date or a figure belongs, such as `zie map`."""
    if not isinstance(meaning.kind, Date | Number | Whole):
        return []
    options = {DONE: say("Done in that year")} if column.year and isinstance(meaning.kind, Date) else {}
    options |= UNDONE if work_of(meaning.name) else {}
    return [
        Ask(text, count, options | NOTHING | {text: LATER}, _for_word(text, options))
        for text, count in found.values
        if is_wording(text)
    ]


def _for_word(text: str, options: dict[str, Message]) -> str | None:
    return NOT_DONE if NOT_DONE in options and is_a_plan(text) else "" if _REFERENCE.match(text) else None


def stated_unit(meaning: Column, own: str, in_title: str) -> str:
    """Return the unit that a sheet states for a column: in its header, or else in a title that can be about it."""
    is_meant = in_title and (units.may_measure(in_title, meaning.read_in) or units.means(in_title, meaning.read_in))
    return own or (in_title if is_meant else "")


def about_unit(meaning: Column, column: ColumnMapping, found: ColumnSurvey, survey: SheetSurvey) -> Ask | None:
    if (scales := SCALES.get(meaning.read_in)) is None:
        return None
    stated, own = stated_unit(meaning, found.heading.unit, survey.unit), meaning.read_in
    is_small = meaning.name in ("annual_volume", "volume") and 0 < found.typical < SMALL_VOLUME
    is_own = units.means(stated, own)
    if is_own and not (column.unit or is_small or (column.guess and not units.normalised(stated))):
        return None
    proposal = own if is_own else stated_scale(stated, own)
    if is_small and not units.normalised(stated):
        proposal = list(scales)[2 if found.typical < _MILLIONS_BELOW else 1]
    return Ask(stated, found.filled, {name: each.label for name, each in scales.items()}, proposal)
