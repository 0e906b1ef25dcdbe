"""Asks whether a new row corrects a similar stored record that the file lacks, and keeps withdrawn records out."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date
from typing import Any

from common.messages import say
from common.questions import ANOTHER, SAME, SKIP
from common.rough_dates import RoughDate, may_coincide, sharpens, sharper
from common.types import Values
from compliance.register.merging.matching import describe
from compliance.register.merging.sharpening import agree_on
from compliance.register.merging.state import LEAVE_OUT, Merge
from compliance.register.records import SAME_IF, Record
from compliance.rules import ControlKind
from stations.columns import CHANGED

# Recurring work is more than `_CLOSE_DAYS` apart, and the same bench work on a meter more than `_YEAR_DAYS`.
_CLOSE_DAYS, _YEAR_DAYS = 62, 366
# In-service checks recur after this many years, so the same day and month then is no sign of a typo.
_RECURS_AFTER_YEARS = (1, 5)
_CHOICES = {
    SAME: say("It is the same record: correct it."),
    ANOTHER: say("It is another record: keep both."),
    SKIP: LEAVE_OUT,
}


def leave_withdrawn(state: Merge) -> None:
    """Leave out the rows that repeat a voided or corrected record.

    Loading an old file again must not bring back what was found to be wrong, nor put it over its correction.
    """
    for kind, names in SAME_IF.items():
        brought = [
            record
            for record in state.register[kind]
            if record.changed and record.row and id(record.row) not in state.identified
            if record.id is None or not record.changed.keys().isdisjoint(names)
        ]
        known = state.register.past.withdrawn(kind) if brought and state.register.past else set()
        days = defaultdict(list)
        for owner, day, *rest in known:
            days[owner, *rest].append(day)
        again = [each for each in brought if _is_among(days, *(each.values[name] or None for name in names))]
        for record in again:
            record.changed = None
            state.report("warning", say("This record was voided or corrected, and is not loaded again."), record.row)
        state.drop(kind, {record for record in again if record.id is None})


def _is_among(days: dict[tuple[Any, ...], list[date]], owner: Any, day: Any, *rest: Any) -> bool:
    return any(each == day or sharpens(each, day) for each in days.get((owner, *rest), ()))


def ask_about_near_matches(state: Merge) -> None:
    for kind, (owner, day, is_near) in _RULES.items():
        absent = defaultdict[str, list[Record]](list)
        for record in state.register[kind]:
            if record.id and record.row is None:
                absent[record.values[owner]].append(record)
        dropped = set()
        for new in state.register[kind] if absent else ():
            if new.id or not (row := new.row) or row.broken or id(row) in state.certainly_new:
                continue
            near = [each for each in absent[new.values[owner]] if not each.row and is_near(each.values, new.values)]
            if not near:
                continue
            stored = min(near, key=lambda each: abs(each.values[day] - new.values[day]))
            message = say(
                "This row has “{new}”. The register has “{old}”, which is not in this file. Is this a correction?",
                new=describe(kind, new.values),
                old=describe(kind, stored.values),
            )
            answer = state.ask(message, row, day, _CHOICES, stored.id)
            if answer == SAME and not state.questions.are_open:
                state.update(stored, (new.changed or {}) | {day: sharper(new.values[day], stored.values[day])}, row)
            if answer != ANOTHER:
                dropped.add(new)
        state.drop(kind, dropped)


def _is_date_typo(old: date, new: date, within_days: int) -> bool:
    """Return whether one date may be a typo of the other.

    That is so if they are close, or in one year with day and month transposed or only the month different. People write
    an unknown day as the first of a month, so two of those are no sign of a typo.
    """
    if abs((new - old).days) <= within_days:
        return True
    return old.year == new.year and (old.day == new.day != 1 or (old.day, old.month) == (new.month, new.day))


def _is_rough(*days: date) -> bool:
    return any(isinstance(day, RoughDate) for day in days)


def _has_mistyped_year(old: date, new: date) -> bool:
    one, other = str(old.year), str(new.year)
    is_typo = sum(a != b for a, b in zip(one, other, strict=True)) == 1 or sorted(one) == sorted(other)
    return (old.month, old.day) == (new.month, new.day) and is_typo and not _is_rough(old, new)


def _near_control(old: Values, new: Values) -> bool:
    if old["outcome"] != new["outcome"]:  # a failure and the pass that follows it
        return False
    is_in_service = [each["kind"] == ControlKind.IN_SERVICE_CHECK for each in (old, new)]
    if old["kind"] != new["kind"]:
        return may_coincide(old["date"], new["date"]) and not any(is_in_service)
    if (same_certificate := agree_on("certificate", old, new)) is not None:
        return same_certificate
    recurs = any(is_in_service) and abs(old["date"].year - new["date"].year) in _RECURS_AFTER_YEARS
    return _is_date_typo(old["date"], new["date"], _CLOSE_DAYS if any(is_in_service) else _YEAR_DAYS) or (
        _has_mistyped_year(old["date"], new["date"]) and not recurs
    )


def _near_check(old: Values, new: Values) -> bool:
    readings = [{(each[f"line_{side}"], each[f"volume_{side}"]) for side in "ab"} for each in (old, new)]
    lines = [{line for line, _ in each} for each in readings]
    is_slip, same_reference = _is_date_typo(old["date"], new["date"], _CLOSE_DAYS), agree_on("reference", old, new)
    if _is_rough(old["date"], new["date"]):
        is_slip = may_coincide(old["date"], new["date"])
    if lines[0] != lines[1]:
        return False
    if old["volume_a"] is None:
        return is_slip and same_reference is not False
    if readings[0] == readings[1]:
        return is_slip or same_reference is not False
    return is_slip and bool(same_reference)


def _near_cost(old: Values, new: Values) -> bool:
    same_reference, same_amount = agree_on("reference", old, new), old["amount"] == new["amount"]
    if old["date"] == new["date"]:
        return same_amount and (old["kind"] == new["kind"] or bool(same_reference))
    if old["kind"] != new["kind"] or (old["amount"] < 0) != (new["amount"] < 0):  # or a credit note to that invoice
        return False
    if same_reference is not None:
        return same_reference
    is_yearly = old["kind"] in ("series_preparation", "series_measurement", ControlKind.IN_SERVICE_CHECK)
    return same_amount and (
        _is_date_typo(old["date"], new["date"], _CLOSE_DAYS if is_yearly else _YEAR_DAYS)
        or (not is_yearly and _has_mistyped_year(old["date"], new["date"]))
    )


def _near_change(old: Values, new: Values) -> bool:
    is_slip = _is_date_typo(old["from"], new["from"], _YEAR_DAYS) or _has_mistyped_year(old["from"], new["from"])
    return is_slip and all(old[name] == new[name] for name in CHANGED)


# By kind: the column that two such records share, the column of their day, and whether they are near.
_RULES: dict[str, tuple[str, str, Callable[[Values, Values], bool]]] = {
    "changes": ("station", "from", _near_change),
    "controls": ("serial", "date", _near_control),
    "series_checks": ("station", "date", _near_check),
    "costs": ("station", "date", _near_cost),
}
