"""Guesses at a list's columns that say too little themselves, by the columns around them."""

from collections import Counter
from itertools import pairwise

from common.text import fold
from compliance.columns.remarks import casts_doubt, kind_in_remark
from compliance.register.mapping import vocabulary
from compliance.register.mapping.asks import is_unknown
from compliance.register.mapping.meanings import PER_LINE, parts_of, work_of
from compliance.register.slots import Slot
from compliance.register.tables import FLAT, OF_A_CHECK, OF_A_CONTROL, OF_LAST_CONTROL
from formats.tables.survey import ColumnSurvey, SheetSurvey, is_wording

_RESULT_OF = {OF_LAST_CONTROL: "last_control_outcome", OF_A_CHECK: "last_series_verdict"}


def complete_slots(slots: dict[str, Slot], sheet: SheetSurvey) -> dict[str, Slot]:
    """Return the meanings by label, with those added that follow from the others."""
    slots = slots | _first_as_station(slots, sheet)
    slots |= _years(slots, sheet)
    for before, column in pairwise(sheet.columns):
        if slot := slots.get(before.heading.label):
            slots |= _after_work(slot, before.heading.label, column, set(slots.values()))
    return slots


def _after_work(slot: Slot, label: str, column: ColumnSurvey, taken: set[Slot]) -> dict[str, Slot]:
    """Take a column for the kind or the result of the work to its left, which has this slot and label."""
    work, own = work_of(slot.name), column.heading.label
    kinds = sum(count for text, count in column.values if is_wording(text) and kind_in_remark(text))
    if slot.name == "last_control" and 2 * kinds > column.filled:
        names = {own: "last_control_kind"}
    elif not (work and _is_a_result(column)):
        names = {}
    elif work in _RESULT_OF:
        names = {own: _RESULT_OF[work]}
    else:  # a last revision or recalibration has no outcome, so its kind is asked
        names = {label: "last_control", own: "last_control_outcome"}
    found = {each: slot._replace(name=name) for each, name in names.items()}
    return found if taken.isdisjoint(found.values()) else {}


def _first_as_station(slots: dict[str, Slot], sheet: SheetSurvey) -> dict[str, Slot]:
    names = {slot.name for slot in slots.values()}
    if "station" in names or "serial" not in names or names.isdisjoint(("dso", "series", "name", "line")):
        return {}
    first = sheet.columns[0]
    return {first.heading.label: Slot("station")} if first.filled and first.heading.label not in slots else {}


def _years(slots: dict[str, Slot], sheet: SheetSurvey) -> dict[str, Slot]:
    """Give a year that is empty, or holds only words such as “planned”, the meaning of the years beside it."""
    families: dict[tuple[str, str], dict[str, tuple[int, ColumnSurvey]]] = {}
    for column in sheet.columns:
        text, group, line, year = parts_of(column.heading)
        if year and not fold(text):
            families.setdefault((group, line), {})[column.heading.label] = year, column
    names, found = {slot.name for slot in slots.values()}, dict[str, Slot]()
    is_of_meters = "serial" in names and "station" not in names
    for (_, line), years in families.items():
        known = Counter(slots[label].name for label in years if label in slots)
        wordy = [label for label, (_, column) in years.items() if all(is_wording(x) for x, _ in column.values)]
        if is_of_meters and len(wordy) == len(years):
            name, unsure = "last_control_kind", wordy
        elif is_of_meters:
            name, unsure = "last_control", [x for x in years if x not in slots or slots[x].name not in OF_A_CONTROL]
        elif known:
            name, unsure = known.most_common(1)[0][0], [label for label in wordy if label not in slots]
        else:
            continue
        found |= {label: Slot(name, line if name in PER_LINE else "", years[label][0]) for label in unsure}
    return {label: slot for label, slot in found.items() if slots.get(label) == slot or slot not in slots.values()}


def _is_a_result(column: ColumnSurvey) -> bool:
    """A “Status” may as well be the station's, so one of its values must be about work."""
    outcome = FLAT["last_control_outcome"]
    return vocabulary.is_a_result(parts_of(column.heading)[0]) and any(
        casts_doubt(text) or not is_unknown(text, outcome, ()) for text, _ in column.values
    )
